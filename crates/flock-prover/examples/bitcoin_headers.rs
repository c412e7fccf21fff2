//! A statement of one's own: a run of Bitcoin headers, each linked to the last and with its hash at
//! or below the target of its public nBits. It does not check that nBits follow the retarget rule.
//!
//! Run it on a file of consecutive 80-byte headers:
//! `cargo run --release --example bitcoin_headers -- FILE`

use std::ops::Range;

use flock_circuits::{Hash, Records, Secret, Statement, unconstrained_inputs};
use flock_prover::{Config, Prover};
use flock_r1cs::{Builder, Circuit, Port, PortRange, Rule, Word};

// The bits at which two fields of a header start, and the target that follows it.
const PREVIOUS: usize = 8 * 4;
const BITS: usize = 8 * 72;
const TARGET: usize = 8 * 80;

type Result<T> = std::result::Result<T, Box<dyn std::error::Error>>;

fn circuit() -> Result<Circuit> {
    let mut builder = Builder::new(TARGET + 256);
    let header: [_; TARGET] = builder.inputs(0);
    let fields = [
        ("version", 0, 32),
        ("previous", PREVIOUS, 256),
        ("root and time", PREVIOUS + 256, 288),
        ("bits", BITS, 32),
        ("nonce", BITS + 32, 32),
    ];
    for (name, first, width) in fields {
        builder.name(name, PortRange::new(Port::Input(first), width));
    }
    let target = Word::from(builder.named_inputs("target", TARGET));
    let once = Hash::Sha256.gadget(&mut builder, &header);
    let hash = Word::from(Hash::Sha256.gadget(&mut builder, &once));
    let too_high = builder.less_than(target, hash);
    builder.named_output("hash", hash);
    builder.named_output("too high", [too_high]);
    Ok(builder.build()?)
}

/// The little-endian target that `bits` stands for, unless it is negative, zero or above mainnet's limit.
fn target(bits: [u8; 4]) -> Result<[u8; 32]> {
    // The target is the low three bytes times 256^(exponent - 3), so it starts at byte 3 of this.
    let mut wide = [0; 3 + 255];
    wide[bits[3].into()..][..3].copy_from_slice(&bits[..3]);
    let (target, overflow) = wide[3..].split_at(32);
    if bits[2] >= 0x80 || target == [0; 32] || overflow.iter().any(|&byte| byte != 0) {
        return Err(format!("nBits {:08x} is no valid target", u32::from_le_bytes(bits)).into());
    }
    // Without this check, headers could name a target so high that they need no work.
    if target[28..] != [0; 4] {
        let bits = u32::from_le_bytes(bits);
        return Err(format!("nBits {bits:08x} is above mainnet's limit of 2^224 - 1").into());
    }
    Ok(target.try_into()?)
}

/// "Headers with these nBits lead from the block `parent` to the block `tip`."
struct Headers {
    circuit: Circuit,
    parent: [u8; 32],
    tip: [u8; 32],
    bits: Vec<[u8; 4]>,
    /// Derived from `bits` by prover and verifier alike, so the circuit need not decode them.
    targets: Vec<[u8; 32]>,
}

impl Headers {
    fn new(parent: [u8; 32], tip: [u8; 32], bits: Vec<[u8; 4]>) -> Result<Self> {
        let targets = bits.iter().copied().map(target).collect::<Result<_>>()?;
        Ok(Self { circuit: circuit()?, parent, tip, bits, targets })
    }
}

impl Statement for Headers {
    fn circuit(&self) -> &Circuit {
        &self.circuit
    }

    fn count(&self) -> u64 {
        self.bits.len() as u64
    }

    fn rules(&self, _: Range<u64>) -> Vec<Rule> {
        let (count, ports) = (self.count(), |name| self.circuit.ports(name));
        vec![
            Rule::pin(ports("previous"), 0..1).equals(self.parent),
            Rule::link((ports("hash"), 0..count - 1), (ports("previous"), 1)),
            Rule::pin(ports("hash"), count - 1..count).equals(self.tip),
            Rule::pin(ports("bits"), 0..count).equals_each(self.bits.concat()),
            Rule::pin(ports("target"), 0..count).equals_each(self.targets.concat()),
            // The circuit only computes the comparison. This rule is what asserts it.
            Rule::pin(ports("too high"), 0..count),
        ]
    }

    fn secrets(&self) -> Vec<Secret> {
        let secret = |name| Secret::new(self.circuit.ports(name), 0..self.count());
        ["version", "root and time", "nonce"].map(secret).into()
    }

    fn to_bytes(&self) -> Vec<u8> {
        let count = self.count().to_le_bytes();
        [b"bitcoin-headers", &self.parent[..], &self.tip, &count, &self.bits.concat()].concat()
    }
}

fn main() -> Result<()> {
    let file = std::fs::read(std::env::args_os().nth(1).ok_or("usage: bitcoin_headers FILE")?)?;
    let (headers @ [.., last], []) = file.as_chunks::<80>() else {
        return Err("expected one or more headers of 80 bytes".into());
    };
    let parent = headers[0][4..36].try_into()?;
    let mut tip = Hash::Sha256.digest(&Hash::Sha256.digest(last));
    let bits = headers.iter().map(|header| std::array::from_fn(|i| header[BITS / 8 + i]));
    let statement = Headers::new(parent, tip, bits.collect())?;
    if let Some(free) = unconstrained_inputs(&statement)?.first() {
        return Err(format!("the prover could choose {free}").into());
    }

    let records = headers.iter().zip(&statement.targets);
    let inputs: Vec<u8> =
        records.flat_map(|(header, target)| [&header[..], target].concat()).collect();
    let witness = Records::new(statement.circuit(), inputs)?;
    let proof = Prover::new().prove(Config::default(), &statement, witness)?;

    // A verifier builds the same statement from the parent, the tip and the nBits alone.
    flock_verifier::verify(&statement, &proof[..])?;

    tip.reverse();
    let tip: String = tip.iter().map(|byte| format!("{byte:02x}")).collect();
    println!(
        "{} headers lead to {tip}: proved in {} bytes, and verified",
        headers.len(),
        proof.len()
    );
    Ok(())
}

#[test]
fn a_target_above_mainnets_limit_is_refused() {
    let target = |bits: u32| target(bits.to_le_bytes());
    assert_eq!(target(0x1d00_ffff).unwrap()[25..29], [0, 0xff, 0xff, 0]);
    for bits in [0x1d01_0000, 0x1e00_0100, 0x207f_ffff] {
        assert!(target(bits).unwrap_err().to_string().contains("above mainnet's limit"));
    }
}
