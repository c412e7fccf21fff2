//! Binds one variable of a table in paired form: a pair becomes `anchored + step·leading`.
//!
//! The low half of `leading` meets `step`, and its high half `γ^64·step`. Taking the halves of those
//! two apart gives a product of 192 bits, which needs only one step of reduction.

use flock_field::simd::Simd;
use flock_field::{Backend, ByteTable, F128, dispatch, kernel};

use super::Cells;
use super::pairs::Anchor;

/// One round's binding.
pub(super) struct Merge {
    backend: Backend,
    /// The low halves of `step` and `γ^64·step`, and their high halves.
    halves: [F128; 2],
    /// The product by `step`, where no instruction multiplies.
    table: Option<ByteTable>,
    anchor: Anchor,
}

impl Merge {
    /// Binds to `x` the pairs around the anchor `from`, and pairs the results around `to`.
    pub(super) fn new(backend: Backend, x: F128, from: Anchor, to: Anchor) -> Self {
        fn tabulate<S: Simd>(_: S, step: F128) -> Option<ByteTable> {
            (!S::CARRYLESS_INSTRUCTION).then(|| ByteTable::product(step))
        }
        let step = x + from.value();
        let [[x0, x1], [y0, y1]]: [[u64; 2]; 2] = bytemuck::cast([step, step.times_gamma_64()]);
        let table = dispatch!(backend, s => tabulate(s, step));
        Self { backend, halves: bytemuck::cast([x0, y0, x1, y1]), table, anchor: to }
    }

    /// Each line of `low` takes the results of its two pairs, and then those of `high`'s.
    pub(super) fn apply(&self, low: &mut Cells, high: &Cells) {
        dispatch!(wide self.backend, s => kernel!(s, self.apply_with(s, low, high)));
    }

    #[inline(always)]
    fn apply_with<S: Simd>(&self, s: S, low: &mut Cells, high: &Cells) {
        let (lows, highs, anchor) =
            (s.broadcast(self.halves[0]), s.broadcast(self.halves[1]), self.anchor);
        // Two cells at a time, since pairing takes two vectors.
        for (low, high) in low.as_chunks_mut::<2>().0.iter_mut().zip(high.as_chunks::<2>().0) {
            let mut bound = [s.zero(); 8];
            for cell in 0..2 {
                let lines = [&low[cell], &high[cell]];
                for part in 0..S::PARTS {
                    let (i, j) = (2 * part, 2 * part + 1);
                    let x = s.load(lines[i / S::PARTS], i % S::PARTS);
                    let [anchored, leading] = s.deal(x, s.load(lines[j / S::PARTS], j % S::PARTS));
                    bound[cell * S::PARTS + part] = match &self.table {
                        Some(table) if !S::CARRYLESS_INSTRUCTION => {
                            s.xor(anchored, table.apply_word(s, bytemuck::cast(leading)))
                        }
                        _ => s.fold_down(
                            s.xor(anchored, s.dot_halves(leading, lows)),
                            s.dot_halves(leading, highs),
                        ),
                    };
                }
            }
            for part in 0..S::PARTS {
                let (i, j) = (2 * part, 2 * part + 1);
                let [x, y] = anchor.pair(s, bound[i], bound[j]);
                s.store(&mut low[i / S::PARTS], i % S::PARTS, x);
                s.store(&mut low[j / S::PARTS], j % S::PARTS, y);
            }
        }
    }
}
