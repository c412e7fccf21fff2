//! Tables for multiplying bytes with nothing but 16-entry look-ups.

use super::nibbles::{self, Nibbles};
use crate::F8;

/// GF(2^8) as `GF(16) + α·GF(16)`, where products are three sums of 4-bit logarithms.
pub(super) struct Quadratic {
    pub(super) coordinates: [Nibbles; 2],
    /// Zero has a logarithm so large that any sum with it looks up zero.
    pub(super) log: u128,
    /// A power, times its share of the product in Karatsuba's formula.
    pub(super) exp: [u128; 3],
}

pub(super) static QUADRATIC: Quadratic = {
    const GENERATOR: F8 = F8::new(0xe1);
    const SHARES: [u8; 3] = [1 ^ 2, 4 ^ 2, 2];
    let mut powers = [F8::ONE; 15];
    let (mut exp, mut i) = ([[0u8; 16]; 3], 0);
    while i < 45 {
        if i % 15 > 0 {
            powers[i % 15] = powers[i % 15 - 1].product(GENERATOR);
        }
        exp[i / 15][i % 15] = powers[i % 15].product(F8::new(SHARES[i / 15])).bits();
        i += 1;
    }
    // A coordinate names an element of GF(16) in the basis of the first four powers.
    let (mut subfield, mut log, mut i) = ([0u8; 16], [0xf0u8; 16], 1usize);
    while i < 16 {
        subfield[i] = subfield[i & (i - 1)] ^ powers[i.trailing_zeros() as usize].bits();
        log[i] = 0;
        while powers[log[i] as usize].bits() != subfield[i] {
            log[i] += 1;
        }
        i += 1;
    }
    let (mut columns, mut i) = ([0u64; 2], 0);
    while i < 256 {
        let element = subfield[i % 16] ^ F8::new(subfield[i / 16]).product(F8::ALPHA).bits();
        if element.is_power_of_two() {
            columns[0] |= (i as u64 % 16) << (8 * element.ilog2());
            columns[1] |= (i as u64 / 16) << (8 * element.ilog2());
        }
        i += 1;
    }
    Quadratic {
        coordinates: [nibbles::tabulate(columns[0]), nibbles::tabulate(columns[1])],
        log: u128::from_le_bytes(log),
        exp: [
            u128::from_le_bytes(exp[0]),
            u128::from_le_bytes(exp[1]),
            u128::from_le_bytes(exp[2]),
        ],
    }
};
