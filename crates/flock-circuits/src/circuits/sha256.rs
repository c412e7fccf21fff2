//! The SHA-256 compression function (FIPS 180-4).
//!
//! | Ports | Bytes | Contents |
//! |---|---|---|
//! | Inputs | 0..32 | The state, in the byte order of a digest |
//! | Inputs | 32..96 | The message block |
//! | Outputs | 0..32 | The next state, which after the last block is the digest |

use std::array;
use std::sync::LazyLock;

use flock_r1cs::{Builder, Circuit, Wire, Word};

use super::{join, split};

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

pub(crate) const IV_WORDS: [u32; 8] = [
    0x6a09e667, 0xbb67ae85, 0x3c6ef372, 0xa54ff53a, 0x510e527f, 0x9b05688c, 0x1f83d9ab, 0x5be0cd19,
];

const ROUND_CONSTANTS: [u32; 64] = [
    0x428a2f98, 0x71374491, 0xb5c0fbcf, 0xe9b5dba5, 0x3956c25b, 0x59f111f1, 0x923f82a4, 0xab1c5ed5,
    0xd807aa98, 0x12835b01, 0x243185be, 0x550c7dc3, 0x72be5d74, 0x80deb1fe, 0x9bdc06a7, 0xc19bf174,
    0xe49b69c1, 0xefbe4786, 0x0fc19dc6, 0x240ca1cc, 0x2de92c6f, 0x4a7484aa, 0x5cb0a9dc, 0x76f988da,
    0x983e5152, 0xa831c66d, 0xb00327c8, 0xbf597fc7, 0xc6e00bf3, 0xd5a79147, 0x06ca6351, 0x14292967,
    0x27b70a85, 0x2e1b2138, 0x4d2c6dfc, 0x53380d13, 0x650a7354, 0x766a0abb, 0x81c2c92e, 0x92722c85,
    0xa2bfe8a1, 0xa81a664b, 0xc24b8b70, 0xc76c51a3, 0xd192e819, 0xd6990624, 0xf40e3585, 0x106aa070,
    0x19a4c116, 0x1e376c08, 0x2748774c, 0x34b0bcb5, 0x391c0cb3, 0x4ed8aa4a, 0x5b9cca4f, 0x682e6ff3,
    0x748f82ee, 0x78a5636f, 0x84c87814, 0x8cc70208, 0x90befffa, 0xa4506ceb, 0xbef9a3f7, 0xc67178f2,
];

/// One compression.
pub fn circuit() -> &'static Circuit {
    static CIRCUIT: LazyLock<Circuit> = LazyLock::new(|| {
        let mut builder = Builder::new(768);
        let (state, block) = (builder.inputs(0), builder.inputs(256));
        let next = compress(&mut builder, &state, &block);
        builder.output(next);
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
