//! The SHA-256 compression function (FIPS 180-4).
//!
//! | Ports | Bytes | Name | Contents |
//! |---|---|---|---|
//! | Inputs | 0..32 | `state` | The state, in the byte order of a digest |
//! | Inputs | 32..96 | `block` | The message block |
//! | Outputs | 0..32 | `next` | The next state, which after the last block is the digest |

use std::sync::LazyLock;

use flock_r1cs::{Builder, Circuit, Wire};

use super::sha2::{self, Turns, roots_of_primes};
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
pub const IV_WORDS: [u32; 8] = high_halves(roots_of_primes(2));
/// What each round adds.
pub const ROUND_CONSTANTS: [u32; 64] = high_halves(roots_of_primes(3));
const TURNS: Turns =
    Turns { schedule: [[7, 18, 3], [17, 19, 10]], round: [[2, 13, 22], [6, 11, 25]] };

const fn high_halves<const N: usize>(words: [u64; N]) -> [u32; N] {
    let (mut halves, mut i) = ([0; N], 0);
    while i < N {
        (halves[i], i) = ((words[i] >> 32) as u32, i + 1);
    }
    halves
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
    let constants = ROUND_CONSTANTS.map(u64::from);
    join(&sha2::compress::<32>(builder, (split(state), split(block)), &constants, &TURNS))
}
