//! The prover's side.

use flock_field::F128;
use flock_hash::{Digest, Hasher};
use rayon::prelude::*;

use crate::Challenger;
use crate::sponge::Sponge;

/// Writes a proof. Each call is one message, which a [`Reader`](crate::Reader) must take in one call.
#[derive(Clone, Debug)]
pub struct Writer {
    sponge: Sponge,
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
    /// Starts a proof for the protocol named `domain`.
    pub fn new(domain: &[u8]) -> Self {
        Self { sponge: Sponge::new(domain), proof: Vec::new() }
    }

    /// Appends and absorbs a message.
    pub fn send_bytes(&mut self, message: &[u8]) {
        self.sponge.absorb(message);
        self.proof.extend_from_slice(message);
    }

    /// Appends and absorbs a message of field elements.
    pub fn send(&mut self, message: &[F128]) {
        self.send_bytes(bytemuck::cast_slice(message));
    }

    /// Sends the smallest nonce that shows `bits` of work, so that threads do not change the proof.
    /// This takes about `2^bits` hashes. No work needs no nonce.
    ///
    /// # Panics
    /// If no nonce shows that much work, which is so past 64 bits.
    pub fn grind(&mut self, hasher: Hasher, bits: u32) {
        assert!(bits <= 64, "work that a nonce can show");
        if bits == 0 {
            return;
        }
        let (seed, threads) = (self.grinding_seed(), rayon::current_num_threads());
        // A wave tries about an eighth of the expected work, so little is wasted past the answer.
        let batch = ((1u64 << bits.min(40)) / (8 * threads as u64)).max(1 << 11);
        let wave = |first: u64| {
            (0..threads).into_par_iter().find_map_first(|task| {
                let start = first + task as u64 * batch;
                hasher.grind(&seed, bits, start..start + batch)
            })
        };
        let nonce = (0..u64::MAX).step_by(threads * batch as usize).find_map(wave);
        self.send_bytes(&nonce.expect("a difficulty that 2^64 tries can meet").to_le_bytes());
        self.sponge.grinding = bits;
    }

    /// What a nonce sent now would be hashed with.
    #[doc(hidden)]
    pub fn grinding_seed(&self) -> Digest {
        self.sponge.grinding_seed()
    }

    /// The proof.
    pub fn finish(self) -> Vec<u8> {
        self.proof
    }
}
