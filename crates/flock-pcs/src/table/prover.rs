//! The prover's side of a table's commitment.

use flock_field::{Block, Engine, F128, dot, eq_table, log2_ceil};
use flock_transcript::{Challenger, Writer};

use super::{SAMPLE, batch, domain, shape};
use crate::{SchemeProver, Shape, TableWeight};

/// What the prover keeps between [`commit`] and the opening.
#[derive(Debug)]
pub struct Committed<'a, S: SchemeProver> {
    scheme: &'a S,
    engine: Engine,
    variables: usize,
    shape: Shape,
    table: Vec<F128>,
    kept: S::Committed,
    /// The eq weights of the sampled point.
    sampled: Vec<F128>,
    transcript: Writer,
    commitment_len: usize,
}

/// Commits to `table`, padded with zeros to a power of two. Returns the commitment's bytes, and
/// what opens it.
///
/// # Panics
/// If the table is longer than the scheme's lanes can hold.
pub fn commit<'a, S: SchemeProver>(scheme: &'a S, table: &[F128]) -> (Vec<u8>, Committed<'a, S>) {
    let (engine, variables) = (Engine::default(), log2_ceil(table.len()));
    let shape = shape(scheme, variables).expect("a table that fits the scheme's lanes");
    let mut table = table.to_vec();
    table.resize(shape.lanes() << shape.log_len(), F128::ZERO);

    let mut transcript = Writer::new(&domain(scheme, shape, variables));
    let fill = &mut |lanes: &mut [&mut [Block]]| {
        for (lane, entries) in lanes.iter_mut().zip(table.chunks(1 << shape.log_len())) {
            engine.backend().pack(entries, lane);
        }
    };
    let kept = scheme.commit(&engine, shape, fill, &mut transcript);
    let sampled = eq_table(&transcript.point(SAMPLE, log2_ceil(table.len())));
    transcript.send(&[dot(&sampled, &table)]);

    let commitment = transcript.clone().finish();
    let commitment_len = commitment.len();
    (
        commitment,
        Committed {
            scheme,
            engine,
            variables,
            shape,
            table,
            kept,
            sampled,
            transcript,
            commitment_len,
        },
    )
}

impl<S: SchemeProver> Committed<'_, S> {
    /// The polynomial's value at `point`, and the proof that [`verify`](super::verify) takes.
    ///
    /// # Panics
    /// Unless the point has one coordinate for each of the table's variables.
    pub fn open(mut self, point: &[F128]) -> (F128, Vec<u8>) {
        assert_eq!(point.len(), self.variables, "a coordinate for each variable");
        let mut weight = eq_table(point);
        weight.resize(self.table.len(), F128::ZERO);
        let value = dot(&weight, &self.table);
        let (_, share) = batch(self.shape, point, value, &mut self.transcript);
        self.engine.backend().add_scaled(&mut weight, &self.sampled, share);

        let weight = &mut TableWeight::new(&self.engine, self.shape, &weight, &self.table);
        self.scheme.open(&self.engine, self.kept, weight, &mut self.transcript);
        (value, self.transcript.finish().split_off(self.commitment_len))
    }
}
