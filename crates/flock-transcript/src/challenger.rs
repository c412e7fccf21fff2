//! What both sides do alike: absorb public data and draw challenges.

use flock_field::F128;
use flock_hash::Digest;
use sha2::{Digest as _, Sha256};

/// A SHA-256 chain over all that was said, and a record of the challenges drawn.
#[derive(Clone, Debug)]
pub struct Sponge {
    state: Digest,
    /// The work shown since the last message or challenge.
    pub(crate) grinding: u32,
    pub(crate) draws: Vec<(&'static str, u32)>,
}

#[derive(Clone, Copy)]
enum Tag {
    Absorb,
    Squeeze,
    Grind,
}

impl Sponge {
    pub(crate) fn new(domain: &[u8]) -> Self {
        let mut sponge = Self { state: [0; 32], grinding: 0, draws: Vec::new() };
        sponge.absorb(domain);
        sponge
    }

    fn next(&self, tag: Tag, bytes: &[u8]) -> Digest {
        let hasher = Sha256::new().chain_update(self.state).chain_update([tag as u8]);
        hasher.chain_update(bytes).finalize().into()
    }

    /// Each call is one hash, whose padding fixes the length: no two splits of a string agree.
    pub(crate) fn absorb(&mut self, bytes: &[u8]) {
        self.state = self.next(Tag::Absorb, bytes);
        self.grinding = 0;
    }

    pub(crate) fn grinding_seed(&self) -> Digest {
        self.next(Tag::Grind, &[])
    }

    fn draw(&mut self, name: &'static str, len: usize) -> Vec<F128> {
        self.draws.push((name, std::mem::take(&mut self.grinding)));
        let squeeze = |_| {
            self.state = self.next(Tag::Squeeze, &[]);
            bytemuck::pod_read_unaligned(&self.state[..16])
        };
        (0..len).map(squeeze).collect()
    }
}

/// The side-independent half of a transcript. Each draw is one round of the [`Ledger`](crate::Ledger),
/// and carries its name.
pub trait Challenger {
    /// The shared state.
    fn sponge(&mut self) -> &mut Sponge;

    /// Absorbs data that both sides know.
    fn absorb(&mut self, bytes: &[u8]) {
        self.sponge().absorb(bytes);
    }

    /// Absorbs integers that both sides know, as one string of 8 little-endian bytes each.
    fn absorb_integers(&mut self, integers: &[u64]) {
        self.absorb(bytemuck::cast_slice(integers));
    }

    /// Draws one field element.
    fn challenge(&mut self, name: &'static str) -> F128 {
        self.point(name, 1)[0]
    }

    /// Draws `len` field elements.
    fn point(&mut self, name: &'static str, len: usize) -> Vec<F128> {
        self.sponge().draw(name, len)
    }

    /// Draws `count` independent positions below `2^log_len`, then sorts them and drops repeats.
    fn positions(&mut self, name: &'static str, count: usize, log_len: usize) -> Vec<usize> {
        let low_bits = |x: F128| x.bits() as usize & ((1 << log_len) - 1);
        let mut positions: Vec<_> = self.point(name, count).into_iter().map(low_bits).collect();
        positions.sort_unstable();
        positions.dedup();
        positions
    }

    /// The name of every draw so far, with the bits of work shown right before it.
    fn draws(&mut self) -> &[(&'static str, u32)] {
        &self.sponge().draws
    }
}
