//! The last seven layers, on two blocks.
//!
//! Six of them pair elements of one block. A shuffle after each layer brings the next layer's pairs
//! into the two blocks: twice by 16-byte lanes, four times by bytes within lanes, and last by bytes
//! across the line, which restores the order. The twiddle then varies along a line, but only by an
//! element of GF(2^8), which adds to its matrix's diagonal.

use std::sync::LazyLock;

use flock_field::simd::Simd;
use flock_field::{Block, Line, kernel};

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

struct Varying<S: Simd, const D: usize> {
    matrices: [[S::Matrix; D]; D],
    diagonal: [S::Vector; D],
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

/// `[plane][block * PARTS + part]`: some planes of both blocks. No back end has more than four parts.
type Planes<S, const N: usize> = [[<S as Simd>::Vector; 8]; N];

pub(super) fn run<S: Simd, const MODE: u8>(s: S, blocks: [&mut Block; 2], index: usize) {
    // Whole lines allow eight planes in registers. Otherwise, take one GF(2^32) component.
    if S::PARTS == 1 {
        kernel!(s, all_layers::<S, MODE, 8>(s, blocks, index));
    } else {
        kernel!(s, all_layers::<S, MODE, 4>(s, blocks, index));
    }
}

#[inline(always)]
fn all_layers<S: Simd, const MODE: u8, const N: usize>(
    s: S,
    blocks: [&mut Block; 2],
    index: usize,
) {
    let along_line = &*ALONG_LINE;
    let mut twiddles = [Twiddle([[Default::default(); 4]; 4]); 7];
    for layer in 0..7 {
        twiddles[layer] = Twiddle::at(index << layer);
    }
    for first in (0..16).step_by(N) {
        let mut v: Planes<S, N> = [[s.zero(); 8]; N];
        for plane in 0..N {
            for i in 0..2 * S::PARTS {
                v[plane][i] = s.load(&blocks[i / S::PARTS].0[first + plane], i % S::PARTS);
            }
        }
        for step in 0..7 {
            let n = if MODE == FORWARD { step } else { 6 - step };
            if MODE != FORWARD {
                unshuffle::<S, N>(s, &mut v, n);
            }
            match Twiddle::degree(index << n) {
                1 => layer::<S, MODE, N, 1>(s, &mut v, &twiddles[n], &along_line[n]),
                2 => layer::<S, MODE, N, 2>(s, &mut v, &twiddles[n], &along_line[n]),
                _ => layer::<S, MODE, N, 4>(s, &mut v, &twiddles[n], &along_line[n]),
            }
            if MODE == FORWARD {
                shuffle::<S, N>(s, &mut v, n);
            }
        }
        for plane in 0..N {
            for i in 0..2 * S::PARTS {
                s.store(&mut blocks[i / S::PARTS].0[first + plane], i % S::PARTS, v[plane][i]);
            }
        }
    }
}

#[inline(always)]
fn layer<S: Simd, const MODE: u8, const N: usize, const D: usize>(
    s: S,
    v: &mut Planes<S, N>,
    twiddle: &Twiddle,
    along_line: &Line,
) {
    let matrices = matrices::<S, D>(s, *twiddle);
    for part in 0..S::PARTS {
        let mut varying = Varying::<S, D> { matrices, diagonal: [s.load(along_line, part); D] };
        for d in 0..D {
            varying.diagonal[d] = s.xor(varying.diagonal[d], s.splat(twiddle.0[d][d].bits()));
        }
        for component in 0..N / D {
            let mut pair = [[s.zero(); D]; 2];
            for d in 0..D {
                (pair[0][d], pair[1][d]) =
                    (v[D * component + d][part], v[D * component + d][S::PARTS + part]);
            }
            let [x, y] = butterfly::<S, MODE, D>(s, &varying, pair);
            for d in 0..D {
                (v[D * component + d][part], v[D * component + d][S::PARTS + part]) = (x[d], y[d]);
            }
        }
    }
}

/// Runs `step` on every part of every plane, with `old` and `new` bound to the plane.
macro_rules! each_part {
    ($v:ident, |$old:ident, $new:ident, $i:ident| $step:expr) => {
        for plane in 0..N {
            let ($old, $new) = ($v[plane], &mut $v[plane]);
            for $i in 0..S::PARTS {
                $step;
            }
        }
    };
}

/// The shuffle after layer `n`.
#[inline(always)]
fn shuffle<S: Simd, const N: usize>(s: S, v: &mut Planes<S, N>, n: usize) {
    let second = S::PARTS;
    match n {
        0..2 => each_part!(v, |old, new, i| [new[2 * i], new[2 * i + 1]] =
            s.riffle(old[i], old[second + i])),
        2..6 => {
            each_part!(v, |old, new, i| [new[i], new[second + i]] = s.zip(old[i], old[second + i]))
        }
        _ => each_part!(v, |old, new, i| [new[2 * i], new[2 * i + 1]] =
            s.interleave(old[i], old[second + i])),
    }
}

/// Its inverse.
#[inline(always)]
fn unshuffle<S: Simd, const N: usize>(s: S, v: &mut Planes<S, N>, n: usize) {
    let second = S::PARTS;
    match n {
        0..2 => each_part!(v, |old, new, i| [new[i], new[second + i]] =
            s.deal(old[2 * i], old[2 * i + 1])),
        2..6 => each_part!(v, |old, new, i| [new[i], new[second + i]] =
            s.unzip(old[i], old[second + i])),
        _ => each_part!(v, |old, new, i| [new[i], new[second + i]] =
            s.deinterleave(old[2 * i], old[2 * i + 1])),
    }
}
