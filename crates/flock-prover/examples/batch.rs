//! Proves 40 independent BLAKE3 compressions, and writes the proof file.
//!
//! `cargo run --example batch -- FILE [--public]`
//!
//! With `--public` the statement has every output and every counter. Without, it has no rules.

use std::error::Error;
use std::{env, fs};

use flock_circuits::{Batch, Records, blake3};
use flock_prover::Prover;
use flock_r1cs::Port;

const COUNT: usize = 40;

fn main() -> Result<(), Box<dyn Error>> {
    let path = env::args_os().nth(1).ok_or("usage: batch FILE [--public]")?;
    let circuit = blake3::circuit();
    let inputs: Vec<u8> = (0..=250).cycle().take(COUNT * circuit.input_bytes()).collect();
    let statement = if env::args_os().any(|argument| argument == "--public") {
        let counters = inputs.chunks(circuit.input_bytes()).flat_map(|input| &input[96..104]);
        let digests = Batch::digests(circuit, &inputs)?;
        digests.with_public(Port::Input(8 * 96), 64, counters.copied().collect())?
    } else {
        Batch::new(circuit, COUNT as u64)?
    };
    let witness = Records::new(circuit, inputs)?;
    Ok(fs::write(path, Prover::new().prove(Default::default(), &statement, witness)?)?)
}
