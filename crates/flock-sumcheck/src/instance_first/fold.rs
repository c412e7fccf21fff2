//! Binds the seven variables of a group: each lane of bits becomes `Σ_i eq(s, i)·bit_i`.
//!
//! That is one linear map on 128 bits, the same for every lane of the batch. Wide vectors apply it
//! to byte-sliced lanes, between two byte transposes. A vector of one lane would need 32 byte
//! shuffles and 28 other operations for it, so there it is 16 look-ups in tables of 256 elements.

use flock_field::simd::{LinearMap, Simd, unslice_part};
use flock_field::{Block, ByteTable, F128, Line, eq_table, kernel};

use super::pairs::Anchor;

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

    /// Replaces each lane of `cells` by its image, and pairs the images around `anchor` if there is
    /// one. The lines must be a multiple of 32.
    #[inline(always)]
    pub(super) fn apply(
        &self,
        s: S,
        cells: &mut [Line],
        anchor: Option<Anchor>,
        scratch: &mut [[Block; 2]; 2],
    ) {
        match self {
            Self::Sliced(map) if S::ELEMENTS > 1 => {
                let [sliced, images] = scratch;
                for lines in bytemuck::cast_slice_mut::<_, [Block; 2]>(cells) {
                    for (lines, sliced) in lines.iter().zip(&mut *sliced) {
                        for part in 0..S::PARTS {
                            let v = unslice_part(s, &lines.0, part);
                            for i in 0..16 {
                                s.store(&mut sliced.0[i], part, v[i]);
                            }
                        }
                    }
                    map.apply(s, [&sliced[0].0, &sliced[1].0], images);
                    for (lines, image) in lines.iter_mut().zip(&*images) {
                        for part in 0..S::PARTS {
                            let v = unslice_part(s, &image.0, part);
                            for i in (0..16).step_by(2) {
                                let [x, y] = pair(s, anchor, v[i], v[i + 1]);
                                s.store(&mut lines.0[i], part, x);
                                s.store(&mut lines.0[i + 1], part, y);
                            }
                        }
                    }
                }
            }
            Self::Tables(tables) if S::ELEMENTS == 1 => {
                for line in cells {
                    for lane in [0, 2] {
                        let x = look_up(s, tables, line, lane);
                        let [x, y] = pair(s, anchor, x, look_up(s, tables, line, lane + 1));
                        s.store(line, lane, x);
                        s.store(line, lane + 1, y);
                    }
                }
            }
            _ => unreachable!("the back end chooses the method"),
        }
    }
}

#[inline(always)]
fn pair<S: Simd>(s: S, anchor: Option<Anchor>, x: S::Vector, y: S::Vector) -> [S::Vector; 2] {
    match anchor {
        Some(anchor) => anchor.pair(s, x, y),
        None => [x, y],
    }
}

#[inline(always)]
fn look_up<S: Simd>(s: S, tables: &ByteTable, line: &Line, lane: usize) -> S::Vector {
    tables.apply_word(s, bytemuck::cast_ref::<_, [[u64; 2]; 4]>(line)[lane])
}
