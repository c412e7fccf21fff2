//! The baseline for the prover's overhead: one evaluation at a time, without hash instructions.

use std::array;
use std::hint::black_box;
use std::time::Instant;

use flock_circuits::sha256::{IV_WORDS as IV, ROUND_CONSTANTS};

use super::Hash;
use crate::units;

/// The best of five timings of `count` evaluations on this thread.
pub(super) fn seconds(hash: Hash, count: u64) -> f64 {
    let block: [u32; 16] = array::from_fn(|_| fastrand::u32(..));
    let mut lanes = array::from_fn(|_| fastrand::u64(..));
    let time = |evaluate: &mut dyn FnMut()| {
        units::best(&[(); 5].map(|()| {
            let start = Instant::now();
            (0..count).for_each(|_| evaluate());
            start.elapsed().as_secs_f64()
        }))
    };
    // Hiding every input and result keeps the compiler from sharing work between evaluations.
    match hash {
        Hash::Sha256 => time(&mut || _ = black_box(sha256(black_box(&IV), black_box(&block)))),
        Hash::Blake3 => time(&mut || {
            black_box(blake3(black_box(&IV), black_box(&block), black_box(&[0, 0, 64, 0])));
        }),
        Hash::KeccakF => time(&mut || tiny_keccak::keccakf(black_box(&mut lanes))),
    }
}

/// Repeats `$body` for each value of `$i`, so that every index is a constant.
macro_rules! unroll {
    ($i:ident in [$($value:literal)+] $body:block) => { $({ const $i: usize = $value; $body })+ };
}

fn sha256(state: &[u32; 8], block: &[u32; 16]) -> [u32; 8] {
    let turns = |x: u32, [p, q]: [u32; 2]| x.rotate_right(p) ^ x.rotate_right(q);
    let (mut working, mut w) = (*state, *block);
    for (pass, constants) in ROUND_CONSTANTS.as_chunks::<16>().0.iter().enumerate() {
        unroll!(I in [0 1 2 3 4 5 6 7 8 9 10 11 12 13 14 15] {
            if pass > 0 {
                let (x, y) = (w[(I + 1) % 16], w[(I + 14) % 16]);
                let (x, y) = (turns(x, [7, 18]) ^ (x >> 3), turns(y, [17, 19]) ^ (y >> 10));
                w[I] = sum([w[I], x, w[(I + 9) % 16], y]);
            }
            let [a, b, c, d, e, f, g, h] = working;
            let (choice, majority) = (g ^ (e & (f ^ g)), b ^ ((a ^ b) & (b ^ c)));
            let t = sum([h, constants[I], w[I], choice, turns(e, [6, 11]) ^ e.rotate_right(25)]);
            let u = sum([t, majority, turns(a, [2, 13]) ^ a.rotate_right(22)]);
            working = [u, a, b, c, sum([d, t]), e, f, g];
        });
    }
    array::from_fn(|i| sum([state[i], working[i]]))
}

/// `tweak` is the two words of the counter, the block's length and the flags.
fn blake3(state: &[u32; 8], block: &[u32; 16], tweak: &[u32; 4]) -> [u32; 8] {
    /// Which word of the block is at `position` in `round`.
    const fn source(round: usize, position: usize) -> usize {
        const SHUFFLE: [usize; 16] = [2, 6, 3, 10, 7, 0, 4, 13, 1, 11, 12, 5, 9, 14, 15, 8];
        if round == 0 { position } else { source(round - 1, SHUFFLE[position]) }
    }
    let row = |words: &[u32]| [words[0], words[1], words[2], words[3]];
    let (mut a, mut b, mut c, mut d) = (row(state), row(&state[4..]), row(&IV), *tweak);
    unroll!(ROUND in [0 1 2 3 4 5 6] {
        // The four columns take their first words and then their second, and then the diagonals do.
        unroll!(STEP in [0 1 2 3] {
            let (slant, [d_turn, b_turn]) = (STEP / 2, [[16, 12], [8, 7]][STEP % 2]);
            unroll!(I in [0 1 2 3] {
                let word = block[const { source(ROUND, 8 * (STEP / 2) + 2 * I + STEP % 2) }];
                let (j, k, l) = ((I + slant) % 4, (I + 2 * slant) % 4, (I + 3 * slant) % 4);
                a[I] = sum([a[I], word, b[j]]);
                d[l] = (d[l] ^ a[I]).rotate_right(d_turn);
                c[k] = sum([c[k], d[l]]);
                b[j] = (b[j] ^ c[k]).rotate_right(b_turn);
            });
        });
    });
    array::from_fn(|i| if i < 4 { a[i] ^ c[i] } else { b[i - 4] ^ d[i - 4] })
}

#[inline(always)]
fn sum<const N: usize>(terms: [u32; N]) -> u32 {
    terms.into_iter().fold(0, u32::wrapping_add)
}

#[cfg(test)]
mod tests {
    use sha2::Digest;

    use super::*;

    #[test]
    fn sha256_matches_the_crate() {
        let block: [u32; 16] = array::from_fn(|i| 0x9e37_79b9_u32.wrapping_mul(i as u32 + 1));
        let mut padding = [0; 16];
        (padding[0], padding[15]) = (1 << 31, 512);
        let digest = sha256(&sha256(&IV, &block), &padding).map(u32::to_be_bytes);
        let expected = sha2::Sha256::digest(block.map(u32::to_be_bytes).as_flattened());
        assert_eq!(digest.as_flattened(), &expected[..]);
    }

    #[test]
    fn blake3_matches_the_crate() {
        let (chunk_start, chunk_end, root) = (1, 2, 8);
        let block: [u32; 16] = array::from_fn(|i| 0x9e37_79b9_u32.wrapping_mul(i as u32 + 1));
        let middle = blake3(&IV, &block, &[0, 0, 64, chunk_start]);
        let digest = blake3(&middle, &block, &[0, 0, 64, chunk_end | root]).map(u32::to_le_bytes);
        let expected = ::blake3::hash(&block.map(u32::to_le_bytes).as_flattened().repeat(2));
        assert_eq!(digest.as_flattened(), expected.as_bytes());
    }
}
