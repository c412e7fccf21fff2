//! Makes one proof of a bare batch on one thread and does nothing else, for profilers.
//!
//! ```text
//! one_proof blake3|sha256|keccak-f COUNT [FORMAT]
//! ```

use std::error::Error;

use flock_circuits::{Batch, ChainHash, Records};
use flock_prover::{Config, Prover};

fn main() -> Result<(), Box<dyn Error>> {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    let [hash, count, format @ ..] = &arguments[..] else {
        return Err("expected a hash and a count".into());
    };
    let config = Config::default().with_format(format.first().map_or("1", |f| f).parse()?);
    let circuit = hash.parse::<ChainHash>()?.circuit();
    let batch = Batch::new(circuit, count.parse()?)?;
    let mut inputs = vec![0; count.parse::<usize>()? * circuit.input_bytes()];
    fastrand::Rng::with_seed(1).fill(&mut inputs);

    rayon::ThreadPoolBuilder::new().num_threads(1).build_global()?;
    let proof = Prover::new().prove(config, &batch, Records::new(circuit, inputs)?)?;
    println!("{} bytes", proof.len());
    Ok(())
}
