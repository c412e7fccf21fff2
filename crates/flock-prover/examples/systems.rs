//! Proves two bare systems in format 2, each with and without zero knowledge, and writes the proofs.
//!
//! `cargo run --example systems -- FOLDER`
//!
//! They have what no built-in statement does: public tuples, a flow with no enable port, and
//! several parts with no glue. The Python verifier's tests build the same systems.

use std::error::Error;
use std::path::PathBuf;
use std::{env, fs};

use flock_pcs_ligerito::Ligerito;
use flock_prover::{Format, Profile, Prover};
use flock_r1cs::{Builder, Flow, Instances, Port, Rule, System, Tuple};

const COUNT: u8 = 200;
const TAG: u64 = 5;

fn main() -> Result<(), Box<dyn Error>> {
    let folder = PathBuf::from(env::args_os().nth(1).ok_or("usage: systems FOLDER")?);
    // Two bytes in, and their AND out.
    let mut builder = Builder::new(16);
    let and: Vec<_> = (0..8).map(|i| builder.and(builder.input(i), builder.input(8 + i))).collect();
    builder.output(and);
    let circuit = builder.build()?;

    let mut bare = System::new();
    let (senders, receivers) = (bare.part(&circuit, COUNT.into())?, bare.part(&circuit, 600)?);
    // Sender `i` gives the number `i`. The statement takes 0, and receivers take the others.
    let mut bus = bare.clone();
    let numbers = Rule::new(8, COUNT.into()).term_in(senders, Port::Input(0), Instances::run(0));
    bus.rule(numbers.equals_numbers(0))?;
    bus.flow(Flow::send(senders, TAG).field(Port::Output(0), 8))?;
    bus.flow(Flow::receive(receivers, TAG).when(Port::Input(8)).field(Port::Input(0), 8))?;
    bus.tuple(Tuple::receive(TAG).field(0u8))?;

    let sent: Vec<u8> = (0..COUNT).flat_map(|i| [i, 0xff]).collect();
    let mut received: Vec<u8> = (1..COUNT).rev().flat_map(|i| [i, 1]).collect();
    received.resize(2 * 600, 0);

    let (prover, parameters) = (Prover::new(), Profile::Fast.parameters_in(Format::Two));
    let (scheme, inputs) = (Ligerito::new(parameters), [&sent[..], &received]);
    for (name, system) in [("bare", &bare), ("bus", &bus)] {
        fs::write(folder.join(name), prover.prove_system(&scheme, system, b"context", &inputs)?)?;
        let hiding = prover.prove_hiding(parameters, system, b"context", &inputs)?;
        fs::write(folder.join(format!("{name}-zk")), hiding)?;
    }
    Ok(())
}
