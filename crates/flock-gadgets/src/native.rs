//! The built-in circuits' functions on input records, at native speed.
//!
//! Each panics if its `input` is shorter than a record.

use std::array;

use crate::circuits::blake3::PERMUTATION;
use crate::circuits::sha256::IV_WORDS;

/// The outputs of [`sha256::circuit`](crate::sha256::circuit) on the record at the start of `input`.
pub fn sha256(input: &[u8]) -> [u8; 32] {
    let mut state = words(input).map(u32::swap_bytes);
    sha2::block_api::compress256(&mut state, input[32..96].as_chunks().0);
    bytes(state.map(u32::swap_bytes))
}

/// The outputs of [`sha512::circuit`](crate::sha512::circuit) on the record at the start of `input`.
pub fn sha512(input: &[u8]) -> [u8; 64] {
    let words = input[..64].as_chunks().0;
    let mut state = array::from_fn(|i| u64::from_be_bytes(words[i]));
    sha2::block_api::compress512(&mut state, input[64..192].as_chunks().0);
    let mut output = [0; 64];
    output.copy_from_slice(state.map(u64::to_be_bytes).as_flattened());
    output
}

/// The outputs of [`keccak::circuit`](crate::keccak::circuit) on the record at the start of `input`.
pub fn keccak(input: &[u8]) -> [u8; 200] {
    let input = input[..200].as_chunks().0;
    let mut lanes = array::from_fn(|i| u64::from_le_bytes(input[i]));
    tiny_keccak::keccakf(&mut lanes);
    let mut output = [0; 200];
    output.copy_from_slice(lanes.map(u64::to_le_bytes).as_flattened());
    output
}

/// The outputs of [`blake3::circuit`](crate::blake3::circuit) on the record at the start of `input`.
///
/// The `blake3` crate has no stable way to see the chaining values inside a chunk.
pub fn blake3(input: &[u8]) -> [u8; 32] {
    /// The order of the message words in each round.
    const SCHEDULE: [[usize; 16]; 7] = {
        let mut schedule = [[0; 16]; 7];
        let mut n = 0;
        while n < 7 * 16 {
            let (round, i) = (n / 16, n % 16);
            schedule[round][i] = if round == 0 { i } else { schedule[round - 1][PERMUTATION[i]] };
            n += 1;
        }
        schedule
    };
    let mut state = [0; 16];
    state[..8].copy_from_slice(&words::<8>(input));
    state[8..12].copy_from_slice(&IV_WORDS[..4]);
    state[12..].copy_from_slice(&words::<4>(&input[96..]));
    let message: [u32; 16] = words(&input[32..]);
    for order in &SCHEDULE {
        let pair = |i: usize| [message[order[2 * i] % 16], message[order[2 * i + 1] % 16]];
        mix(&mut state, [0, 4, 8, 12], pair(0));
        mix(&mut state, [1, 5, 9, 13], pair(1));
        mix(&mut state, [2, 6, 10, 14], pair(2));
        mix(&mut state, [3, 7, 11, 15], pair(3));
        mix(&mut state, [0, 5, 10, 15], pair(4));
        mix(&mut state, [1, 6, 11, 12], pair(5));
        mix(&mut state, [2, 7, 8, 13], pair(6));
        mix(&mut state, [3, 4, 9, 14], pair(7));
    }
    bytes(array::from_fn(|i| state[i] ^ state[i + 8]))
}

/// BLAKE3's function G.
#[inline(always)]
fn mix(state: &mut [u32; 16], [a, b, c, d]: [usize; 4], message: [u32; 2]) {
    for (word, d_turn, b_turn) in [(message[0], 16, 12), (message[1], 8, 7)] {
        state[a] = state[a].wrapping_add(word).wrapping_add(state[b]);
        state[d] = (state[d] ^ state[a]).rotate_right(d_turn);
        state[c] = state[c].wrapping_add(state[d]);
        state[b] = (state[b] ^ state[c]).rotate_right(b_turn);
    }
}

fn words<const N: usize>(bytes: &[u8]) -> [u32; N] {
    let chunks = bytes[..4 * N].as_chunks().0;
    array::from_fn(|i| u32::from_le_bytes(chunks[i]))
}

fn bytes(words: [u32; 8]) -> [u8; 32] {
    let mut bytes = [0; 32];
    bytes.copy_from_slice(words.map(u32::to_le_bytes).as_flattened());
    bytes
}
