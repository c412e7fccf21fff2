//! `security`: the ledger of a proof file, or of a chain's proof.

use flock_circuits::{Chain, ChainHash, Statement};
use flock_report::words::round_down;
use flock_report::{At, Failure, Inspection, Result, Source};
use flock_verifier::Ledger;
use serde_json::{Value, json};

use crate::args::Security;
use crate::console;

/// The ledger, and the JSON of what it is about.
fn of_chain(args: &Security, hash: ChainHash, count: u64) -> Result<(Ledger, Value)> {
    args.config.options(args.config.zk)?;
    let (config, value) = (args.config.get(), vec![0; hash.value_bytes()]);
    let chain = Chain::new(hash, &value, count, &value).at("--count")?;
    let relation = chain.relation().at("--count")?;
    let ledger = config.ledger(&relation.ok_or(Failure::error("--count must be at least 1"))?);
    let about = json!({
        "hash": hash.name(),
        "count": count,
        "format": config.format().number(),
        "zero_knowledge": config.is_zero_knowledge(),
        "folded": false,
        "profile": config.profile().name(),
        "pcs": config.pcs().name(),
    });
    Ok((ledger, about))
}

fn of_file(proof: &Source, circuit: Option<&Source>) -> Result<(Ledger, Value)> {
    let inspection = Inspection::new(proof, circuit, &console::listener())?;
    let unknown = "its rounds cannot be followed: that takes a whole valid proof, and for a circuit --circuit";
    let ledger = inspection.ledger().ok_or(Failure::error(unknown)).at(proof)?;
    let (config, is_folded) = (inspection.config(), inspection.is_folded());
    if is_folded {
        console::note(
            "these bits rest on a heuristic: each node proves statements about its own hash",
        );
    }
    let about = json!({
        "format": config.format().number(),
        "zero_knowledge": config.is_zero_knowledge(),
        "folded": is_folded,
        "profile": config.profile().name(),
        "pcs": config.pcs().name(),
    });
    Ok((ledger.clone(), about))
}

pub(crate) fn run(args: &Security, json: bool) -> Result<()> {
    let (ledger, mut about) = match (&args.proof, args.hash.zip(args.count)) {
        (Some(proof), _) => of_file(proof, args.circuit.as_ref())?,
        (None, chain) => {
            let (hash, count) = chain.expect("both are required without a proof");
            of_chain(args, hash, count)?
        }
    };
    let [weakest, summed] = [ledger.security_bits(), ledger.summed_bits()].map(round_down);
    let rounds = ledger.rounds().iter().map(|r| (r.name(), r.grinding(), round_down(r.bits())));

    if json {
        let round = |(name, work, bits)| json!({ "name": name, "grinding": work, "bits": bits });
        about["security_bits"] = weakest.into();
        about["summed_bits"] = summed.into();
        about["rounds"] = rounds.map(round).collect();
        return console::print_json(&about);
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
