//! The last seven layers, on two blocks.
//!
//! Six of them pair elements of one block. A perfect shuffle after each layer brings the next
//! layer's pairs into the two blocks, and seven shuffles restore the order. The twiddle then varies
//! along a line, but only by an element of GF(2^8), which adds to its matrix's diagonal.

use std::sync::LazyLock;

use flock_field::simd::Simd;
use flock_field::{Block, Line, kernel};

use super::butterfly::{FORWARD, Multiplier, Twiddle, butterfly, matrices};

/// After `n` shuffles, the part of each element's twiddle that its `n` low index bits give.
static ALONG_LINE: LazyLock<[Line; 7]> = LazyLock::new(|| {
    let line =
        |n: usize| Line(std::array::from_fn(|i| Twiddle::at(i % (1usize << n)).0[0][0].bits()));
    std::array::from_fn(line)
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
            match Twiddle::degree(index << n) {
                1 => layer::<S, MODE, N, 1>(s, &mut v, twiddles[n], &along_line[n]),
                2 => layer::<S, MODE, N, 2>(s, &mut v, twiddles[n], &along_line[n]),
                _ => layer::<S, MODE, N, 4>(s, &mut v, twiddles[n], &along_line[n]),
            }
        }
        for plane in 0..N {
            for i in 0..2 * S::PARTS {
                s.store(&mut blocks[i / S::PARTS].0[first + plane], i % S::PARTS, v[plane][i]);
            }
        }
    }
}

/// One layer with its shuffle: after it going forwards, and undone before it going backwards.
#[inline(always)]
fn layer<S: Simd, const MODE: u8, const N: usize, const D: usize>(
    s: S,
    v: &mut Planes<S, N>,
    twiddle: Twiddle,
    along_line: &Line,
) {
    let old = *v;
    let matrices = matrices::<S, D>(s, twiddle);
    for part in 0..S::PARTS {
        let mut varying = Varying::<S, D> { matrices, diagonal: [s.load(along_line, part); D] };
        for d in 0..D {
            varying.diagonal[d] = s.xor(varying.diagonal[d], s.splat(twiddle.0[d][d].bits()));
        }
        for component in 0..N / D {
            let mut pair = [[s.zero(); D]; 2];
            for d in 0..D {
                let old = &old[D * component + d];
                [pair[0][d], pair[1][d]] = match MODE {
                    FORWARD => [old[part], old[S::PARTS + part]],
                    _ => s.deinterleave(old[2 * part], old[2 * part + 1]),
                };
            }
            let [x, y] = butterfly::<S, MODE, D>(s, &varying, pair);
            for d in 0..D {
                let new = &mut v[D * component + d];
                match MODE {
                    FORWARD => [new[2 * part], new[2 * part + 1]] = s.interleave(x[d], y[d]),
                    _ => [new[part], new[S::PARTS + part]] = [x[d], y[d]],
                }
            }
        }
    }
}
