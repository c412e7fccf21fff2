//! What each hash provides on each instruction set.

use flock_field::Block;

use crate::{Digest, sieve::Sieve, words::BATCH};

/// One hash on one instruction set.
pub(crate) trait Engine {
    /// Hashes byte-sliced messages. `blocks` is not empty.
    fn columns(&self, blocks: &[&Block], out: &mut [Digest; BATCH]);
    /// Hashes messages of 64 bytes.
    fn rows(&self, rows: &[[u8; 64]; BATCH], out: &mut [Digest; BATCH]);
    /// The low half of the first nonce that passes, when its 8 bytes are hashed after `seed`.
    fn sieve(&self, seed: &Digest, sieve: Sieve) -> Option<u32>;
}

/// A hash with a keyed mode.
pub(crate) trait KeyedEngine: Engine {
    /// The low half of the first nonce that passes, when it is hashed under `key` as 16 bytes that
    /// follow `prefix`. The prefix has at most three items.
    fn sieve_keyed(&self, key: &Digest, prefix: &[[u8; 16]], sieve: Sieve) -> Option<u32>;
}
