//! The search for the smallest nonce that shows some work.

use std::ops::Range;

use flock_field::Backend;

use crate::{Digest, HashKind, engine::Engine, kind::work_of, select, sieve::Sieve};

/// The smallest of `nonces` for which the keyed BLAKE3 hash, under `key`, of `prefix` followed by
/// the nonce's 16 little-endian bytes shows `bits` of work.
///
/// The work is the number of trailing zeros in the digest's first 8 bytes, read as little-endian.
/// Each try is one compression.
///
/// # Panics
///
/// Unless the prefix has 0, 16, 32 or 48 bytes.
pub fn grind_keyed(
    backend: Backend,
    key: &Digest,
    prefix: &[u8],
    bits: u32,
    nonces: Range<u64>,
) -> Option<u64> {
    let (words, rest) = prefix.as_chunks();
    assert!(words.len() < 4 && rest.is_empty(), "a prefix of 0, 16, 32 or 48 bytes");
    let work = |nonce: u64| {
        let message = [prefix, &u128::from(nonce).to_le_bytes()].concat();
        work_of(blake3::keyed_hash(key, &message).as_bytes())
    };
    let engine = select::blake3(backend);
    search(bits, nonces, |sieve| engine.sieve_keyed(key, words, sieve), work)
}

/// The smallest of `nonces` with `bits` of work, where `engine` computes `kind`.
pub(crate) fn grind(
    engine: &dyn Engine,
    kind: HashKind,
    seed: &Digest,
    bits: u32,
    nonces: Range<u64>,
) -> Option<u64> {
    search(bits, nonces, |sieve| engine.sieve(seed, sieve), |nonce| kind.work(seed, nonce))
}

/// `sift` tests up to 32 bits of work, and `work` confirms any more.
fn search(
    bits: u32,
    mut nonces: Range<u64>,
    sift: impl Fn(Sieve) -> Option<u32>,
    work: impl Fn(u64) -> u32,
) -> Option<u64> {
    if bits > 64 {
        return None;
    }
    let mask = ((1_u64 << bits.min(32)) - 1) as u32;
    while !nonces.is_empty() {
        let last = (nonces.end - 1).min(nonces.start | u64::from(u32::MAX));
        let high = (nonces.start >> 32) as u32;
        let sieve = Sieve { high, first: nonces.start as u32, last: last as u32, mask };
        let candidate = sift(sieve).map(|low| u64::from(high) << 32 | u64::from(low));
        if candidate.is_some_and(|nonce| bits <= 32 || work(nonce) >= bits) {
            return candidate;
        }
        nonces.start = candidate.unwrap_or(last) + 1;
    }
    None
}
