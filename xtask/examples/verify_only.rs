//! A program on `flock-verifier` alone, which `cargo xtask outside` builds as a user would.

use std::time::Instant;
use std::{env, fs};

use flock_verifier::{Error, ProofFile, Summary};

fn verify(proof: &[u8]) -> Result<Summary, Error> {
    let file = ProofFile::open(proof)?;
    let claim = file.header().claim()?;
    file.verify(&*claim.compound(None)?)
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let mut proof = fs::read(env::args_os().nth(1).ok_or("usage: verify_only PROOF")?)?;
    let start = Instant::now();
    let bits = verify(&proof)?.security_bits();
    println!("{} bytes verified at {bits:.0} bits in {:.1?}", proof.len(), start.elapsed());

    let middle = proof.len() / 2;
    proof[middle] ^= 1;
    assert!(verify(&proof).is_err(), "a damaged proof must be rejected");
    Ok(())
}
