//! The last seven layers, where a factor that varies along a vector is dear.
//!
//! A pair is eight *runs* of 16 positions, and a lane of a vector holds one plane of a run. (With two
//! lanes, the second holds the plane eight further.) Three layers join whole runs, like those that
//! join blocks. The other four join the bytes of a lane.
//!
//! A twiddle acts alike on all of an element's subfield components. So each zip, as it brings a bit
//! of the position out of the lane, puts in a bit of the plane number `j3 … j0` that only picks a
//! component. The lane is then a queue. With `K = 3` such bits, as for GF(2^16) in 16 vectors:
//!
//! ```text
//! step   vector         byte in the lane   the zip is followed by
//!        j3 j2 j1 j0    p3 p2 p1 p0
//!   0    p3 j2 j1 j0    p2 p1 p0 j3        layer 3
//!   1    p3 p2 j1 j0    p1 p0 j3 j2        layer 4
//!   2    p3 p2 p1 j0    p0 j3 j2 j1        layer 5
//!   3    p0 p2 p1 j0    j3 j2 j1 p3        layer 6, whose twiddle depends on the byte's last bit
//!   4    p0 j3 p1 j0    j2 j1 p3 p2
//!   5    p0 j3 j2 j0    j1 p3 p2 p1
//!   6    j1 j3 j2 j0    p3 p2 p1 p0        the store, which puts the planes back in order
//! ```
//!
//! A finished bit in the lane costs one masked bit matrix on the diagonal. A second lane, and twiddles
//! in GF(2^32), each take one from `K`, so that finished bits enter the lane a step sooner.

use flock_field::simd::Simd;
use flock_field::{Block, F8, F128, kernel};

use super::queue::Queue;
use super::{Twiddles, WITHIN_PAIR};
use crate::ntt::butterfly::{FORWARD, Multiplier, add_image, butterfly};
use crate::ntt::layers;

/// The vectors of each run. With two lanes, half of them are used.
type Runs<S> = [[<S as Simd>::Vector; 16]; 8];

/// From a plane to the one in the next lane, in bytes.
const NEXT_LANE: usize = 8 * 64;

/// The bytes of a lane whose place has each bit.
const MASKS: [u128; 3] = [
    0xff00_ff00_ff00_ff00_ff00_ff00_ff00_ff00,
    0xffff_0000_ffff_0000_ffff_0000_ffff_0000,
    0xffff_ffff_0000_0000_ffff_ffff_0000_0000,
];

/// The bytes of a pair, from a plane of a run on.
#[inline(always)]
fn from_plane(pair: &mut [Block; 2], run: usize, plane: usize) -> &mut [u8] {
    &mut bytemuck::bytes_of_mut(&mut pair[run / 4])[64 * plane + run % 4 * 16..]
}

pub(super) fn run<S: Simd, const MODE: u8>(
    s: S,
    pairs: &mut [[Block; 2]],
    index: usize,
    wide: usize,
) {
    let (mut twiddles, mut runs): (_, Runs<S>) = (Twiddles::at(index), s.zero());
    for (index, pair) in (index..).zip(pairs) {
        let (at, runs) = (&twiddles, &mut runs);
        for stage in [MODE == FORWARD, MODE != FORWARD] {
            match (stage, wide) {
                (true, ..5) => kernel!(s, between::<S, MODE, 2>(s, pair, runs, at)),
                (true, _) => kernel!(s, between::<S, MODE, 4>(s, pair, runs, at)),
                (_, 0) => kernel!(s, within::<S, MODE, 0>(s, pair, runs, at)),
                (_, 1) if const { MODE == FORWARD } => {
                    kernel!(s, within::<S, MODE, 1>(s, pair, runs, at))
                }
                (_, 1..=2) => kernel!(s, within::<S, MODE, 2>(s, pair, runs, at)),
                _ => kernel!(s, within::<S, MODE, 4>(s, pair, runs, at)),
            }
        }
        twiddles.advance(index);
    }
}

/// Layers 0 to 2: from the pair to `runs` going forwards, and back otherwise.
#[inline(always)]
fn between<S: Simd, const MODE: u8, const D: usize>(
    s: S,
    pair: &mut [Block; 2],
    runs: &mut Runs<S>,
    twiddles: &Twiddles,
) {
    let (within_pair, mut by_number) = (&*WITHIN_PAIR, [[[s.multiplier(F8::ZERO); D]; D]; 8]);
    for n in 1..8usize {
        let (layer, finished) = (n.ilog2() as usize, n - (1 << n.ilog2()));
        for row in 0..D {
            for column in 0..D {
                let diagonal = if row == column { within_pair[finished] } else { F8::ZERO };
                by_number[n][row][column] = s.multiplier(twiddles.0[layer][row][column] + diagonal);
            }
        }
    }
    for component in 0..16 / S::ELEMENTS / D {
        let mut v = [[s.zero(); D]; 8];
        for run in 0..8 {
            for d in 0..D {
                let plane = D * component + d;
                v[run][d] = match MODE {
                    FORWARD => s.gather(from_plane(pair, run, plane), NEXT_LANE),
                    _ => runs[run][plane],
                };
            }
        }
        let v = layers::network::<S, MODE, D, 8, false>(s, &by_number, v);
        for run in 0..8 {
            for d in 0..D {
                let plane = D * component + d;
                match MODE {
                    FORWARD => runs[run][plane] = v[run][d],
                    _ => s.scatter(from_plane(pair, run, plane), NEXT_LANE, v[run][d]),
                }
            }
        }
    }
}

