//! Format 2's protocol for one [`System`], under any dense scheme.

use flock_pcs::Scheme;
use flock_r1cs::System;
use flock_r1cs::reduction::Reduction;
use flock_ringswitch::Packing;
use flock_transcript::{Budget, Challenger, Format, Ledger, Machine, Reader, Rejection};

pub use flock_zk::Hiding;

use crate::protocol::Trace;

/// All that the prover and the verifier derive from a system and a scheme, before any message.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Setup<'a> {
    /// Where the parts' words are committed.
    pub packing: Packing,
    /// The work of each draw before the opening. The commitment has no out-of-domain sample, so each
    /// error is multiplied by the number of witnesses that it may stand for.
    pub budget: Budget,
    /// The argument from the system to claims on its bits.
    pub reduction: Reduction<'a>,
    /// The transcript's domain, which fixes the length of every message.
    pub domain: Vec<u8>,
}

impl<'a> Setup<'a> {
    /// The setup for `system` under `scheme`.
    pub fn new(scheme: &impl Scheme, system: &'a System<'a>) -> Self {
        let packing = Packing::new(&Reduction::cubes(system), |words| scheme.max_lanes(words), 0);
        let budget = Budget::new(scheme.target_bits(), scheme.list_size(packing.shape()).ceil());
        let reduction = Reduction::new(system, budget);
        let domain = reduction
            .shape(Reduction::NAME, &packing.description(&scheme.description(packing.shape())));
        Self { packing, budget, reduction, domain }
    }
}

/// Verifies a proof of `system`.
///
/// The `context` is any further public data that the proof is bound to, such as the statement
/// from which the system was compiled.
pub fn verify(
    scheme: &impl Scheme,
    system: &System,
    context: &[u8],
    proof: &[u8],
) -> Result<(), Rejection> {
    trace(scheme, system, context, proof).verdict
}

/// Runs [`verify`], and also reports what it read and drew.
pub fn trace(scheme: &impl Scheme, system: &System, context: &[u8], proof: &[u8]) -> Trace {
    let setup = Setup::new(scheme, system);
    let mut transcript = Reader::with_format(Format::Two, &setup.domain, proof);
    transcript.absorb_words(&system.contents_digest(context));
    let verdict = run(scheme, &setup, &mut transcript);
    Trace { verdict, parts: transcript.parts().to_vec(), draws: transcript.draws().to_vec() }
}

/// As [`trace`], for a zero-knowledge proof.
pub fn trace_hiding(hiding: &Hiding, context: &[u8], proof: &[u8]) -> Trace {
    let mut transcript = hiding.reader(context, proof);
    let verdict = hiding.verify(&mut transcript);
    Trace { verdict, parts: transcript.parts().to_vec(), draws: transcript.draws().to_vec() }
}

fn run(scheme: &impl Scheme, setup: &Setup, transcript: &mut Reader) -> Result<(), Rejection> {
    let Setup { packing, budget, reduction, .. } = setup;
    transcript.begin("commitment");
    let commitment = scheme.read_commitment(packing.shape(), transcript)?;

    let claims = reduction.verify(&mut reduction.listed(), transcript)?;

    transcript.begin("opening messages");
    let (round, len) = packing.draw(*budget);
    let switch = packing.switch(claims, &transcript.draw(&round, len)?);
    let weight = &|entry: &_, lane: &_| switch.weight_at(entry, lane);
    scheme.verify(packing.shape(), commitment, weight, switch.claim(), transcript)?;
    transcript.finish()
}

/// Every challenge that [`verify`] draws, with its error.
pub fn ledger(scheme: &impl Scheme, system: &System) -> Ledger {
    let Setup { packing, budget, reduction, .. } = Setup::new(scheme, system);
    let outer = reduction.ledger(None).into_iter().chain([packing.draw(budget).0]);
    outer.chain(scheme.ledger(packing.shape())).collect()
}
