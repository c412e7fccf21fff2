//! Layers whose butterflies pair whole blocks, up to three in one trip through memory.
//!
//! A pass of radix `R` cuts a run into `R` parts, and loads the same component of the same place in
//! each. That is `R·D` vectors, for twiddles in a subfield of `D` bytes. It runs `log R` layers on
//! them in registers, with `R - 1` twiddles that serve the whole run. Radix 16 would save a pass, but its
//! parts fall in one set of an eight-way cache, and it takes three times as long.

use flock_field::simd::Simd;
use flock_field::{Block, kernel};

use super::butterfly::{FORWARD, Multiplier, Twiddle, Zero, butterfly, matrices};

/// The degree of the deepest twiddle among `count` layers from the run `index`.
fn degree(index: usize, count: usize) -> usize {
    Twiddle::degree(((index + 1) << (count - 1)) - 1)
}

/// How many layers to do at once on `len` blocks. They leave a pair of blocks for the tail, fit 16
/// vectors, and end where the subfield does, unless that would leave a pass of one layer.
pub(super) fn count(len: usize, index: usize) -> usize {
    let left = len.ilog2() as usize - 1;
    let alike = (1..=left).take_while(|&count| degree(index, count) == degree(index, 1)).count();
    let span = if alike > 1 { alike } else { left };
    if span >= 3 && span != 4 && degree(index, 3) <= 2 { 3 } else { left.min(2) }
}

pub(super) fn run<S: Simd, const MODE: u8>(
    s: S,
    source: Option<&[Block]>,
    blocks: &mut [Block],
    index: usize,
    count: usize,
) {
    if count == 0 {
        return;
    }
    if const { MODE == FORWARD } && index == 0 && count == 3 {
        return kernel!(s, pass::<S, MODE, 1, 8, true>(s, source, blocks, index));
    }
    macro_rules! radix {
        ($($degree:literal: $($radix:literal)*;)*) => {
            match (degree(index, count), 1 << count) {
                $($(($degree, $radix) => {
                    kernel!(s, pass::<S, MODE, $degree, $radix, false>(s, source, blocks, index))
                })*)*
                _ => unreachable!("`count` picks one of these"),
            }
        };
    }
    radix!(1: 2 4 8; 2: 2 4 8; 4: 2 4;);
}

/// The twiddles of a pass. Entry 1 is the top layer's, and those below entry `n` are `2n` and `2n + 1`.
#[inline(always)]
fn twiddles<S: Simd, const D: usize, const RADIX: usize>(
    s: S,
    index: usize,
) -> [[[S::Matrix; D]; D]; RADIX] {
    let mut twiddles = [[[s.zero(); D]; D]; RADIX];
    for n in 1..RADIX {
        twiddles[n] = matrices::<S, D>(s, Twiddle::at((index << n.ilog2()) + n - (1 << n.ilog2())));
    }
    twiddles
}

#[inline(always)]
fn pass<S: Simd, const MODE: u8, const D: usize, const RADIX: usize, const FIRST: bool>(
    s: S,
    source: Option<&[Block]>,
    blocks: &mut [Block],
    index: usize,
) {
    let twiddles = twiddles::<S, D, RADIX>(s, index);
    let stride = blocks.len() / RADIX;
    for at in 0..stride {
        let mut parts = blocks[at..].iter_mut().step_by(stride);
        let to: [_; RADIX] = std::array::from_fn(|_| parts.next().expect("whole parts"));
        let from: Option<[_; RADIX]> =
            source.map(|source| std::array::from_fn(|i| &source[at + i * stride]));
        for component in 0..16 / D {
            for part in 0..S::PARTS {
                let mut v = [[s.zero(); D]; RADIX];
                for i in 0..RADIX {
                    let block = from.map_or(&*to[i], |from| from[i]);
                    for d in 0..D {
                        v[i][d] = s.load(&block.0[D * component + d], part);
                    }
                }
                let v = network::<S, MODE, D, RADIX, FIRST>(s, &twiddles, v);
                for i in 0..RADIX {
                    for d in 0..D {
                        s.store(&mut to[i].0[D * component + d], part, v[i][d]);
                    }
                }
            }
        }
    }
}

/// The top two layers of cosets 0 and 1, from the message in the first. This is the pass that waits for
/// memory, so the second coset's arithmetic is free.
pub(super) fn start_two_cosets<S: Simd>(s: S, [first, second]: [&mut [Block]; 2]) {
    #[inline(always)]
    fn quarters<S: Simd>(coset: &mut [Block]) -> [&mut [S::Vector]; 4] {
        let (len, vectors) = (coset.len() / 4 * 16 * S::PARTS, bytemuck::cast_slice_mut(coset));
        let mut quarters = vectors.chunks_exact_mut(len);
        std::array::from_fn(|_| quarters.next().expect("four quarters"))
    }
    kernel!(s, {
        let twiddles = [twiddles::<S, 1, 4>(s, 0), twiddles::<S, 1, 4>(s, 1)];
        let (first, second) = (quarters::<S>(first), quarters::<S>(second));
        for at in 0..first[0].len() {
            let v = [[first[0][at]], [first[1][at]], [first[2][at]], [first[3][at]]];
            let low = network::<S, FORWARD, 1, 4, true>(s, &twiddles[0], v);
            let high = network::<S, FORWARD, 1, 4, false>(s, &twiddles[1], v);
            for i in 0..4 {
                (first[i][at], second[i][at]) = (low[i][0], high[i][0]);
            }
        }
    })
}

/// The layers of a pass. In the `FIRST` run of a codeword, each layer's first twiddle is zero.
#[inline(always)]
pub(super) fn network<
    S: Simd,
    const MODE: u8,
    const D: usize,
    const RADIX: usize,
    const FIRST: bool,
>(
    s: S,
    twiddles: &[impl Multiplier<S>; RADIX],
    mut v: [[S::Vector; D]; RADIX],
) -> [[S::Vector; D]; RADIX] {
    macro_rules! layers {
        ($($distance:literal)*) => {$(
            if const { $distance < RADIX } {
                for pair in 0..RADIX / 2 {
                    let run = pair / $distance;
                    let (i, twiddle) = (pair + $distance * run, RADIX / 2 / $distance + run);
                    let pair = [v[i], v[i + $distance]];
                    [v[i], v[i + $distance]] = if FIRST && run == 0 {
                        butterfly::<S, MODE, D, D>(s, &Zero, pair)
                    } else {
                        butterfly::<S, MODE, D, D>(s, &twiddles[twiddle], pair)
                    };
                }
            }
        )*};
    }
    if const { MODE == FORWARD } {
        layers!(4 2 1);
    } else {
        layers!(1 2 4);
    }
    v
}