/// Layers 3 to 6, of which the last `WIDE` are in GF(2^32): from `runs` to `pair` going forwards, and
/// back otherwise.
#[inline(always)]
fn within<S: Simd, const MODE: u8, const WIDE: usize>(
    s: S,
    pair: &mut [Block; 2],
    runs: &mut Runs<S>,
    twiddles: &Twiddles,
) {
    let (vectors, within_pair) = (16 / S::ELEMENTS, &*WITHIN_PAIR);
    let top = vectors.ilog2() as usize - 1;
    let queue = Queue { top, components: top - usize::from(WIDE > 0) };
    for run in 0..8 {
        let bytes = &mut from_plane(pair, run, 0)[..64 * 15 + 16];
        let mut v = [s.zero(); 16];
        for i in 0..vectors {
            v[i] = match MODE {
                FORWARD => runs[run][i],
                _ => s.gather(&bytes[64 * queue.plane(i)..], NEXT_LANE),
            };
        }
        macro_rules! steps {
            ($($step:literal)*) => {$(
                let step = if MODE == FORWARD { $step } else { 6 - $step };
                if MODE == FORWARD && step < 4 + queue.components {
                    zip::<S, MODE>(s, &mut v, queue.bit(step));
                }
                if step < 4 {
                    let twiddle = &twiddles.0[3 + step];
                    if step + WIDE >= 4 {
                        layer::<S, MODE, 4>(s, &mut v, queue, run, step, twiddle, within_pair);
                    } else {
                        layer::<S, MODE, 2>(s, &mut v, queue, run, step, twiddle, within_pair);
                    }
                }
                if MODE != FORWARD && step < 4 + queue.components {
                    zip::<S, MODE>(s, &mut v, queue.bit(step));
                }
            )*};
        }
        steps!(0 1 2 3 4 5 6);
        for i in 0..vectors {
            match MODE {
                FORWARD => s.scatter(&mut bytes[64 * queue.plane(i)..], NEXT_LANE, v[i]),
                _ => runs[run][i] = v[i],
            }
        }
    }
}

/// The `n`th number that lacks `bit`.
#[inline(always)]
const fn without(bit: usize, n: usize) -> usize {
    n + (n >> bit << bit)
}

/// Zips the vectors whose numbers differ in `bit`, or unzips them.
#[inline(always)]
fn zip<S: Simd, const MODE: u8>(s: S, v: &mut [S::Vector; 16], bit: usize) {
    for n in 0..8 / S::ELEMENTS {
        let (i, j) = (without(bit, n), without(bit, n) + (1 << bit));
        [v[i], v[j]] = if MODE == FORWARD { s.zip(v[i], v[j]) } else { s.unzip(v[i], v[j]) };
    }
}

#[inline(always)]
fn layer<S: Simd, const MODE: u8, const D: usize>(
    s: S,
    v: &mut [S::Vector; 16],
    queue: Queue,
    run: usize,
    step: usize,
    matrix: &[[F8; 4]; 4],
    within_pair: &[F8; 64],
) {
    let (bit, in_lane) = (queue.bit(step), (step + 1).saturating_sub(queue.components));
    let (matrix, mut by_place) = (*matrix, [None; 3]);
    for k in 0..in_lane {
        by_place[k] = Some(s.multiplier(within_pair[1 << (queue.components - 1 + k)]));
    }
    macro_rules! butterflies {
        ($($n:literal)*) => {$(
            if $n * D < 8 / S::ELEMENTS {
                let (i, mut pair) = (without(bit, $n * D), [[s.zero(); D]; 2]);
                for d in 0..D {
                    [pair[0][d], pair[1][d]] = [v[i + d], v[i + d + (1 << bit)]];
                }
                let diagonal = within_pair[(run << step) + queue.finished(step, i)];
                let pair = butterfly::<S, MODE, D, D>(s, &Varying { matrix, diagonal, by_place }, pair);
                for d in 0..D {
                    [v[i + d], v[i + d + (1 << bit)]] = [pair[0][d], pair[1][d]];
                }
            }
        )*};
    }
    butterflies!(0 1 2 3);
}

/// A twiddle, with what the vector, and each bit of a byte's place, add to its diagonal.
struct Varying<S: Simd> {
    matrix: [[F8; 4]; 4],
    diagonal: F8,
    by_place: [Option<&'static S::Matrix>; 3],
}

impl<S: Simd> Multiplier<S> for Varying<S> {
    #[inline(always)]
    fn add_entry(
        &self,
        s: S,
        sum: S::Vector,
        [row, column]: [usize; 2],
        x: S::Vector,
    ) -> S::Vector {
        if row != column {
            return add_image(s, sum, s.multiplier(self.matrix[row][column]), x);
        }
        let mut sum = add_image(s, sum, s.multiplier(self.matrix[row][row] + self.diagonal), x);
        for k in 0..3 {
            if let Some(matrix) = self.by_place[k] {
                // As the complement of a settled value, the mask joins the XOR in one instruction.
                let mask = s.xor(s.settle(s.broadcast(F128::new(!MASKS[k]))), s.splat(0xff));
                sum = s.settle(s.xor(sum, s.and(mask, s.apply(matrix, x))));
            }
        }
        sum
    }
}
