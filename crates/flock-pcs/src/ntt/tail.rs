//! The last seven layers, on two blocks.
//!
//! Six of them pair elements of one block. A shuffle after each layer brings the next layer's pairs
//! into the two blocks: twice by 16-byte lanes, four times by bytes within lanes, and last by bytes
//! across the line, which restores the order. The twiddle then varies along a line, but only by an
//! element of GF(2^8), which adds to its matrix's diagonal.

use std::sync::LazyLock;

use flock_field::simd::Simd;
use flock_field::{Block, F8, Line, kernel};

use super::butterfly::{FORWARD, Multiplier, Twiddle, butterfly, matrices};

/// After `n` shuffles, the part of each element's twiddle that depends on its place in the line.
static ALONG_LINE: LazyLock<[Line; 7]> = LazyLock::new(|| {
    // Each shuffle moves one bit of a finished layer into the place: the lane's bits, then the byte's.
    let finished = |n: usize, place: usize| match n {
        0..=2 => place / 16 % (1 << n),
        _ => ((place / 16) << (n - 2)) + place % (1 << (n - 2)),
    };
    std::array::from_fn(|n| {
        Line(std::array::from_fn(|place| Twiddle::at(finished(n, place)).0[0][0].bits()))
    })
});

/// A twiddle whose matrix has another diagonal for each element of a vector.
struct Varying<S: Simd, const D: usize> {
    matrices: [[S::Matrix; D]; D],
    diagonal: [S::Vector; D],
}

impl<S: Simd, const D: usize> Varying<S, D> {
    /// The twiddles of one part. `matrices` alone is that of its first element.
    #[inline(always)]
    fn new(s: S, twiddle: Twiddle, along_line: &Line, part: usize) -> Self {
        let (mut matrices, mut diagonal) =
            (matrices::<S, D>(s, twiddle), [s.load(along_line, part); D]);
        for d in 0..D {
            let entry = twiddle.0[d][d];
            diagonal[d] = s.xor(diagonal[d], s.splat(entry.bits()));
            matrices[d][d] = *s.multiplier(entry + F8::new(along_line.0[part * S::BYTES]));
        }
        Self { matrices, diagonal }
    }
}

impl<S: Simd, const D: usize> Multiplier<S> for Varying<S, D> {
    #[inline(always)]
    fn entry(&self, s: S, row: usize, column: usize, x: S::Vector) -> S::Vector {
        if row == column {
            s.mul_bytes(self.diagonal[row], x)
        } else {
            s.apply(&self.matrices[row][column], x)
        }
    }
}

// The shuffles.
const BY_LANES: u8 = 0;
const IN_LANES: u8 = 1;
const ACROSS: u8 = 2;

#[inline(always)]
fn shuffle<S: Simd, const SHUFFLE: u8>(s: S, x: S::Vector, y: S::Vector) -> [S::Vector; 2] {
    match SHUFFLE {
        BY_LANES => s.riffle(x, y),
        IN_LANES => s.zip(x, y),
        _ => s.interleave(x, y),
    }
}

/// Transforms consecutive pairs of blocks, of which the first has `index`.
pub(super) fn run<S: Simd, const MODE: u8>(s: S, pairs: &mut [[Block; 2]], index: usize) {
    if MODE == FORWARD && S::PARTS == 1 {
        return kernel!(s, in_registers(s, pairs, index));
    }
    for step in 0..7 {
        let n = if MODE == FORWARD { step } else { 6 - step };
        macro_rules! layer {
            ($shuffle:ident, $uniform:literal) => {
                match Twiddle::degree((index + pairs.len() - 1) << n) {
                    4 => kernel!(s, layer::<S, MODE, 4, $shuffle, $uniform>(s, pairs, index, n)),
                    _ => kernel!(s, layer::<S, MODE, 2, $shuffle, $uniform>(s, pairs, index, n)),
                }
            };
        }
        // Early on, the twiddle varies only between lanes, or not at all.
        match n {
            0 => layer!(BY_LANES, true),
            1 if S::ELEMENTS == 1 => layer!(BY_LANES, true),
            2 if S::ELEMENTS == 1 => layer!(IN_LANES, true),
            1 => layer!(BY_LANES, false),
            2..6 => layer!(IN_LANES, false),
            _ => layer!(ACROSS, false),
        }
    }
}

