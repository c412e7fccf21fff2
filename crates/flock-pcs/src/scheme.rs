//! The verifier's half of a polynomial commitment scheme.

use flock_field::{F128, log2_ceil};
use flock_transcript::{Reader, Rejection, Round};

/// A polynomial as `lanes` rows of `2^log_len` entries.
///
/// Its low variables index within a lane, and its top ones pick the lane. Lanes from `lanes` up to
/// the next power of two are *absent*: a public zero that is never stored, encoded or sent.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Shape {
    lanes: usize,
    log_len: usize,
}

impl Shape {
    /// The logarithm of the shortest lane.
    pub const MIN_LOG_LEN: usize = 7;
    /// The logarithm of the longest lane.
    pub const MAX_LOG_LEN: usize = 29;
    /// The most lanes.
    pub const MAX_LANES: usize = 1 << 10;

    /// # Panics
    /// If there is no lane, or a size passes this type's limits.
    pub fn new(lanes: usize, log_len: usize) -> Self {
        assert!((1..=Self::MAX_LANES).contains(&lanes), "{lanes} lanes");
        assert!((Self::MIN_LOG_LEN..=Self::MAX_LOG_LEN).contains(&log_len), "lanes of 2^{log_len}");
        Self { lanes, log_len }
    }

    /// The number of lanes that are present.
    pub fn lanes(self) -> usize {
        self.lanes
    }

    /// The number of variables within a lane.
    pub fn log_len(self) -> usize {
        self.log_len
    }

    /// The number of variables that pick a lane.
    pub fn log_lanes(self) -> usize {
        log2_ceil(self.lanes)
    }
}

/// The extension of a claim's weight, given the coordinates within a lane and those of the lane.
pub type WeightAt<'a> = &'a dyn Fn(&[F128], &[F128]) -> F128;

/// A commitment scheme for multilinear polynomials that proves one claim `<w, f> = v`.
///
/// A value holds the scheme's parameters. Every length that it reads must follow from those and
/// the [`Shape`], and never from the proof.
pub trait Scheme {
    /// What the verifier keeps between the commitment and the opening.
    type Commitment;

    /// The scheme's name and every parameter. The caller absorbs them before the commitment.
    fn description(&self, shape: Shape) -> Vec<u8>;

    /// The most lanes that the scheme wants `entries` entries cut into. At least eight.
    fn max_lanes(&self, entries: usize) -> usize;

    /// How many polynomials a commitment may stand for. Every error between the commitment and
    /// the opening is multiplied by this.
    fn list_size(&self, shape: Shape) -> f64;

    /// The bits that the scheme aims for. In format 2, every draw before the opening grinds until it
    /// has as many.
    fn target_bits(&self) -> u32 {
        100
    }

    /// One row for each draw in [`verify`](Self::verify), in order. The commitment draws nothing.
    fn ledger(&self, shape: Shape) -> Vec<Round>;

    /// Reads the commitment.
    fn read_commitment(
        &self,
        shape: Shape,
        transcript: &mut Reader,
    ) -> Result<Self::Commitment, Rejection>;

    /// Verifies `<w, f> = value`. The transcript must already determine `w` and `value`.
    fn verify(
        &self,
        shape: Shape,
        commitment: Self::Commitment,
        weight: WeightAt,
        value: F128,
        transcript: &mut Reader,
    ) -> Result<(), Rejection>;
}
