//! The behaviour that Flock needs of every scheme, as one call for a scheme's own tests.
//!
//! [`check`] finds slips: a missing comparison, an unbound commitment, a ledger that has drifted
//! from the verifier. It cannot show that a scheme is sound. That takes an argument, and provers
//! that cheat at the scheme's own steps, for which a [`Case`] is the starting point.

mod case;

use std::panic::{AssertUnwindSafe, catch_unwind};

pub use case::Case;
use flock_field::{Backend, Engine, F128};
use flock_transcript::{Challenger, Ledger, Reader, Rejection};

use crate::{SchemeProver, Shape};

/// Lanes and their length's logarithm: one lane, full cubes, absent lanes, short lanes and long.
const SHAPES: [(usize, usize); 9] =
    [(1, 7), (2, 7), (3, 8), (8, 9), (13, 7), (16, 8), (1, 13), (19, 12), (5, 14)];

/// The number of evenly spread places at which a proof is altered and cut.
const PLACES: usize = 24;

/// What a scheme must do.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, thiserror::Error)]
#[non_exhaustive]
pub enum Property {
    /// It takes at least eight lanes, and its list size is at least one.
    #[error("report sizes in range")]
    Sizes,
    /// It accepts honest openings, also of zero and under a zero weight.
    #[error("accept an honest opening")]
    Honest,
    /// Its commitment draws nothing, and its opening draws the ledger's rows.
    #[error("draw exactly its ledger's rows")]
    Ledger,
    /// It rejects a false value.
    #[error("reject a false value")]
    FalseValue,
    /// It rejects an opening under another weight.
    #[error("reject a wrong weight")]
    WrongWeight,
    /// It rejects a true opening of a polynomial other than the committed one.
    #[error("reject the opening of another polynomial")]
    Binding,
    /// It rejects a value to which an absent lane contributes.
    #[error("hold absent lanes to zero")]
    AbsentLanes,
    /// It rejects a proof with a changed bit.
    #[error("reject an altered proof")]
    Altered,
    /// It rejects a proof that ends early.
    #[error("reject a truncated proof")]
    Truncated,
    /// It reads no further than its proof.
    #[error("reject an extended proof")]
    Extended,
    /// Its proofs are the same on every back end and at any number of threads.
    #[error("give the same proof on every back end and thread count")]
    Deterministic,
    /// Its verifier returns an error for a bad proof, and does not panic.
    #[error("verify without a panic")]
    NoPanic,
}

/// A scheme lacks a property.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[error("at {shape:?}, the scheme does not {property}")]
#[non_exhaustive]
pub struct Failure {
    /// The first property that failed.
    pub property: Property,
    /// The shape at which it failed.
    pub shape: Shape,
}

/// Tests every [`Property`], on seeded polynomials of up to 2^17 entries.
///
/// # Panics
/// If the scheme's prover panics, which it must not do even on a false claim, or if no thread starts.
pub fn check(scheme: &(impl SchemeProver + Sync)) -> Result<(), Failure> {
    // One engine serves every shape, so the scheme is lent buffers that hold old data.
    let engine = Engine::default();
    for (seed, (lanes, log_len)) in (0..).zip(SHAPES) {
        let shape = Shape::new(lanes, log_len);
        if lanes <= scheme.max_lanes(lanes << log_len).max(8) {
            let suite = Suite { scheme, engine: &engine, case: Case::new(shape, seed) };
            suite.run().map_err(|property| Failure { property, shape })?;
        }
    }
    Ok(())
}

fn require(holds: bool, property: Property) -> Result<(), Property> {
    if holds { Ok(()) } else { Err(property) }
}

struct Suite<'a, S> {
    scheme: &'a S,
    engine: &'a Engine,
    case: Case,
}

