//! The BLAKE3 compression function, with its output cut to a chaining value.
//!
//! | Ports | Bytes | Name | Contents |
//! |---|---|---|---|
//! | Inputs | 0..32 | `state` | The chaining value |
//! | Inputs | 32..96 | `block` | The message block |
//! | Inputs | 96..112 | `tweak` | The counter (8 bytes), the block's length (4) and the flags (4), little-endian |
//! | Outputs | 0..32 | `next` | The next chaining value, which at the root is the digest |

use std::array;
use std::sync::LazyLock;

use flock_r1cs::{Builder, Circuit, Wire, Word};

use super::sha256::IV_WORDS;
use super::{join, split};

/// The first chaining value of every chunk and parent in the unkeyed hash.
pub const IV: [u8; 32] = {
    let mut bytes = [0; 32];
    let mut i = 0;
    while i < 32 {
        bytes[i] = IV_WORDS[i / 4].to_le_bytes()[i % 4];
        i += 1;
    }
    bytes
};

/// Where each message word of a round was in the round before.
pub(crate) const PERMUTATION: [usize; 16] = [2, 6, 3, 10, 7, 0, 4, 13, 1, 11, 12, 5, 9, 14, 15, 8];

/// One compression.
pub fn circuit() -> &'static Circuit {
    static CIRCUIT: LazyLock<Circuit> = LazyLock::new(|| {
        let mut builder = Builder::new(896);
        let (value, block) = (builder.named_inputs("state", 0), builder.named_inputs("block", 256));
        let tweak = builder.named_inputs("tweak", 768);
        let next = compress(&mut builder, &value, &block, &tweak);
        builder.named_output("next", next);
        builder.build().expect("BLAKE3 is within the limits")
    });
    &CIRCUIT
}

/// Adds the gates of one compression, and returns the next chaining value. Wires are in port
/// order, and `tweak` is the counter, the length and the flags.
pub fn compress(
    builder: &mut Builder,
    chaining_value: &[Wire; 256],
    block: &[Wire; 512],
    tweak: &[Wire; 128],
) -> [Wire; 256] {
    let iv = array::from_fn(|i| Word::constant(IV_WORDS[i].into()));
    let mut rows = [split(chaining_value), split(&chaining_value[128..]), iv, split(tweak)];
    let mut message: [Word; 16] = split(block);
    for _ in 0..7 {
        mix_columns(builder, &mut rows, &message[..8]);
        // Turning row i by i places makes columns of the diagonals.
        (1..4).for_each(|i| rows[i].rotate_left(i));
        mix_columns(builder, &mut rows, &message[8..]);
        (1..4).for_each(|i| rows[i].rotate_right(i));
        message = PERMUTATION.map(|from| message[from]);
    }
    let state = rows.as_flattened();
    join(&array::from_fn::<_, 8, _>(|i| builder.xor_words(&[state[i], state[i + 8]])))
}

/// The function G on all four columns, side by side.
fn mix_columns(builder: &mut Builder, [a, b, c, d]: &mut [[Word; 4]; 4], message: &[Word]) {
    for (half, (d_turn, b_turn)) in [(16, 12), (8, 7)].into_iter().enumerate() {
        *a = builder.sums(array::from_fn(|i| [a[i], message[2 * i + half], b[i]]));
        *d = array::from_fn(|i| builder.xor_words(&[d[i], a[i]]).rotate_right(d_turn));
        *c = builder.sums(array::from_fn(|i| [c[i], d[i]]));
        *b = array::from_fn(|i| builder.xor_words(&[b[i], c[i]]).rotate_right(b_turn));
    }
}
