//! How a code-based scheme starts: it commits to the lanes, and later folds them into one.

use flock_field::{Engine, eq_table};
use flock_hash::Hasher;
use flock_sumcheck::product::Products;
use flock_transcript::{Round, Writer};

use crate::{Codeword, Fill, Parameters, Shape, Weight, folds};

/// The first commitment of a code-based scheme, as its prover keeps it.
#[derive(Debug)]
pub struct Lanes {
    shape: Shape,
    hasher: Hasher,
    codeword: Codeword,
}

impl Lanes {
    /// Encodes the lanes that `fill` writes, and sends the root of their columns.
    pub fn commit(
        engine: &Engine,
        parameters: &Parameters,
        shape: Shape,
        fill: Fill,
        transcript: &mut Writer,
    ) -> Self {
        let hash = parameters.hash();
        let codeword = Codeword::commit(engine, hash, shape, parameters.log_inv_rate(), fill);
        transcript.send_bytes(&codeword.root());
        Self { shape, hasher: Hasher::new(hash, engine.backend()), codeword }
    }

    /// The shape.
    pub fn shape(&self) -> Shape {
        self.shape
    }

    /// Runs the `rounds` over lanes. Returns the weight and the polynomial that are left, and the
    /// codeword, which queries open.
    ///
    /// # Panics
    /// Unless there is one round for each variable that picks a lane.
    pub fn fold(
        self,
        engine: &Engine,
        rounds: impl Iterator<Item = Round>,
        weight: &mut dyn Weight,
        transcript: &mut Writer,
    ) -> (Products, Codeword) {
        let prove = |round| {
            let challenge = folds::send(self.hasher, &round, weight.message(), transcript);
            weight.bind(challenge);
            challenge
        };
        let point: Vec<_> = rounds.map(prove).collect();
        assert_eq!(point.len(), self.shape.log_lanes(), "a round for each lane variable");
        let folded =
            self.codeword.combined_message(engine, self.shape.log_len(), &eq_table(&point));
        (Products::new(engine, weight.table(), folded), self.codeword)
    }
}
