//! The behaviour that Flock needs of every scheme, as one call for a scheme's own tests.
//!
//! [`check`] finds slips: a missing comparison, an unbound commitment, a ledger that has drifted
//! from the verifier. It cannot show that a scheme is sound. That takes an argument, and provers
//! that cheat at the scheme's own steps, for which a [`Case`] is the starting point.

mod case;

use std::panic::{AssertUnwindSafe, catch_unwind};

pub use case::Case;
use flock_field::{Backend, Engine, F128};
use flock_transcript::{Challenger, Format, Ledger, Rejection};

use crate::{Scheme, SchemeProver, Shape};

/// Lanes and their length's logarithm: one lane, full cubes, absent lanes, short lanes and long.
const SHAPES: [(usize, usize); 9] =
    [(1, 7), (2, 7), (3, 8), (8, 9), (13, 7), (16, 8), (1, 13), (19, 12), (5, 14)];

/// The shapes that [`check`] repeats under format 2's transcript. The algebra is the same under both.
const SHAPES_IN_FORMAT_2: [(usize, usize); 3] = [(1, 7), (3, 8), (2, 12)];

/// The number of evenly spread places at which a proof is altered and cut.
const PLACES: usize = 24;

/// What a scheme must do.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, thiserror::Error)]
#[non_exhaustive]
pub enum Property {
    /// It takes at least eight lanes, its list size is at least one, and its target is at most 128.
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
    /// Every row of its ledger has its [`target_bits`](Scheme::target_bits). Only [`check_target`]
    /// tests this.
    #[error("reach its target")]
    Target,
}

/// A scheme lacks a property.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[error("at {shape:?} in format {format}, the scheme does not {property}")]
#[non_exhaustive]
pub struct Failure {
    /// The first property that failed.
    pub property: Property,
    /// The shape at which it failed.
    pub shape: Shape,
    /// The format of the transcript under which it failed.
    pub format: Format,
}

/// Tests every [`Property`] but the target, on seeded polynomials of up to 2^17 entries, and under
/// the transcripts of both formats.
///
/// # Panics
/// If the scheme's prover panics, which it must not do even on a false claim, or if no thread starts.
pub fn check(scheme: &(impl SchemeProver + Sync)) -> Result<(), Failure> {
    check_in(Format::One, scheme)?;
    check_shapes(Format::Two, scheme, &SHAPES_IN_FORMAT_2)
}

/// The same under one format's transcript alone.
///
/// A scheme that grinds before its last draw, as one must for 128 bits, needs this. Only format 2's
/// transcript leaves no choice of such a nonce, so under format 1's an altered proof can pass.
///
/// # Panics
/// As [`check`] does.
pub fn check_in(format: Format, scheme: &(impl SchemeProver + Sync)) -> Result<(), Failure> {
    check_shapes(format, scheme, &SHAPES)
}

fn check_shapes(
    format: Format,
    scheme: &(impl SchemeProver + Sync),
    shapes: &[(usize, usize)],
) -> Result<(), Failure> {
    // One engine serves every shape, so the scheme is lent buffers that hold old data.
    let engine = Engine::default();
    for (seed, &(lanes, log_len)) in (0..).zip(shapes) {
        let shape = Shape::new(lanes, log_len);
        if lanes <= scheme.max_lanes(lanes << log_len).max(8) {
            let case = Case::new(shape, seed).with_format(format);
            let suite = Suite { scheme, engine: &engine, case };
            suite.run().map_err(|property| Failure { property, shape, format })?;
        }
    }
    Ok(())
}

/// Tests that the ledger has the scheme's [`target_bits`](Scheme::target_bits), which format 2
/// gives to every draw before the opening. It reads the ledger for lanes of every length, up to the
/// `2^32` entries that hold the largest system.
///
/// [`check`] leaves this out, since a scheme may be sound at fewer bits than the default target.
pub fn check_target(scheme: &impl Scheme) -> Result<(), Failure> {
    for log_len in Shape::MIN_LOG_LEN..=Shape::MAX_LOG_LEN {
        for lanes in [1, 3, 8, 16, 32, 64, Shape::MAX_LANES] {
            let (shape, entries) = (Shape::new(lanes, log_len), (lanes as u64) << log_len);
            let most_lanes = scheme.max_lanes(entries.try_into().unwrap_or(usize::MAX));
            if entries <= 1 << 32 && lanes <= most_lanes.max(8) {
                let ledger: Ledger = scheme.ledger(shape).into_iter().collect();
                let failure = Failure { property: Property::Target, shape, format: Format::Two };
                ledger.require(scheme.target_bits()).map_err(|_| failure)?;
            }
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
        require(scheme.target_bits() <= 128, Property::Sizes)?;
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
        let mut transcript = self.case.reader(scheme, proof);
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
