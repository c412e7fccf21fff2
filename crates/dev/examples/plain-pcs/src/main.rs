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

#[test]
fn proves_several_circuits_and_a_bus() -> Result<(), Box<dyn std::error::Error>> {
    use flock_r1cs::{Builder, Flow, Instances, Port, Rule, System};
    use flock_verifier::system::{ledger, verify};

    let mut builder = Builder::new(2);
    let and = builder.and(builder.input(0), builder.input(1));
    builder.output([and]);
    let (and, bit) = (builder.build()?, Builder::new(1).build()?);
    // The gates' outputs are these public bits, in some order.
    let system = |bits: [u8; 3]| {
        let mut system = System::new();
        let (gates, list) = (system.part(&and, 3)?, system.part(&bit, 3)?);
        system.rule(
            Rule::new(1, 3).term_in(list, Port::Input(0), Instances::run(0)).equals_each(bits),
        )?;
        system.flow(Flow::send(gates, 0).field(Port::Output(0), 1))?;
        system.flow(Flow::receive(list, 0).field(Port::Input(0), 1)).map(|()| system)
    };
    let (true_one, false_one) = (system([0, 0, 1])?, system([0, 1, 1])?);
    let proof = Prover::new().prove_system(&Plain, &true_one, b"", &[&[3, 1, 2], &[0, 0, 1]])?;
    verify(&Plain, &true_one, b"", &proof)?;
    assert!(verify(&Plain, &false_one, b"", &proof).is_err());
    assert!(ledger(&Plain, &true_one).security_bits() >= 100.0);
    assert_eq!(flock_pcs::conformance::check_target(&Plain), Ok(()));
    Ok(())
}

#[test]
fn proves_in_format_2_unchanged() -> Result<(), Box<dyn std::error::Error>> {
    let (chain, witness) = Chain::compute(ChainHash::Blake3, &[0; 32], 100)?;
    let proof = Prover::new().prove_dense(&Plain, &chain, witness)?;
    assert_eq!(flock_verifier::verify_dense(&Plain, &chain, &proof[..])?.shortfall(), None);

    let other = Chain::new(ChainHash::Blake3, chain.start(), chain.steps(), &[0; 32])?;
    assert!(flock_verifier::verify_dense(&Plain, &other, &proof[..]).is_err());
    Ok(())
}
