//! The state of a transcript.

use flock_field::F128;
use flock_hash::Digest;
use sha2::{Digest as _, Sha256};

/// A SHA-256 chain over all that was said, and a record of the challenges drawn.
#[derive(Clone, Debug)]
pub(crate) struct Sponge {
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

    pub(crate) fn draw(&mut self, name: &'static str, len: usize) -> Vec<F128> {
        self.draws.push((name, std::mem::take(&mut self.grinding)));
        let squeeze = |_| {
            self.state = self.next(Tag::Squeeze, &[]);
            bytemuck::pod_read_unaligned(&self.state[..16])
        };
        (0..len).map(squeeze).collect()
    }
}
