//! One seeded claim, and the smallest protocol that commits to it and opens it.

use flock_field::{Block, Engine, F128, dot, eq_table};
use flock_transcript::{Format, Reader, Rejection, Writer};

use crate::{Scheme, SchemeProver, Shape, TableWeight};

/// A random polynomial and weight. A proof is the commitment, the value, and then the opening.
#[derive(Clone, Debug)]
pub struct Case {
    pub(super) shape: Shape,
    pub(super) polynomial: Vec<F128>,
    pub(super) weight: Vec<F128>,
    format: Format,
}

impl Case {
    /// The case of this shape that `seed` determines.
    pub fn new(shape: Shape, seed: u64) -> Self {
        let mut rng = fastrand::Rng::with_seed(seed);
        let mut table =
            |lanes: usize| (0..lanes << shape.log_len()).map(|_| F128::new(rng.u128(..))).collect();
        let (polynomial, weight) = (table(shape.lanes()), table(1 << shape.log_lanes()));
        Self { shape, polynomial, weight, format: Format::One }
    }

    /// The same case under the transcript of `format`, and not that of format 1.
    #[must_use]
    pub fn with_format(self, format: Format) -> Self {
        Self { format, ..self }
    }

    /// The shape.
    pub fn shape(&self) -> Shape {
        self.shape
    }

    /// The lanes that are present, one after another.
    pub fn polynomial(&self) -> &[F128] {
        &self.polynomial
    }

    /// The weight, one lane after another. It covers the absent lanes too.
    pub fn weight(&self) -> &[F128] {
        &self.weight
    }

    /// The true inner product.
    pub fn value(&self) -> F128 {
        dot(&self.weight, &self.polynomial)
    }

    /// The transcript from which a proof starts.
    pub fn transcript(&self, scheme: &impl Scheme) -> Writer {
        Writer::with_format(self.format, &scheme.description(self.shape))
    }

    pub(super) fn reader<'a>(&self, scheme: &impl Scheme, proof: &'a [u8]) -> Reader<'a> {
        Reader::with_format(self.format, &scheme.description(self.shape), proof)
    }

    /// The scheme's proof of the true value.
    pub fn prove(&self, scheme: &impl SchemeProver, engine: &Engine) -> Vec<u8> {
        let mut transcript = self.transcript(scheme);
        let committed = self.commit(scheme, engine, &mut transcript);
        self.open(scheme, engine, committed, self.value(), transcript)
    }

    /// Verifies a whole proof against the weight.
    pub fn verify(&self, scheme: &impl Scheme, proof: &[u8]) -> Result<(), Rejection> {
        let mut transcript = self.reader(scheme, proof);
        let commitment = scheme.read_commitment(self.shape, &mut transcript)?;
        self.verify_opening(scheme, commitment, &mut transcript)?;
        transcript.finish()
    }

    pub(super) fn commit<S: SchemeProver>(
        &self,
        scheme: &S,
        engine: &Engine,
        transcript: &mut Writer,
    ) -> S::Committed {
        let fill = &mut |lanes: &mut [&mut [Block]]| {
            let entries = self.polynomial.chunks(1 << self.shape.log_len());
            lanes.iter_mut().zip(entries).for_each(|(to, lane)| engine.backend().pack(lane, to));
        };
        scheme.commit(engine, self.shape, fill, transcript)
    }

    pub(super) fn open<S: SchemeProver>(
        &self,
        scheme: &S,
        engine: &Engine,
        committed: S::Committed,
        value: F128,
        mut transcript: Writer,
    ) -> Vec<u8> {
        let cube = Shape::new(1 << self.shape.log_lanes(), self.shape.log_len());
        let mut padded = self.polynomial.clone();
        padded.resize(self.weight.len(), F128::ZERO);
        let weight = &mut TableWeight::new(engine, cube, &self.weight, &padded);
        transcript.send(&[value]);
        scheme.open(engine, committed, weight, &mut transcript);
        transcript.finish()
    }

    pub(super) fn verify_opening<S: Scheme>(
        &self,
        scheme: &S,
        commitment: S::Commitment,
        transcript: &mut Reader,
    ) -> Result<(), Rejection> {
        let weight = |entry: &[F128], lane: &[F128]| {
            let on_entries = eq_table(entry);
            let lanes = self.weight.chunks(1 << self.shape.log_len()).zip(eq_table(lane));
            lanes.map(|(weights, share)| share * dot(weights, &on_entries)).sum()
        };
        let [value] = transcript.receive()?;
        scheme.verify(self.shape, commitment, &weight, value, transcript)
    }
}
