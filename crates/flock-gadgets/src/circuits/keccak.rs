//! The permutation Keccak-f\[1600\] (FIPS 202).
//!
//! The inputs `state` and the outputs `next` are each 200 bytes, with lane `x + 5y` little-endian.

use std::array;
use std::sync::LazyLock;

use flock_r1cs::{Builder, Circuit, Wire, Word};

use super::{join, split};

type Lane = Word<64>;

/// One permutation.
pub fn circuit() -> &'static Circuit {
    static CIRCUIT: LazyLock<Circuit> = LazyLock::new(|| {
        let mut builder = Builder::new(1600);
        let state = builder.named_inputs("state", 0);
        let next = permute(&mut builder, &state);
        builder.named_output("next", next);
        builder.build().expect("Keccak is within the limits")
    });
    &CIRCUIT
}

/// Adds the gates of one permutation, and returns the next state. Wires are in port order.
pub fn permute(builder: &mut Builder, state: &[Wire; 1600]) -> [Wire; 1600] {
    let lanes = round_constants()
        .into_iter()
        .fold(split(state), |lanes, constant| round(builder, &lanes, constant));
    join(&lanes)
}

fn round(builder: &mut Builder, lanes: &[Lane; 25], constant: u64) -> [Lane; 25] {
    let parity: [Lane; 5] =
        array::from_fn(|x| builder.xor_words(&[0, 5, 10, 15, 20].map(|row| lanes[row + x])));
    let theta: [Lane; 5] = array::from_fn(|x| {
        builder.xor_words(&[parity[(x + 4) % 5], parity[(x + 1) % 5].rotate_left(1)])
    });
    let (mut next, rho) = (*lanes, rotations());
    // Finishing one row before starting the next keeps few wires live.
    for y in 0..5 {
        let row: [Lane; 5] = array::from_fn(|x| {
            let from = (x + 3 * y) % 5 + 5 * x;
            builder.xor_words(&[lanes[from], theta[from % 5]]).rotate_left(rho[from])
        });
        for x in 0..5 {
            next[x + 5 * y] = builder.bitwise([0, 1, 2].map(|i| row[(x + i) % 5]), chi);
        }
    }
    next[0] = builder.xor_words(&[next[0], Lane::constant(constant)]);
    next
}

fn chi(builder: &mut Builder, [a, b, c]: [Wire; 3]) -> Wire {
    let not_b = builder.not(b);
    let product = builder.and(not_b, c);
    builder.xor(product, a)
}

/// The step ρ: triangular numbers along the orbit of lane (1, 0) under π.
fn rotations() -> [usize; 25] {
    let (mut by, mut x, mut y) = ([0; 25], 1, 0);
    for t in 1..25 {
        by[x + 5 * y] = t * (t + 1) / 2;
        (x, y) = (y, (2 * x + 3 * y) % 5);
    }
    by
}

/// The step ι: seven bits a round from the shift register x^8 + x^6 + x^5 + x^4 + 1.
fn round_constants() -> [u64; 24] {
    let mut register = 1u8;
    array::from_fn(|_| {
        (0..7).fold(0, |constant, j| {
            let bit = u64::from(register & 1);
            register = (register << 1) ^ ((register >> 7) * 0x71);
            constant | bit << ((1 << j) - 1)
        })
    })
}
