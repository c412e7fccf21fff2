//! `security`: the ledger of a chain's proof.

use flock_circuits::{Chain, Statement};
use flock_report::words::round_down;
use flock_report::{At, Failure, Result};
use serde_json::json;

use crate::args::Security;
use crate::console;

pub(crate) fn run(args: &Security, json: bool) -> Result<()> {
    args.config.options(args.config.zk)?;
    let (config, value) = (args.config.get(), vec![0; args.hash.value_bytes()]);
    let chain = Chain::new(args.hash, &value, args.count, &value).at("--count")?;
    let relation = chain.relation().at("--count")?;
    let ledger = config.ledger(&relation.ok_or(Failure::error("--count must be at least 1"))?);
    let [weakest, summed] = [ledger.security_bits(), ledger.summed_bits()].map(round_down);
    let rounds = ledger.rounds().iter().map(|r| (r.name(), r.grinding(), round_down(r.bits())));

    if json {
        let round = |(name, work, bits)| json!({ "name": name, "grinding": work, "bits": bits });
        return console::print_json(&json!({
            "hash": args.hash.name(),
            "count": args.count,
            "format": config.format().number(),
            "zero_knowledge": config.is_zero_knowledge(),
            "profile": config.profile().name(),
            "pcs": config.pcs().name(),
            "security_bits": weakest,
            "summed_bits": summed,
            "rounds": Vec::from_iter(rounds.map(round)),
        }));
    }
    console::print(|out| {
        writeln!(out, "{:<36}{:>9}{:>9}", "Round", "Grinding", "Bits")?;
        for (name, grinding, bits) in rounds {
            writeln!(out, "{name:<36}{grinding:>9}{bits:>9.2}")?;
        }
        writeln!(out, "\n{:<45}{weakest:>9.2}", "The weakest round")?;
        writeln!(out, "{:<45}{summed:>9.2}", "All rounds summed")
    })
}
