//! Layers whose butterflies pair whole blocks, up to three in one trip through memory.

use flock_field::simd::Simd;
use flock_field::{Block, kernel};

use super::butterfly::{FORWARD, Twiddle, butterfly, matrices};

/// The degree of the deepest twiddle among `count` layers from the run `index`.
fn degree(index: usize, count: usize) -> usize {
    Twiddle::degree(((index + 1) << (count - 1)) - 1)
}

/// How many layers to do at once on `len` blocks: as many as leave a pair of blocks for the tail,
/// fit 16 vectors, and do not pay a larger subfield's price for more than one layer.
pub(super) fn count(len: usize, index: usize) -> usize {
    let left = len.ilog2() as usize - 1;
    let three =
        left >= 3 && left != 4 && degree(index, 3) <= 2 && degree(index, 3) == degree(index, 1);
    if three { 3 } else { left.min(2) }
}

pub(super) fn run<S: Simd, const MODE: u8>(
    s: S,
    source: Option<&[Block]>,
    blocks: &mut [Block],
    index: usize,
    count: usize,
) {
    macro_rules! radix {
        ($($degree:literal: $($radix:literal)*;)*) => {
            match (degree(index, count), 1 << count) {
                $($(($degree, $radix) => {
                    kernel!(s, pass::<S, MODE, $degree, $radix>(s, source, blocks, index))
                })*)*
                _ => unreachable!("`count` picks one of these"),
            }
        };
    }
    radix!(1: 2 4 8; 2: 2 4 8; 4: 2 4;);
}

#[inline(always)]
fn pass<S: Simd, const MODE: u8, const D: usize, const RADIX: usize>(
    s: S,
    source: Option<&[Block]>,
    blocks: &mut [Block],
    index: usize,
) {
    // Twiddle 1 is the top layer's, and those below twiddle `n` are `2n` and `2n + 1`.
    let mut twiddles = [[[s.zero(); D]; D]; RADIX];
    for n in 1..RADIX {
        twiddles[n] = matrices::<S, D>(s, Twiddle::at((index << n.ilog2()) + n - (1 << n.ilog2())));
    }
    let stride = blocks.len() / RADIX;
    for first in 0..stride {
        for plane in (0..16).step_by(D) {
            for part in 0..S::PARTS {
                let (mut v, input) = ([[s.zero(); D]; RADIX], source.unwrap_or(blocks));
                for i in 0..RADIX {
                    for d in 0..D {
                        v[i][d] = s.load(&input[first + i * stride].0[plane + d], part);
                    }
                }
                let v = network::<S, MODE, D, RADIX>(s, &twiddles, v);
                for i in 0..RADIX {
                    for d in 0..D {
                        s.store(&mut blocks[first + i * stride].0[plane + d], part, v[i][d]);
                    }
                }
            }
        }
    }
}

#[inline(always)]
fn network<S: Simd, const MODE: u8, const D: usize, const RADIX: usize>(
    s: S,
    twiddles: &[[[S::Matrix; D]; D]; RADIX],
    mut v: [[S::Vector; D]; RADIX],
) -> [[S::Vector; D]; RADIX] {
    macro_rules! layers {
        ($($distance:literal)*) => {$(
            if $distance < RADIX {
                for pair in 0..RADIX / 2 {
                    let run = pair / $distance;
                    let (i, twiddle) = (pair + $distance * run, RADIX / 2 / $distance + run);
                    let pair = [v[i], v[i + $distance]];
                    [v[i], v[i + $distance]] = butterfly::<S, MODE, D>(s, &twiddles[twiddle], pair);
                }
            }
        )*};
    }
    if MODE == FORWARD {
        layers!(4 2 1);
    } else {
        layers!(1 2 4);
    }
    v
}
