//! The seam between Flock and its commitment.

#[cfg(feature = "prover")]
use flock_field::{Block, Engine};
#[cfg(feature = "prover")]
use flock_sumcheck::Folds;
use flock_sumcheck::{Cube, SliceClaim};
#[cfg(feature = "prover")]
use flock_transcript::Writer;
use flock_transcript::{Reader, Rejection, Round};

/// A commitment to the bits of a [`Cube`].
///
/// It must guarantee that the committed values are bits. Outside the live instances and words it
/// may fix them to zero or leave them to the prover.
pub trait BooleanScheme {
    /// What the verifier keeps between the commitment and the opening.
    type Commitment;

    /// The scheme's name and every parameter. The caller absorbs them before the commitment.
    fn description(&self, cube: Cube) -> Vec<u8>;

    /// How many witnesses a commitment may stand for. Every error between the commitment and the
    /// opening is multiplied by this.
    fn list_size(&self, cube: Cube) -> f64;

    /// The bits that the scheme aims for. A proof whose weakest round has fewer is reported with a
    /// [`Shortfall`](flock_transcript::Shortfall).
    fn target_bits(&self) -> u32 {
        100
    }

    /// One row for each draw in [`verify`](Self::verify) of that many claims, in order.
    fn ledger(&self, cube: Cube, claims: usize) -> Vec<Round>;

    /// Reads the commitment.
    fn read_commitment(
        &self,
        cube: Cube,
        transcript: &mut Reader,
    ) -> Result<Self::Commitment, Rejection>;

    /// Verifies all `claims`. The transcript must already determine them.
    ///
    /// # Panics
    /// If a claim is not at a point of the cube.
    fn verify(
        &self,
        cube: Cube,
        commitment: Self::Commitment,
        claims: &[SliceClaim],
        transcript: &mut Reader,
    ) -> Result<(), Rejection>;
}

/// Where the words of consecutive instances go: for each live word, eight blocks for each live tile.
/// Byte `j` of an element holds bits `8j` to `8j + 7` of the word.
#[cfg(feature = "prover")]
pub type Chunk<'a> = Vec<&'a mut [Block]>;

/// The prover of a [`BooleanScheme`].
#[cfg(feature = "prover")]
pub trait BooleanProver: BooleanScheme {
    /// What the prover keeps between the commitment and the opening.
    type Committed;

    /// The scheme wants words, and folds, in chunks of `2^log_chunk` instances: at least a tile,
    /// and at most the cube.
    fn log_chunk(&self, cube: Cube) -> usize;

    /// Calls `fill` once with every chunk that has a live instance, and commits to what it wrote.
    fn commit(
        &self,
        engine: &Engine,
        cube: Cube,
        fill: &mut dyn FnMut(Vec<Chunk>),
        transcript: &mut Writer,
    ) -> Self::Committed;

    /// Proves the claims. Each comes with the bits folded at its instance point, which the caller
    /// has anyway.
    ///
    /// # Panics
    /// If a claim is not at a point of the cube.
    fn open(
        &self,
        engine: &Engine,
        committed: Self::Committed,
        claims: &[(&SliceClaim, &Folds)],
        transcript: &mut Writer,
    );
}
