//! Binds one variable of two slabs: a pair becomes `(at 0) + x·(at ∞)`, and the results are paired.
//!
//! The low half of the value at ∞ meets `x`, and its high half `γ^64·x`. Taking the halves of those
//! two apart gives a product of 192 bits, which needs only one step of reduction.

use flock_field::simd::Simd;
use flock_field::{Backend, ByteTable, F128, dispatch, kernel};

use super::Cells;

/// One round's binding.
pub(super) struct Merge {
    backend: Backend,
    /// The low halves of `x` and `γ^64·x`, and their high halves.
    halves: [F128; 2],
    /// The product by `x`, where no instruction multiplies.
    table: Option<ByteTable>,
}

impl Merge {
    pub(super) fn new(backend: Backend, x: F128) -> Self {
        fn tabulate<S: Simd>(_: S, x: F128) -> Option<ByteTable> {
            (!S::CARRYLESS_INSTRUCTION).then(|| ByteTable::product(x))
        }
        let [[x0, x1], [y0, y1]]: [[u64; 2]; 2] = bytemuck::cast([x, x.times_gamma_64()]);
        let table = dispatch!(backend, s => tabulate(s, x));
        Self { backend, halves: bytemuck::cast([x0, y0, x1, y1]), table }
    }

    /// Takes one word of both planes of two slabs. `low` gets the results of its four pairs, and then
    /// those of `high`'s. The words `ahead` will be needed next.
    pub(super) fn apply(&self, low: [&mut Cells; 2], high: [&Cells; 2], ahead: [&Cells; 2]) {
        dispatch!(wide self.backend, s => kernel!(s, self.apply_with(s, low, high, ahead)));
    }

    #[inline(always)]
    fn apply_with<S: Simd>(
        &self,
        s: S,
        low: [&mut Cells; 2],
        high: [&Cells; 2],
        ahead: [&Cells; 2],
    ) {
        let (lows, highs) = (s.broadcast(self.halves[0]), s.broadcast(self.halves[1]));
        for cell in 0..128 {
            s.prefetch(&ahead[0][cell..=cell]);
            s.prefetch(&ahead[1][cell..=cell]);
            let mut bound = [s.zero(); 8];
            let slabs = [[&low[0][cell], &low[1][cell]], [&high[0][cell], &high[1][cell]]];
            for slab in 0..2 {
                for part in 0..S::PARTS {
                    let (zero, leading) =
                        (s.load(slabs[slab][0], part), s.load(slabs[slab][1], part));
                    bound[slab * S::PARTS + part] = match &self.table {
                        Some(table) if !S::CARRYLESS_INSTRUCTION => {
                            s.xor(zero, table.apply_word(s, bytemuck::cast(leading)))
                        }
                        _ => s.fold_down(
                            s.xor(zero, s.dot_halves(leading, lows)),
                            s.dot_halves(leading, highs),
                        ),
                    };
                }
            }
            for part in 0..S::PARTS {
                let [even, odd] = s.deal(bound[2 * part], bound[2 * part + 1]);
                s.store(&mut low[0][cell], part, even);
                s.store(&mut low[1][cell], part, s.xor(even, odd));
            }
        }
    }
}
