//! The prover's side.

use std::ops::Range;

use flock_field::{Backend, F128};
use flock_hash::{HashKind, Hasher, grind_keyed};
use rayon::prelude::*;

use crate::sponge::{Sponge, State};
use crate::{Challenger, Format, Round, Sender};

/// Writes a proof. Each call is one message, which a [`Reader`](crate::Reader) must take in one call.
#[derive(Clone, Debug)]
pub struct Writer {
    sponge: Sponge,
    backend: Backend,
    /// Whether messages are absorbed, which they are in every proof.
    is_binding: bool,
    proof: Vec<u8>,
}

impl Challenger for Writer {
    fn absorb(&mut self, bytes: &[u8]) {
        self.sponge.absorb(bytes);
    }

    fn point(&mut self, name: &'static str, len: usize) -> Vec<F128> {
        self.sponge.draw(name, len)
    }

    fn draws(&self) -> &[(&'static str, u32)] {
        &self.sponge.draws
    }
}

impl Writer {
    /// Starts a proof in format 1, for the protocol named `domain`.
    pub fn new(domain: &[u8]) -> Self {
        Self::with_format(Format::One, domain)
    }

    /// The same in any format.
    pub fn with_format(format: Format, domain: &[u8]) -> Self {
        Self {
            sponge: Sponge::new(format, domain),
            backend: Backend::detect(),
            is_binding: true,
            proof: Vec::new(),
        }
    }

    /// The *interactive* protocol in format 2, against an honest verifier whose coins come from `seed`.
    ///
    /// No draw depends on a message, and no work is done. So what this writes is no proof, and no
    /// [`Reader`](crate::Reader) accepts it. It serves to study what a prover's messages reveal.
    pub fn with_fixed_draws(seed: &[u8]) -> Self {
        Self { is_binding: false, ..Self::with_format(Format::Two, seed) }
    }

    /// Does the work of each [`Sender::draw`] on `backend`, and not on the fastest one.
    #[must_use]
    pub fn with_backend(self, backend: Backend) -> Self {
        Self { backend, ..self }
    }

    /// The format of the transcript.
    pub fn format(&self) -> Format {
        self.sponge.format()
    }

    /// Appends and absorbs a message.
    pub fn send_bytes(&mut self, message: &[u8]) {
        if self.is_binding {
            self.sponge.absorb_fixed(message);
        }
        self.append(message);
    }

    /// Appends and absorbs a message of field elements.
    pub fn send(&mut self, message: &[F128]) {
        self.send_bytes(bytemuck::cast_slice(message));
    }

    /// Absorbs what [`Machine::absorb_words`](crate::Machine::absorb_words) does.
    pub fn absorb_words(&mut self, words: &[F128]) {
        self.sponge.absorb_words(words);
    }

    /// Appends what [`Machine::read_words`](crate::Machine::read_words) takes, without absorbing it.
    pub fn append(&mut self, bytes: &[u8]) {
        self.proof.extend_from_slice(bytes);
    }

    /// Sends the smallest nonce that shows `bits` of work, so that threads do not change the proof.
    /// This takes about `2^bits` hashes. No work needs no nonce.
    ///
    /// # Panics
    /// If no nonce shows that much work, which is so past 64 bits.
    pub fn grind(&mut self, hasher: Hasher, bits: u32) {
        assert!(bits <= 64, "work that a nonce can show");
        if bits == 0 || !self.is_binding {
            return;
        }
        let nonce = match &self.sponge.state {
            State::One(state) => {
                let seed = state.grinding_seed();
                least_nonce(bits, |nonces| hasher.grind(&seed, bits, nonces))
            }
            State::Two(chain) => {
                let (key, words) = chain.last_step();
                let (key, words) = (bytemuck::cast(key), bytemuck::cast_slice(words));
                least_nonce(bits, |nonces| grind_keyed(hasher.backend(), &key, words, bits, nonces))
            }
        };
        self.send_nonce(nonce);
        self.sponge.grinding = bits;
    }

    /// The bits of work that `nonce` would show if it were sent now.
    pub fn work(&self, hash: HashKind, nonce: u64) -> u32 {
        let nonce = &u128::from(nonce).to_le_bytes()[..self.sponge.nonce_bytes()];
        self.sponge.state.clone().absorb_nonce(hash, nonce)
    }

    /// Sends `nonce` whatever it shows, as a prover that cheats on purpose would.
    pub fn send_nonce(&mut self, nonce: u64) {
        self.send_bytes(&u128::from(nonce).to_le_bytes()[..self.sponge.nonce_bytes()]);
    }

    /// The proof so far.
    pub fn bytes(&self) -> &[u8] {
        &self.proof
    }

    /// The proof.
    pub fn finish(self) -> Vec<u8> {
        self.proof
    }
}

impl Sender for Writer {
    fn send_hidden(&mut self, values: &[F128]) {
        self.send(values);
    }

    fn multiply(&mut self, _: F128, _: F128) {}

    fn send_slices(&mut self, values: &[F128], _: &[F128]) -> Vec<F128> {
        self.send(values);
        values.to_vec()
    }

    fn draw(&mut self, round: &Round, len: usize) -> Vec<F128> {
        self.grind(Hasher::new(HashKind::Blake3, self.backend), round.grinding());
        self.point(round.name(), len)
    }
}

/// The least nonce that `search` finds, with every thread at work.
fn least_nonce(bits: u32, search: impl Fn(Range<u64>) -> Option<u64> + Sync) -> u64 {
    let threads = rayon::current_num_threads();
    // A wave tries about an eighth of the expected work, so little is wasted past the answer.
    let batch = ((1u64 << bits.min(40)) / (8 * threads as u64)).max(1 << 11);
    let wave = |first: u64| {
        (0..threads).into_par_iter().find_map_first(|task| {
            let start = first + task as u64 * batch;
            search(start..start + batch)
        })
    };
    let nonce = (0..u64::MAX).step_by(threads * batch as usize).find_map(wave);
    nonce.expect("a difficulty that 2^64 tries can meet")
}
