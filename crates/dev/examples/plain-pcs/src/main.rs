//! Proves a hash chain under a commitment scheme that Flock's crates know nothing of.

mod plain;

use flock_circuits::{Chain, ChainHash};
use flock_prover::Prover;
use flock_ringswitch::RingSwitch;

use crate::plain::Plain;

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let scheme = RingSwitch::new(Plain);
    let (chain, witness) = Chain::compute(ChainHash::Blake3, &[0; 32], 1000)?;
    let proof = Prover::new().prove_with(&scheme, &chain, witness)?;
    let summary = flock_verifier::verify_with(&scheme, &chain, &proof[..])?;
    println!("{} steps, {} bytes, {:.0} bits", chain.steps(), proof.len(), summary.security_bits());
    Ok(())
}

#[test]
fn proves_a_chain_and_no_other() -> Result<(), Box<dyn std::error::Error>> {
    let scheme = RingSwitch::new(Plain);
    let (chain, witness) = Chain::compute(ChainHash::Blake3, &[0; 32], 100)?;
    let proof = Prover::new().prove_with(&scheme, &chain, witness)?;
    assert!(flock_verifier::verify_with(&scheme, &chain, &proof[..])?.security_bits() >= 120.0);

    let other = Chain::new(ChainHash::Blake3, chain.start(), chain.steps(), &[0; 32])?;
    assert!(flock_verifier::verify_with(&scheme, &other, &proof[..]).is_err());
    assert!(flock_verifier::verify(&chain, &proof[..]).is_err());
    Ok(())
}
