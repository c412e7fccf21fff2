//! SHA-256: constants and padding, over either of two kinds of compressor.

mod sliced;
#[cfg(any(target_arch = "x86_64", target_arch = "aarch64"))]
mod streams;

use flock_field::{Block, Line};
pub(crate) use sliced::Sliced;
#[cfg(any(target_arch = "x86_64", target_arch = "aarch64"))]
pub(crate) use streams::Streams;

use crate::{
    Digest,
    engine::Engine,
    prefetch::Ahead,
    sieve::Sieve,
    words::{BATCH, Words, ZERO_BLOCK},
};

/// The first state, which BLAKE3 shares.
pub(crate) const IV: [u32; 8] = [
    0x6a09e667, 0xbb67ae85, 0x3c6ef372, 0xa54ff53a, 0x510e527f, 0x9b05688c, 0x1f83d9ab, 0x5be0cd19,
];

/// The round constants.
const K: [u32; 64] = [
    0x428a2f98, 0x71374491, 0xb5c0fbcf, 0xe9b5dba5, 0x3956c25b, 0x59f111f1, 0x923f82a4, 0xab1c5ed5,
    0xd807aa98, 0x12835b01, 0x243185be, 0x550c7dc3, 0x72be5d74, 0x80deb1fe, 0x9bdc06a7, 0xc19bf174,
    0xe49b69c1, 0xefbe4786, 0x0fc19dc6, 0x240ca1cc, 0x2de92c6f, 0x4a7484aa, 0x5cb0a9dc, 0x76f988da,
    0x983e5152, 0xa831c66d, 0xb00327c8, 0xbf597fc7, 0xc6e00bf3, 0xd5a79147, 0x06ca6351, 0x14292967,
    0x27b70a85, 0x2e1b2138, 0x4d2c6dfc, 0x53380d13, 0x650a7354, 0x766a0abb, 0x81c2c92e, 0x92722c85,
    0xa2bfe8a1, 0xa81a664b, 0xc24b8b70, 0xc76c51a3, 0xd192e819, 0xd6990624, 0xf40e3585, 0x106aa070,
    0x19a4c116, 0x1e376c08, 0x2748774c, 0x34b0bcb5, 0x391c0cb3, 0x4ed8aa4a, 0x5b9cca4f, 0x682e6ff3,
    0x748f82ee, 0x78a5636f, 0x84c87814, 0x8cc70208, 0x90befffa, 0xa4506ceb, 0xbef9a3f7, 0xc67178f2,
];

/// The word that follows a message.
const END_MARK: u32 = 1 << 31;

/// Message words plus round constants, for the block of padding that follows a message whose length
/// is a multiple of 64 bytes.
const fn padding_addends(bits: u64) -> [u32; 64] {
    let mut w = [0; 64];
    (w[0], w[14], w[15]) = (END_MARK, (bits >> 32) as u32, bits as u32);
    let mut addends = K;
    let mut t = 0;
    while t < 64 {
        if t >= 16 {
            let (x, y) = (w[t - 15], w[t - 2]);
            let early = x.rotate_right(7) ^ x.rotate_right(18) ^ (x >> 3);
            let late = y.rotate_right(17) ^ y.rotate_right(19) ^ (y >> 10);
            w[t] = w[t - 16].wrapping_add(early).wrapping_add(w[t - 7]).wrapping_add(late);
        }
        addends[t] = addends[t].wrapping_add(w[t]);
        t += 1;
    }
    addends
}

/// [`padding_addends`] for the usual lengths: entry `i` follows `i + 1` compressions.
static PADDING: [[u32; 64]; 16] = {
    let mut table = [[0; 64]; 16];
    let mut i = 0;
    while i < table.len() {
        table[i] = padding_addends(512 * (i as u64 + 1));
        i += 1;
    }
    table
};

/// The padded message of a grinding attempt, with zero for the nonce's low half in word 8.
#[inline(always)]
fn attempt(seed: &Digest, sieve: &Sieve) -> [u32; 16] {
    let mut words = [0; 16];
    for i in 0..8 {
        words[i] = u32::from_be_bytes(seed.as_chunks().0[i]);
    }
    (words[9], words[10], words[15]) = (sieve.high.swap_bytes(), END_MARK, 8 * 40);
    words
}

/// Compresses a batch. How it arranges messages and states within [`Words`] is its own affair.
pub(crate) trait Compressor: Copy {
    const INITIAL: Words<8>;

    fn load_columns(self, blocks: [&Block; 4], message: &mut Words<16>);
    fn load_rows(self, rows: &[[u8; 64]; BATCH], message: &mut Words<16>);
    fn compress(self, state: &mut Words<8>, message: &Words<16>, ahead: Ahead);
    /// Compresses the same block into every state, given its words plus the round constants.
    fn compress_shared(self, state: &mut Words<8>, addends: &[u32; 64]);
    fn store_digests(self, state: &Words<8>, out: &mut [Digest; BATCH]);
    fn sieve(self, seed: &Digest, sieve: Sieve) -> Option<u32>;
}

pub(crate) struct Sha256<C>(pub(crate) C);

impl<C: Compressor> Engine for Sha256<C> {
    fn columns(&self, blocks: &[&Block], out: &mut [Digest; BATCH]) {
        let (mut state, mut message) = (C::INITIAL, Words::ZERO);
        let (whole, rest) = blocks.as_chunks::<4>();
        for (step, &four) in whole.iter().enumerate() {
            self.0.load_columns(four, &mut message);
            self.0.compress(&mut state, &message, Ahead::of_columns(blocks, 4 * step));
        }
        let bits = 128 * blocks.len() as u64;
        if rest.is_empty() {
            match PADDING.get(whole.len() - 1) {
                Some(addends) => self.0.compress_shared(&mut state, addends),
                None => self.0.compress_shared(&mut state, &padding_addends(bits)),
            }
        } else {
            // At least 16 bytes are free, which is room for the mark and the length.
            let mut padding = [ZERO_BLOCK; 2];
            padding[usize::from(rest.len() == 3)].0[0] = Line([0x80; 64]);
            for (line, byte) in padding[1].0[8..].iter_mut().zip(bits.to_be_bytes()) {
                *line = Line([byte; 64]);
            }
            let mut four = [&ZERO_BLOCK, &ZERO_BLOCK, &ZERO_BLOCK, &padding[1]];
            four[..rest.len()].copy_from_slice(rest);
            if rest.len() < 3 {
                four[rest.len()] = &padding[0];
            }
            self.0.load_columns(four, &mut message);
            self.0.compress(&mut state, &message, Ahead::of_columns(blocks, 4 * whole.len()));
        }
        self.0.store_digests(&state, out);
    }

    fn rows(&self, rows: &[[u8; 64]; BATCH], out: &mut [Digest; BATCH]) {
        let (mut state, mut message) = (C::INITIAL, Words::ZERO);
        self.0.load_rows(rows, &mut message);
        self.0.compress(&mut state, &message, Ahead::after(rows));
        self.0.compress_shared(&mut state, &PADDING[0]);
        self.0.store_digests(&state, out);
    }

    fn sieve(&self, seed: &Digest, sieve: Sieve) -> Option<u32> {
        self.0.sieve(seed, sieve)
    }
}
