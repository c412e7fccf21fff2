//! What SHA-256 and SHA-512 share (FIPS 180-4). They differ in the width of a word, the number of
//! rounds and the amounts by which words turn.

use std::array;

use flock_r1cs::{Builder, Word};

/// The first 64 bits after the point in the square or cube roots of the first primes.
pub(super) const fn roots_of_primes<const N: usize>(degree: u32) -> [u64; N] {
    /// The whole part of `(x / 2^64)^degree`, by the binomial theorem on two digits of 34 bits.
    const fn power(x: u128, degree: u32) -> u128 {
        let (high, low, mut sum, mut i) = (x >> 34, x % (1 << 34), 0, 0);
        while i <= degree {
            let ways = if i == 0 || i == degree { 1 } else { degree as u128 };
            (sum, i) = ((sum >> 34) + ways * high.pow(i) * low.pow(degree - i), i + 1);
        }
        sum >> (30 * degree)
    }
    let (mut roots, mut found, mut number) = ([0; N], 0, 2u128);
    while found < N {
        let mut divisor = 2;
        while !number.is_multiple_of(divisor) {
            divisor += 1;
        }
        if divisor == number {
            let (mut root, mut bit) = (0, 1 << 68);
            while bit != 0 {
                if power(root + bit, degree) < number {
                    root += bit;
                }
                bit /= 2;
            }
            (roots[found], found) = (root as u64, found + 1);
        }
        number += 1;
    }
    roots
}

/// The amounts in σ0 and σ1, of which the last is a shift, and in Σ0 and Σ1.
pub(super) struct Turns {
    pub(super) schedule: [[usize; 3]; 2],
    pub(super) round: [[usize; 3]; 2],
}

/// One compression, with a round for each of the `constants`. Words come and go big-endian.
pub(super) fn compress<const N: usize>(
    builder: &mut Builder,
    (state, block): ([Word<N>; 8], [Word<N>; 16]),
    constants: &[u64],
    turns: &Turns,
) -> [Word<N>; 8] {
    let (state, mut schedule) = (state.map(Word::swap_bytes), block.map(Word::swap_bytes));
    let mut working = state;
    for (t, &constant) in constants.iter().enumerate() {
        if t >= 16 {
            let [w16, w15, w7, w2] = [16, 15, 7, 2].map(|ago| schedule[(t - ago) % 16]);
            let mut sigma = |word: Word<N>, [a, b, c]: [usize; 3]| {
                builder.xor_words(&[
                    word.rotate_right(a),
                    word.rotate_right(b),
                    word.shift_right(c),
                ])
            };
            let (s0, s1) = (sigma(w15, turns.schedule[0]), sigma(w2, turns.schedule[1]));
            schedule[t % 16] = builder.sum(&[w16, s0, w7, s1]);
        }
        working = round(builder, working, [schedule[t % 16], Word::constant(constant)], turns);
    }
    builder.sums(array::from_fn(|i| [state[i], working[i]])).map(Word::swap_bytes)
}

fn round<const N: usize>(
    builder: &mut Builder,
    [a, b, c, d, e, f, g, h]: [Word<N>; 8],
    [message, constant]: [Word<N>; 2],
    turns: &Turns,
) -> [Word<N>; 8] {
    let sigma1 = builder.xor_words(&turns.round[1].map(|by| e.rotate_right(by)));
    let choice = builder.bitwise([e, f, g], |builder, [e, f, g]| builder.select(e, f, g));
    let t1 = builder.sum(&[h, message, sigma1, choice, constant]);
    let sigma0 = builder.xor_words(&turns.round[0].map(|by| a.rotate_right(by)));
    let majority = builder.bitwise([a, b, c], |builder, [a, b, c]| builder.majority(a, b, c));
    let [next_a, next_e] = builder.sums([&[sigma0, majority, t1][..], &[d, t1]]);
    [next_a, a, b, c, next_e, e, f, g]
}
