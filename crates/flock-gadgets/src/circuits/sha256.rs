//! The SHA-256 compression function (FIPS 180-4).
//!
//! | Ports | Bytes | Name | Contents |
//! |---|---|---|---|
//! | Inputs | 0..32 | `state` | The state, in the byte order of a digest |
//! | Inputs | 32..96 | `block` | The message block |
//! | Outputs | 0..32 | `next` | The next state, which after the last block is the digest |

use std::array;
use std::sync::LazyLock;

use flock_r1cs::{Builder, Circuit, Wire, Word};

use super::{join, split};
pub use crate::hashes::sha256::{padding, resume};

/// The first state of every message.
pub const IV: [u8; 32] = {
    let mut bytes = [0; 32];
    let mut i = 0;
    while i < 32 {
        bytes[i] = IV_WORDS[i / 4].to_be_bytes()[i % 4];
        i += 1;
    }
    bytes
};

/// The first state as words, which BLAKE3 shares.
pub const IV_WORDS: [u32; 8] = roots_of_primes(2);
/// What each round adds.
pub const ROUND_CONSTANTS: [u32; 64] = roots_of_primes(3);

/// The first 32 bits after the point in the roots of the first primes.
const fn roots_of_primes<const N: usize>(degree: u32) -> [u32; N] {
    let (mut roots, mut found, mut number) = ([0; N], 0, 2u128);
    while found < N {
        let mut divisor = 2;
        while !number.is_multiple_of(divisor) {
            divisor += 1;
        }
        if divisor == number {
            let (mut root, mut bit) = (0u128, 1 << 40);
            while bit != 0 {
                if (root + bit).pow(degree) < number << (32 * degree) {
                    root += bit;
                }
                bit /= 2;
            }
            (roots[found], found) = (root as u32, found + 1);
        }
        number += 1;
    }
    roots
}

/// One compression.
pub fn circuit() -> &'static Circuit {
    static CIRCUIT: LazyLock<Circuit> = LazyLock::new(|| {
        let mut builder = Builder::new(768);
        let (state, block) = (builder.named_inputs("state", 0), builder.named_inputs("block", 256));
        let next = compress(&mut builder, &state, &block);
        builder.named_output("next", next);
        builder.build().expect("SHA-256 is within the limits")
    });
    &CIRCUIT
}

/// Adds the gates of one compression, and returns the next state. Wires are in port order.
pub fn compress(builder: &mut Builder, state: &[Wire; 256], block: &[Wire; 512]) -> [Wire; 256] {
    let state: [Word; 8] = split(state).map(Word::swap_bytes);
    let mut schedule: [Word; 16] = split(block).map(Word::swap_bytes);
    let mut working = state;
    for (t, constant) in ROUND_CONSTANTS.into_iter().enumerate() {
        if t >= 16 {
            let [w16, w15, w7, w2] = [16, 15, 7, 2].map(|ago| schedule[(t - ago) % 16]);
            let s0 = [w15.rotate_right(7), w15.rotate_right(18), w15.shift_right(3)];
            let s1 = [w2.rotate_right(17), w2.rotate_right(19), w2.shift_right(10)];
            let (s0, s1) = (builder.xor_words(&s0), builder.xor_words(&s1));
            schedule[t % 16] = builder.sum(&[w16, s0, w7, s1]);
        }
        working = round(builder, working, schedule[t % 16], Word::constant(constant.into()));
    }
    let next: [Word; 8] = builder.sums(array::from_fn(|i| [state[i], working[i]]));
    join(&next.map(Word::swap_bytes))
}

fn round(builder: &mut Builder, working: [Word; 8], message: Word, constant: Word) -> [Word; 8] {
    let [a, b, c, d, e, f, g, h] = working;
    let sigma1 = builder.xor_words(&[6, 11, 25].map(|by| e.rotate_right(by)));
    let choice = builder.bitwise([e, f, g], |builder, [e, f, g]| builder.select(e, f, g));
    let t1 = builder.sum(&[h, message, sigma1, choice, constant]);
    let sigma0 = builder.xor_words(&[2, 13, 22].map(|by| a.rotate_right(by)));
    let majority = builder.bitwise([a, b, c], |builder, [a, b, c]| builder.majority(a, b, c));
    let [next_a, next_e] = builder.sums([&[sigma0, majority, t1][..], &[d, t1]]);
    [next_a, a, b, c, next_e, e, f, g]
}
