//! What both sides do alike: absorb public data and draw challenges.

use flock_field::F128;

/// The side-independent half of a transcript. Each draw is one round of the [`Ledger`](crate::Ledger),
/// and carries its name.
pub trait Challenger {
    /// Absorbs data that both sides know.
    fn absorb(&mut self, bytes: &[u8]);

    /// Draws `len` field elements.
    fn point(&mut self, name: &'static str, len: usize) -> Vec<F128>;

    /// The name of every draw so far, with the bits of work shown right before it.
    fn draws(&self) -> &[(&'static str, u32)];

    /// Absorbs integers that both sides know, as one string of 8 little-endian bytes each.
    fn absorb_integers(&mut self, integers: &[u64]) {
        self.absorb(bytemuck::cast_slice(integers));
    }

    /// Draws one field element.
    fn challenge(&mut self, name: &'static str) -> F128 {
        self.point(name, 1)[0]
    }

    /// Draws `count` independent positions below `2^log_len`, then sorts them and drops repeats.
    ///
    /// # Panics
    /// If `2^log_len` is no `usize`.
    fn positions(&mut self, name: &'static str, count: usize, log_len: usize) -> Vec<usize> {
        assert!(log_len < usize::BITS as usize, "positions that are indices");
        let low_bits = |x: F128| x.bits() as usize & ((1 << log_len) - 1);
        let mut positions: Vec<_> = self.point(name, count).into_iter().map(low_bits).collect();
        positions.sort_unstable();
        positions.dedup();
        positions
    }
}
