//! Binds the seven variables of a group: each lane of bits becomes `Σ_i eq(s, i)·bit_i`.
//!
//! That is one linear map on 128 bits, the same for every lane of the batch. Wide vectors apply it
//! to byte-sliced lanes, between two byte transposes. A vector of one lane would need 32 byte
//! shuffles and 28 other operations for it, so there it is 16 look-ups in tables of 256 elements.

use flock_field::simd::{LinearMap, Simd, transpose_bytes, unslice_part};
use flock_field::{Block, ByteTable, F128, Line, eq_table, kernel};

use super::Cells;

/// The map.
pub(super) enum GroupFold<S: Simd> {
    Sliced(LinearMap<S>),
    Tables(ByteTable),
}

impl<S: Simd> GroupFold<S> {
    pub(super) fn new(s: S, point: &[F128]) -> Self {
        // Instance `16j + l` is bit `j` of byte `l`.
        let weights = eq_table(point);
        let images: [F128; 128] = std::array::from_fn(|bit| weights[16 * (bit % 8) + bit / 8]);
        match S::ELEMENTS {
            1 => Self::Tables(ByteTable::new(&images)),
            _ => Self::Sliced(kernel!(s, LinearMap::new(s, &images))),
        }
    }

    /// Replaces each lane of two runs of `lines` by its image. They have one length, a multiple of 16.
    ///
    /// If `PAIRED`, a line of each holds eight groups, and they leave as four pairs: at 0 in the first
    /// run, and at ∞ in the second. The word `ahead` will be needed next.
    #[inline(always)]
    pub(super) fn apply<const PAIRED: bool>(
        &self,
        s: S,
        [first, second]: [&mut [Line]; 2],
        ahead: &Cells,
        [sliced, images]: &mut [[Block; 2]; 2],
    ) {
        let (first, second) = (first.as_chunks_mut::<16>().0, second.as_chunks_mut::<16>().0);
        for (index, (first, second)) in first.iter_mut().zip(second).enumerate() {
            let (lines, ahead) = ([first, second], &ahead.as_chunks::<16>().0[index % 8]);
            match self {
                Self::Sliced(map) if S::ELEMENTS > 1 => {
                    slice::<S, PAIRED, 0>(s, &lines, &mut sliced[0]);
                    s.prefetch(&ahead[..4]);
                    slice::<S, PAIRED, 1>(s, &lines, &mut sliced[1]);
                    s.prefetch(&ahead[4..8]);
                    map.apply(s, [&sliced[0].0, &sliced[1].0], images);
                    for run in 0..2 {
                        s.prefetch(&ahead[8 + 4 * run..][..4]);
                        for part in 0..S::PARTS {
                            let v = unslice_part(s, &images[run].0, part);
                            for i in 0..16 {
                                s.store(&mut lines[run][i], part, v[i]);
                            }
                        }
                    }
                }
                Self::Tables(tables) if S::ELEMENTS == 1 => {
                    for i in 0..16 {
                        s.prefetch(&ahead[i..=i]);
                        let mut v = [s.zero(); 8];
                        for lane in 0..8 {
                            v[lane] = look_up(s, tables, &lines[lane / 4][i], lane % 4);
                        }
                        for lane in 0..4 {
                            let (even, odd) = (v[2 * lane], v[2 * lane + 1]);
                            let [x, y] = if PAIRED {
                                [even, s.xor(even, odd)]
                            } else {
                                [v[lane], v[4 + lane]]
                            };
                            s.store(&mut lines[0][i], lane, x);
                            s.store(&mut lines[1][i], lane, y);
                        }
                    }
                }
                _ => unreachable!("the back end chooses the method"),
            }
        }
    }
}

/// Byte-slices the lanes of one `RUN`, or else those of both runs' pairs at 0 or at ∞.
#[inline(always)]
fn slice<S: Simd, const PAIRED: bool, const RUN: usize>(
    s: S,
    lines: &[&mut [Line; 16]; 2],
    sliced: &mut Block,
) {
    for part in 0..S::PARTS {
        let (mut v, x, y) = ([s.zero(); 16], 2 * part, 2 * part + 1);
        for i in 0..16 {
            let x = s.load(&lines[x / S::PARTS][i], x % S::PARTS);
            let [even, odd] = s.deal(x, s.load(&lines[y / S::PARTS][i], y % S::PARTS));
            v[i] =
                if PAIRED { [even, s.xor(even, odd)][RUN] } else { s.load(&lines[RUN][i], part) };
        }
        let v = transpose_bytes(s, v);
        for i in 0..16 {
            s.store(&mut sliced.0[i], part, v[i]);
        }
    }
}

#[inline(always)]
fn look_up<S: Simd>(s: S, tables: &ByteTable, line: &Line, lane: usize) -> S::Vector {
    tables.apply_word(s, bytemuck::cast_ref::<_, [[u64; 2]; 4]>(line)[lane])
}
