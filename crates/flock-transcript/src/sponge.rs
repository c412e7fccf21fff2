//! The state of a transcript, in either format.

use flock_field::F128;
use flock_hash::{Digest, HashKind};
use sha2::{Digest as _, Sha256};

use crate::{Chain, Format, Value, digest_words};

/// In format 2, only the least nonce is accepted for up to this much work.
///
/// The draws after an opening's last queries grind no more than this. Their messages need no
/// witness, so with a choice of nonces anyone could turn one proof into another.
const CANONICAL_WORK: u32 = 4;

/// A hash chain over all that was said, and a record of the challenges drawn.
#[derive(Clone, Debug)]
pub(crate) struct Sponge {
    pub(crate) state: State,
    /// The work shown since the last message or challenge.
    pub(crate) grinding: u32,
    pub(crate) draws: Vec<(&'static str, u32)>,
}

#[derive(Clone, Debug)]
pub(crate) enum State {
    One(Tagged),
    Two(Chain<F128>),
}

/// Format 1's SHA-256 chain. Each call is one hash, whose padding fixes the length, so no two
/// splits of a string agree.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Tagged(Digest);

#[derive(Clone, Copy)]
enum Tag {
    Absorb,
    Squeeze,
    Grind,
}

impl Tagged {
    fn next(self, tag: Tag, bytes: &[u8]) -> Self {
        let hasher = Sha256::new().chain_update(self.0).chain_update([tag as u8]);
        Self(hasher.chain_update(bytes).finalize().into())
    }

    /// What a nonce is hashed with.
    pub(crate) fn grinding_seed(self) -> Digest {
        self.next(Tag::Grind, &[]).0
    }
}

impl State {
    /// Whether a smaller nonce must be sent for `bits` of work. This takes about `2^bits` hashes.
    pub(crate) fn has_smaller_nonce(&self, nonce: &[u8], bits: u32) -> bool {
        match self {
            Self::Two(chain) if bits <= CANONICAL_WORK => {
                let (key, words) = chain.last_step();
                (0..bytemuck::pod_read_unaligned::<F128>(nonce).bits()).any(|smaller| {
                    let block = [words, &[F128::new(smaller)]].concat();
                    F128::keyed_hash(key, &block)[0].bits().trailing_zeros() >= bits
                })
            }
            _ => false,
        }
    }

    /// Absorbs a nonce of [`Sponge::nonce_bytes`], and returns the work that it shows.
    pub(crate) fn absorb_nonce(&mut self, hash: HashKind, nonce: &[u8]) -> u32 {
        match self {
            Self::One(state) => {
                let seed = state.grinding_seed();
                *state = state.next(Tag::Absorb, nonce);
                hash.work(&seed, bytemuck::pod_read_unaligned(nonce))
            }
            Self::Two(chain) => {
                chain.absorb(&[bytemuck::pod_read_unaligned(nonce)]);
                chain.seal().bits().trailing_zeros()
            }
        }
    }
}

impl Sponge {
    pub(crate) fn new(format: Format, domain: &[u8]) -> Self {
        let state = match format {
            Format::One => State::One(Tagged([0; 32]).next(Tag::Absorb, domain)),
            Format::Two => State::Two(Chain::new(digest_words(&Sha256::digest(domain).into()))),
        };
        Self { state, grinding: 0, draws: Vec::new() }
    }

    pub(crate) fn format(&self) -> Format {
        match self.state {
            State::One(_) => Format::One,
            State::Two(_) => Format::Two,
        }
    }

    /// Absorbs a string whose length the protocol fixes.
    pub(crate) fn absorb_fixed(&mut self, bytes: &[u8]) {
        match &mut self.state {
            State::One(state) => *state = state.next(Tag::Absorb, bytes),
            State::Two(chain) => {
                let mut words = vec![F128::ZERO; bytes.len().div_ceil(16)];
                bytemuck::cast_slice_mut(&mut words)[..bytes.len()].copy_from_slice(bytes);
                chain.absorb(&words);
            }
        }
        self.grinding = 0;
    }

    /// The same for words. No words are no message, in either format.
    pub(crate) fn absorb_words(&mut self, words: &[F128]) {
        if !words.is_empty() {
            self.absorb_fixed(bytemuck::cast_slice(words));
        }
    }

    /// Absorbs a string of any length.
    pub(crate) fn absorb(&mut self, bytes: &[u8]) {
        if let State::Two(chain) = &mut self.state {
            chain.absorb(&[F128::new(bytes.len() as u128)]);
        }
        self.absorb_fixed(bytes);
    }

    pub(crate) fn nonce_bytes(&self) -> usize {
        match self.state {
            State::One(_) => 8,
            State::Two(_) => 16,
        }
    }

    pub(crate) fn draw(&mut self, name: &'static str, len: usize) -> Vec<F128> {
        self.draws.push((name, std::mem::take(&mut self.grinding)));
        match &mut self.state {
            State::One(state) => {
                let squeeze = |_| {
                    *state = state.next(Tag::Squeeze, &[]);
                    digest_words(&state.0)[0]
                };
                (0..len).map(squeeze).collect()
            }
            State::Two(chain) => chain.draw(len),
        }
    }
}
