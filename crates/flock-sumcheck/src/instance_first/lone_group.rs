//! The instance rounds after the grid's, for a batch that fits one group.
//!
//! Its fold leaves one live instance, so it needs no slabs. Each further variable only multiplies
//! that instance by `1 + X`. If `AB` and `Z` are its weighted sums of `a·b` and of `z`, a round's
//! polynomial is `(1 + X)²·AB + (1 + X)·Z`, times the weight of the later variables at zero.

use flock_field::simd::Simd;
use flock_field::{Block, F128, Line, dispatch, eq_at, eq_table, kernel};

use super::cell_rounds::CellTables;
use super::fold::GroupFold;
use super::prover::Context;

/// The live instance, which is `factor` times the `tables`.
pub(super) struct LoneGroup {
    tables: CellTables,
    factor: F128,
    /// `AB` and `Z` of the tables.
    sums: [F128; 2],
}

impl LoneGroup {
    /// Binds the variables of the group to `point`.
    pub(super) fn fold(context: &Context, point: &[F128]) -> Self {
        let backend = context.engine.backend();
        let (mut walk, mut wires) = (context.batch.walk(), [Line::ZERO; 128]);
        let mut cells = context.engine.take(128 * context.cube.words());
        walk.start_tile(0);
        for cells in cells.chunks_mut(128) {
            walk.next_cells(&mut wires);
            for (cell, wire) in cells.iter_mut().zip(&wires) {
                *cell = bytemuck::cast_ref::<_, [F128; 4]>(wire)[0];
            }
        }
        drop(walk);
        dispatch!(backend, s => {
            let (fold, lines) = (GroupFold::new(s, point), bytemuck::cast_slice_mut(&mut cells));
            let halves = lines.split_at_mut(16 * context.cube.words()).into();
            kernel!(s, fold.apply::<false>(s, halves, &wires, &mut [[Block::ZERO; 2]; 2]));
        });
        let one = eq_table(point).into_iter().take(context.cube.count()).sum();
        let tables = CellTables::new(context, cells, one);
        let sums =
            dispatch!(wide backend, s => kernel!(s, sums(s, tables.tables(), &context.on_words)));
        Self { tables, factor: F128::ONE, sums }
    }

    /// The round polynomial at 0, 1 and ∞, with the instance variables after it weighed by `later`.
    pub(super) fn values(&self, later: &[F128]) -> [F128; 3] {
        let weight = eq_at(later, 0) * self.factor;
        let leading = weight * self.factor * self.sums[0];
        [leading + weight * self.sums[1], F128::ZERO, leading]
    }

    pub(super) fn bind(&mut self, x: F128) {
        self.factor *= F128::ONE + x;
    }

    pub(super) fn into_tables(mut self) -> CellTables {
        self.tables.scale(self.factor);
        self.tables
    }
}

#[inline(always)]
fn sums<S: Simd>(s: S, [a, b, z]: [&[F128]; 3], on_words: &[F128]) -> [F128; 2] {
    let on_bits: [F128; 128] = std::array::from_fn(|bit| F128::new(1 << bit));
    let mut sums = [F128::ZERO; 2];
    for (word, &weight) in on_words.iter().enumerate() {
        let (first, mut products) = (128 * word, s.zero());
        for bit in (0..128).step_by(S::ELEMENTS) {
            let product = s.mul(s.read(&a[first + bit..]), s.read(&b[first + bit..]));
            products = s.mul_add(products, product, s.read(&on_bits[bit..]));
        }
        sums[0] += weight * s.total(products);
        sums[1] += weight * s.dot(&z[first..], &on_bits);
    }
    sums
}