#[inline(always)]
fn layer<S: Simd, const MODE: u8, const D: usize, const SHUFFLE: u8, const UNIFORM: bool>(
    s: S,
    pairs: &mut [[Block; 2]],
    index: usize,
    n: usize,
) {
    let along_line = &ALONG_LINE[n];
    for (index, pair) in (index..).zip(pairs) {
        let twiddle = Twiddle::at(index << n);
        // A shuffle that crosses vectors would overwrite another part's inputs.
        let old = (S::PARTS > 1 && SHUFFLE != IN_LANES).then_some(*pair);
        for part in 0..S::PARTS {
            let twiddle = Varying::<S, D>::new(s, twiddle, along_line, part);
            if UNIFORM {
                butterflies::<S, MODE, D, SHUFFLE>(s, old.as_ref(), pair, &twiddle.matrices, part);
            } else {
                butterflies::<S, MODE, D, SHUFFLE>(s, old.as_ref(), pair, &twiddle, part);
            }
        }
    }
}

/// One part's butterflies and shuffle: after them going forwards, and undone before them otherwise.
#[inline(always)]
fn butterflies<S: Simd, const MODE: u8, const D: usize, const SHUFFLE: u8>(
    s: S,
    from: Option<&[Block; 2]>,
    to: &mut [Block; 2],
    twiddle: &impl Multiplier<S>,
    part: usize,
) {
    // Places count the vectors of a plane in both blocks.
    let paired = [part, S::PARTS + part];
    let shuffled = if SHUFFLE == IN_LANES { paired } else { [2 * part, 2 * part + 1] };
    let (reads, writes) = if MODE == FORWARD { (paired, shuffled) } else { (shuffled, paired) };
    for component in 0..16 / D {
        let (mut pair, from) = ([[s.zero(); D]; 2], from.unwrap_or(to));
        for d in 0..D {
            let x = s.load(&from[reads[0] / S::PARTS].0[D * component + d], reads[0] % S::PARTS);
            let y = s.load(&from[reads[1] / S::PARTS].0[D * component + d], reads[1] % S::PARTS);
            [pair[0][d], pair[1][d]] = match (MODE, SHUFFLE) {
                (FORWARD, _) => [x, y],
                (_, BY_LANES) => s.deal(x, y),
                (_, IN_LANES) => s.unzip(x, y),
                _ => s.deinterleave(x, y),
            };
        }
        let [u, v] = butterfly::<S, MODE, D>(s, twiddle, pair);
        for d in 0..D {
            let [x, y] =
                if MODE == FORWARD { shuffle::<S, SHUFFLE>(s, u[d], v[d]) } else { [u[d], v[d]] };
            s.store(&mut to[writes[0] / S::PARTS].0[D * component + d], writes[0] % S::PARTS, x);
            s.store(&mut to[writes[1] / S::PARTS].0[D * component + d], writes[1] % S::PARTS, y);
        }
    }
}

/// Where a vector is a whole line, half of a pair's planes stay in registers for all seven layers.
#[inline(always)]
fn in_registers<S: Simd>(s: S, pairs: &mut [[Block; 2]], index: usize) {
    let along_line = &*ALONG_LINE;
    for (index, pair) in (index..).zip(pairs) {
        let mut twiddles = [Twiddle::at(index); 7];
        for n in 1..7 {
            twiddles[n] = Twiddle::at(index << n);
        }
        for first in [0, 8] {
            let mut v = [[s.zero(); 2]; 8];
            for plane in 0..8 {
                v[plane] =
                    [s.load(&pair[0].0[first + plane], 0), s.load(&pair[1].0[first + plane], 0)];
            }
            macro_rules! layers {
                ($($layers:expr => $shuffle:ident),*) => {$(
                    for n in $layers {
                        match Twiddle::degree(index << n) {
                            4 => step::<S, 4, $shuffle>(s, &mut v, &twiddles[n], &along_line[n]),
                            _ => step::<S, 2, $shuffle>(s, &mut v, &twiddles[n], &along_line[n]),
                        }
                    }
                )*};
            }
            layers!(0..2 => BY_LANES, 2..6 => IN_LANES, 6..7 => ACROSS);
            for plane in 0..8 {
                s.store(&mut pair[0].0[first + plane], 0, v[plane][0]);
                s.store(&mut pair[1].0[first + plane], 0, v[plane][1]);
            }
        }
    }
}

#[inline(always)]
fn step<S: Simd, const D: usize, const SHUFFLE: u8>(
    s: S,
    v: &mut [[S::Vector; 2]; 8],
    twiddle: &Twiddle,
    along_line: &Line,
) {
    let twiddle = Varying::<S, D>::new(s, *twiddle, along_line, 0);
    for component in 0..8 / D {
        let mut pair = [[s.zero(); D]; 2];
        for d in 0..D {
            [pair[0][d], pair[1][d]] = v[D * component + d];
        }
        let [x, y] = butterfly::<S, FORWARD, D>(s, &twiddle, pair);
        for d in 0..D {
            v[D * component + d] = shuffle::<S, SHUFFLE>(s, x[d], y[d]);
        }
    }
}