impl<S: SchemeProver + Sync> Suite<'_, S> {
    fn run(&self) -> Result<(), Property> {
        let (scheme, shape) = (self.scheme, self.case.shape);
        let max_lanes = scheme.max_lanes(self.case.polynomial.len());
        require(max_lanes >= 8 && scheme.list_size(shape) >= 1.0, Property::Sizes)?;
        let proof = self.case.prove(scheme, self.engine);
        self.honest_openings(&proof)?;
        self.draws(&proof)?;
        self.false_claims(&proof)?;
        self.damaged_proofs(&proof)?;
        self.determinism(&proof)
    }

    fn accepts(&self, case: &Case, proof: &[u8]) -> Result<bool, Property> {
        let verdict = catch_unwind(AssertUnwindSafe(|| case.verify(self.scheme, proof)));
        verdict.map(|verdict| verdict.is_ok()).map_err(|_| Property::NoPanic)
    }

    fn rejects(&self, proof: &[u8], property: Property) -> Result<(), Property> {
        require(!self.accepts(&self.case, proof)?, property)
    }

    fn honest_openings(&self, proof: &[u8]) -> Result<(), Property> {
        require(self.accepts(&self.case, proof)?, Property::Honest)?;
        let (mut zero, mut weightless) = (self.case.clone(), self.case.clone());
        zero.polynomial.fill(F128::ZERO);
        weightless.weight.fill(F128::ZERO);
        [zero, weightless].iter().try_for_each(|case| {
            require(self.accepts(case, &case.prove(self.scheme, self.engine))?, Property::Honest)
        })
    }

    fn draws(&self, proof: &[u8]) -> Result<(), Property> {
        let (scheme, shape) = (self.scheme, self.case.shape);
        let ledger: Ledger = scheme.ledger(shape).into_iter().collect();
        let mut transcript = Reader::new(&scheme.description(shape), proof);
        let mut follows_ledger = || -> Result<bool, Rejection> {
            let commitment = scheme.read_commitment(shape, &mut transcript)?;
            let silent = transcript.draws().is_empty();
            self.case.verify_opening(scheme, commitment, &mut transcript)?;
            Ok(silent && transcript.draws() == ledger.draws())
        };
        require(follows_ledger() == Ok(true), Property::Ledger)
    }

    fn false_claims(&self, proof: &[u8]) -> Result<(), Property> {
        let (scheme, engine, case) = (self.scheme, self.engine, &self.case);
        for value in [case.value() + F128::ONE, F128::ZERO] {
            let mut transcript = case.transcript(scheme);
            let committed = case.commit(scheme, engine, &mut transcript);
            self.rejects(
                &case.open(scheme, engine, committed, value, transcript),
                Property::FalseValue,
            )?;
        }

        for index in [0, case.polynomial.len() - 1] {
            let mut other = case.clone();
            other.weight[index] += F128::ONE;
            require(!self.accepts(&other, proof)?, Property::WrongWeight)?;

            let mut other = case.clone();
            other.polynomial[index] += F128::ONE;
            let mut transcript = case.transcript(scheme);
            case.commit(scheme, engine, &mut transcript);
            let committed = other.commit(scheme, engine, &mut case.transcript(scheme));
            let proof = other.open(scheme, engine, committed, other.value(), transcript);
            self.rejects(&proof, Property::Binding)?;
        }

        if !case.shape.lanes().is_power_of_two() {
            let mut haunted = case.clone();
            haunted.polynomial.push(F128::ONE);
            self.rejects(&haunted.prove(scheme, engine), Property::AbsentLanes)?;
        }
        Ok(())
    }

    fn damaged_proofs(&self, proof: &[u8]) -> Result<(), Property> {
        // Short messages gather at both ends, where an even spread would miss them.
        let ends = (0..8).flat_map(|i| [24 * i, proof.len().saturating_sub(1 + 24 * i)]);
        let spread = (1..PLACES).map(|place| place * proof.len() / PLACES);
        for at in ends.chain(spread).filter(|&at| at < proof.len()) {
            let mut altered = proof.to_vec();
            altered[at] ^= 1 << (at % 8);
            self.rejects(&altered, Property::Altered)?;
            self.rejects(&proof[..at], Property::Truncated)?;
        }
        [1, 16, 32].into_iter().try_for_each(|spare| {
            self.rejects(&[proof, &vec![0; spare]].concat(), Property::Extended)
        })
    }

    fn determinism(&self, proof: &[u8]) -> Result<(), Property> {
        let on_backends = Backend::available().map(|backend| (backend, 1));
        for (backend, threads) in on_backends.chain([(Backend::detect(), 3)]) {
            let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build();
            let prove = || self.case.prove(self.scheme, &Engine::new(backend));
            require(pool.expect("a thread pool").install(prove) == proof, Property::Deterministic)?;
        }
        Ok(())
    }
}
