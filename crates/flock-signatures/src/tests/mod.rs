//! These tests reach into runs, to make the witnesses that the public API refuses to.

mod cheats;
mod false_prover;
mod forger;
mod independent;
mod refusals;
mod sets;

use flock_signer::Signed;
use flock_statement::{Compound, Extent};

use crate::{Entry, Invalid, SignatureWitness, Signatures};

const MESSAGE: &[u8; 32] = b"thirty-two bytes that are signed";

fn entry(signed: &Signed) -> Result<Entry, Invalid> {
    Entry::new(signed.scheme.parse().unwrap(), &*signed.key, &*signed.message)?
        .with_context(&*signed.context)
}

fn compute(all: &[Signed]) -> (Signatures, SignatureWitness<'static>) {
    let pair = |signed: &Signed| (entry(signed).unwrap(), signed.signature.clone());
    Signatures::compute(all.iter().map(pair)).unwrap()
}

fn system<'a>(extent: &Extent<'a>) -> Result<flock_r1cs::System<'a>, flock_statement::Error> {
    let mut system = extent.system()?;
    extent.local_rules()?.into_iter().try_for_each(|rule| system.rule(rule))?;
    Ok(system)
}

/// Checks every rule and the bus, with no proof, and returns the sizes that a file would show.
fn check(statement: &dyn Compound, mut witness: SignatureWitness) -> Vec<u64> {
    let mut records = Vec::new();
    let extent = Extent::whole(statement).unwrap().read(&mut witness, &mut records).unwrap();
    system(&extent).unwrap().check(&Vec::from_iter(records.iter().map(Vec::as_slice))).unwrap();
    extent.sizes()
}
