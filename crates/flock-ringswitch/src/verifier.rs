//! The ring switch (appendix B), as the verifier runs it.
//!
//! Bit `u` of a claim's 128 values, read across the values, is the sum of the words whose eq weight
//! has bit `u` set. A random GF(2)-linear map Φ batches these into one inner product, whose weight
//! on a word is Φ of its eq weight.

use flock_field::{Backend, BitMatrix, F128, dot, eq_table, log2_ceil, tower};
use flock_pcs::Scheme;
use flock_sumcheck::{Cube, SliceClaim};
use flock_transcript::{Challenger, Reader, Rejection, Round};

use crate::layout::Layout;
use crate::{BooleanScheme, RingSwitch};

const DRAW: &str = "ring switch";

fn variables(claims: usize) -> usize {
    7 + log2_ceil(claims)
}

/// The images of the 128 bits under Φ, for one claim after another.
pub(crate) fn draw_maps(claims: usize, transcript: &mut impl Challenger) -> Vec<F128> {
    eq_table(&transcript.point(DRAW, variables(claims)))
}

/// From the sums of each bit of the words under some weights, to the sums of the words under each
/// bit of the weights.
fn switch(values: &[F128; 128]) -> [F128; 128] {
    let transposed = BitMatrix::new(*values).transpose();
    transposed.columns().map(|bits| tower::element(bits.bits().to_le_bytes()))
}

/// For each bit `u`, the extension at `(entry, lane)` of bit `u` of a claim's eq weights. This is
/// the paper's branching program of width 128, started from the lanes' weights.
fn weight_bits_at(
    layout: Layout,
    claim: &SliceClaim,
    entry: &[F128],
    lane: &[F128],
) -> [F128; 128] {
    let (on_lanes, point) = layout.split(claim);
    let mut state = [F128::ZERO; 128];
    for (weight, share) in on_lanes.into_iter().zip(eq_table(lane)) {
        (0..128).filter(|u| weight.bits() >> u & 1 == 1).for_each(|u| state[u] += share);
    }
    let backend = Backend::detect();
    for (&r, &x) in point.iter().zip(entry) {
        // The weight gains the factor 1 + r where the index bit is 0, and r where it is 1.
        let mut weights = *BitMatrix::new(state).transpose().columns();
        backend.scale(&mut weights, r);
        let mut next = *BitMatrix::new(weights).transpose().columns();
        backend.add_scaled(&mut next, &state, F128::ONE + x);
        state = next;
    }
    state
}

impl<P: Scheme> BooleanScheme for RingSwitch<P> {
    type Commitment = P::Commitment;

    fn description(&self, cube: Cube) -> Vec<u8> {
        let layout = Layout::new(cube, &self.dense);
        let cut = [layout.log_chunk as u8, layout.log_group as u8];
        [&b"ring switch\0"[..], &cut, &self.dense.description(layout.shape())].concat()
    }

    fn list_size(&self, cube: Cube) -> f64 {
        self.dense.list_size(Layout::new(cube, &self.dense).shape())
    }

    fn target_bits(&self) -> u32 {
        self.dense.target_bits()
    }

    fn ledger(&self, cube: Cube, claims: usize) -> Vec<Round> {
        let maps = Round::degree(DRAW, variables(claims) as f64).among(self.list_size(cube));
        [vec![maps], self.dense.ledger(Layout::new(cube, &self.dense).shape())].concat()
    }

    fn read_commitment(
        &self,
        cube: Cube,
        transcript: &mut Reader,
    ) -> Result<P::Commitment, Rejection> {
        self.dense.read_commitment(Layout::new(cube, &self.dense).shape(), transcript)
    }

    fn verify(
        &self,
        cube: Cube,
        commitment: P::Commitment,
        claims: &[SliceClaim],
        transcript: &mut Reader,
    ) -> Result<(), Rejection> {
        let layout = Layout::new(cube, &self.dense);
        let maps = draw_maps(claims.len(), transcript);
        let claims = || claims.iter().zip(maps.chunks(128));
        let value = claims().map(|(claim, map)| dot(map, &switch(&claim.values))).sum();
        let weight = |entry: &[F128], lane: &[F128]| {
            claims().map(|(claim, map)| dot(map, &weight_bits_at(layout, claim, entry, lane))).sum()
        };
        self.dense.verify(layout.shape(), commitment, &weight, value, transcript)
    }
}
