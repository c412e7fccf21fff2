//! The last seven layers, where a vector is a whole line and multiplies bytes in one instruction.
//!
//! A plane of a pair is two vectors. One bit of a position picks the vector, two the 16-byte lane,
//! and four the byte. A layer can only join the two vectors, so a shuffle after each layer brings
//! the next bit out, and puts the finished bit in:
//!
//! ```text
//! layer   vector   lane     byte           then
//!   0       p6     p5 p4    p3 p2 p1 p0    riffle the lanes
//!   1       p5     p4 p6    p3 p2 p1 p0    riffle the lanes
//!   2       p4     p6 p5    p3 p2 p1 p0    zip within lanes
//!   3       p3     p6 p5    p2 p1 p0 p4    zip
//!   4       p2     p6 p5    p1 p0 p4 p3    zip
//!   5       p1     p6 p5    p0 p4 p3 p2    zip
//!   6       p0     p6 p5    p4 p3 p2 p1    interleave whole vectors, which restores the order
//! ```
//!
//! The finished bits then vary along a vector, and with them the twiddle's diagonal. So diagonal
//! entries are products of bytes, and the others bit matrices. Planes stay in registers throughout.

use std::sync::LazyLock;

use flock_field::simd::Simd;
use flock_field::{Block, F8, F128, Line, kernel};

use super::{Twiddles, WITHIN_PAIR};
use crate::ntt::butterfly::{FORWARD, Multiplier, butterfly};

/// The planes of each block that are in registers at a time.
const PLANES: usize = 8;

/// For each layer, what the finished bits of each place in a line add to the diagonal.
static ALONG_LINE: LazyLock<[Line; 7]> = LazyLock::new(|| {
    let finished = |n: usize, place: usize| match n {
        0..=2 => place / 16 % (1 << n),
        _ => ((place / 16) << (n - 2)) + place % (1 << (n - 2)),
    };
    std::array::from_fn(|n| {
        Line(std::array::from_fn(|place| WITHIN_PAIR[finished(n, place)].bits()))
    })
});

/// Each byte, 16 times. Loading it takes no vector operation, as spreading one byte would.
static REPEATED: [F128; 256] = {
    let (mut table, mut byte) = ([F128::ZERO; 256], 0);
    while byte < 256 {
        table[byte] = F128::new(u128::from_le_bytes([byte as u8; 16]));
        byte += 1;
    }
    table
};

/// A twiddle, with what each place of a vector adds to its diagonal.
struct Varying<'a>(&'a [[F8; 4]; 4], Option<&'a Line>);

impl<S: Simd> Multiplier<S> for Varying<'_> {
    #[inline(always)]
    fn add_entry(
        &self,
        s: S,
        sum: S::Vector,
        [row, column]: [usize; 2],
        x: S::Vector,
    ) -> S::Vector {
        let entry = self.0[row][column];
        let product = match self.1 {
            Some(along_line) if row == column => s.mul_bytes(
                x,
                s.xor(s.broadcast(REPEATED[usize::from(entry.bits())]), s.load(along_line, 0)),
            ),
            _ => s.apply(s.multiplier(entry), x),
        };
        s.xor(sum, product)
    }
}

pub(super) fn run<S: Simd, const MODE: u8>(
    s: S,
    pairs: &mut [[Block; 2]],
    index: usize,
    wide: usize,
) {
    // Straight code for each usual case: a branch between layers would move every register.
    match wide {
        0 => kernel!(s, transform::<S, MODE, 0>(s, pairs, index)),
        1 if const { MODE == FORWARD } => {
            kernel!(s, transform::<S, MODE, 1>(s, pairs, index))
        }
        1..=2 => kernel!(s, transform::<S, MODE, 2>(s, pairs, index)),
        3..=4 if const { MODE == FORWARD } => {
            kernel!(s, transform::<S, MODE, 4>(s, pairs, index))
        }
        _ => kernel!(s, transform::<S, MODE, 7>(s, pairs, index)),
    }
}

#[inline(always)]
fn transform<S: Simd, const MODE: u8, const WIDE: usize>(
    s: S,
    pairs: &mut [[Block; 2]],
    index: usize,
) {
    let (along_line, mut twiddles) = (&*ALONG_LINE, Twiddles::at(index));
    for (index, [first, second]) in (index..).zip(pairs) {
        let (first, second) = (first.0.as_chunks_mut().0, second.0.as_chunks_mut().0);
        for (first, second) in first.iter_mut().zip(second) {
            let lines: [&mut [Line; PLANES]; 2] = [first, second];
            // Hidden, so that the compiler does not prepare all seven at once and spill them.
            let twiddles = std::hint::black_box(&twiddles);
            let mut v = [[s.zero(); 2]; PLANES];
            for plane in 0..PLANES {
                v[plane] = [s.load(&lines[0][plane], 0), s.load(&lines[1][plane], 0)];
            }
            macro_rules! layers {
                ($($step:literal)*) => {$(
                    let n = if MODE == FORWARD { $step } else { 6 - $step };
                    let twiddle = Varying(&twiddles.0[n], (n > 0).then_some(&along_line[n]));
                    if n + WIDE >= 7 {
                        layer::<S, MODE, 4>(s, &mut v, n, &twiddle);
                    } else {
                        layer::<S, MODE, 2>(s, &mut v, n, &twiddle);
                    }
                )*};
            }
            layers!(0 1 2 3 4 5 6);
            for plane in 0..PLANES {
                s.store(&mut lines[0][plane], 0, v[plane][0]);
                s.store(&mut lines[1][plane], 0, v[plane][1]);
            }
        }
        twiddles.advance(index);
    }
}

/// Layer `n` and its shuffle: after it going forwards, and undone before it otherwise.
#[inline(always)]
fn layer<S: Simd, const MODE: u8, const D: usize>(
    s: S,
    v: &mut [[S::Vector; 2]; PLANES],
    n: usize,
    twiddle: &Varying,
) {
    let mut pair = [[s.zero(); PLANES]; 2];
    for plane in 0..PLANES {
        let [x, y] = v[plane];
        [pair[0][plane], pair[1][plane]] = match (MODE, n) {
            (FORWARD, _) => [x, y],
            (_, 0..2) => s.deal(x, y),
            (_, 2..6) => s.unzip(x, y),
            _ => s.deinterleave(x, y),
        };
    }
    let [x, y] = butterfly::<S, MODE, D, PLANES>(s, twiddle, pair);
    for plane in 0..PLANES {
        v[plane] = match (MODE, n) {
            (FORWARD, 0..2) => s.riffle(x[plane], y[plane]),
            (FORWARD, 2..6) => s.zip(x[plane], y[plane]),
            (FORWARD, _) => s.interleave(x[plane], y[plane]),
            _ => [x[plane], y[plane]],
        };
    }
}
