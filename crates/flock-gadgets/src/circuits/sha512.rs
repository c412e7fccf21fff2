//! The SHA-512 compression function (FIPS 180-4).
//!
//! | Ports | Bytes | Name | Contents |
//! |---|---|---|---|
//! | Inputs | 0..64 | `state` | The state, in the byte order of a digest |
//! | Inputs | 64..192 | `block` | The message block |
//! | Outputs | 0..64 | `next` | The next state, which after the last block is the digest |
//!
//! ```
//! use flock_gadgets::{native, sha512};
//! use sha2::{Digest, Sha512};
//!
//! let record = [&sha512::IV[..], b"abc", &sha512::padding(3)].concat();
//! assert_eq!(sha512::circuit().evaluate(&record), Sha512::digest(b"abc")[..]);
//! assert_eq!(native::sha512(&record), Sha512::digest(b"abc")[..]);
//! ```

use std::sync::LazyLock;

use flock_r1cs::{Builder, Circuit, Wire};

use super::sha2::{self, Turns, roots_of_primes};
use super::{join, split};

/// The first state of every message.
pub const IV: [u8; 64] = {
    let (words, mut bytes, mut i) = (roots_of_primes::<8>(2), [0; 64], 0);
    while i < 64 {
        bytes[i] = words[i / 8].to_be_bytes()[i % 8];
        i += 1;
    }
    bytes
};

const ROUND_CONSTANTS: [u64; 80] = roots_of_primes(3);
const TURNS: Turns =
    Turns { schedule: [[1, 8, 7], [19, 61, 6]], round: [[28, 34, 39], [14, 18, 41]] };

/// What follows a message of `length` bytes, to the end of its last block.
pub fn padding(length: u64) -> Vec<u8> {
    let zeros = vec![0; (239 - length % 128) as usize % 128];
    [&[0x80], &zeros[..], &(8 * u128::from(length)).to_be_bytes()].concat()
}

/// One compression.
pub fn circuit() -> &'static Circuit {
    static CIRCUIT: LazyLock<Circuit> = LazyLock::new(|| {
        let mut builder = Builder::new(1536);
        let (state, block) = (builder.named_inputs("state", 0), builder.named_inputs("block", 512));
        let next = compress(&mut builder, &state, &block);
        builder.named_output("next", next);
        builder.build().expect("SHA-512 is within the limits")
    });
    &CIRCUIT
}

/// Adds the gates of one compression, and returns the next state. Wires are in port order.
pub fn compress(builder: &mut Builder, state: &[Wire; 512], block: &[Wire; 1024]) -> [Wire; 512] {
    join(&sha2::compress::<64>(builder, (split(state), split(block)), &ROUND_CONSTANTS, &TURNS))
}
