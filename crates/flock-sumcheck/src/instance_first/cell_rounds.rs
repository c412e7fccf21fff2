//! The rounds on the cells of the one instance that is left: a textbook sumcheck.

use flock_field::simd::Simd;
use flock_field::{Buffer, Engine, F128, Line, SplitEq, dispatch, kernel};
use rayon::prelude::*;

use super::Factors;
use super::anchor::Anchor;
use super::prover::Context;
use crate::product::bind_table;

/// A task takes `2^LOG_TASK` pairs.
const LOG_TASK: usize = 10;

/// `a`, `b` and `z`, without the zeros at their ends.
pub(super) struct CellTables {
    engine: Engine,
    tables: [Buffer<F128>; 3],
    /// `z` as it was before the first of these rounds, once that is over.
    cells: Option<Buffer<F128>>,
}

impl CellTables {
    /// Walks the instance that has these `cells`, and `one` on wire 1.
    pub(super) fn new(context: &Context, cells: Buffer<F128>, one: F128) -> Self {
        let engine = context.engine;
        let [mut a, mut b] = [(); 2].map(|()| engine.take(cells.len()));
        let (mut walk, mut factors) = (context.batch.walk(), engine.take::<Factors>(1));
        let (line, mut lines) = (|x: F128| bytemuck::cast([x; 4]), [Line::ZERO; 128]);
        let first = |line: &Line| bytemuck::cast_ref::<_, [F128; 4]>(line)[0];
        walk.start_folded(line(one));
        for ((a, b), cells) in a.chunks_mut(128).zip(b.chunks_mut(128)).zip(cells.chunks(128)) {
            lines.iter_mut().zip(cells).for_each(|(to, &cell)| *to = line(cell));
            walk.next_folded(&lines, &mut factors[0]);
            for ((a, b), row) in a.iter_mut().zip(b).zip(&factors[0]) {
                (*a, *b) = (first(&row[0]), first(&row[1]));
            }
        }
        Self { engine: engine.clone(), tables: [a, b, cells], cells: None }
    }

    pub(super) fn tables(&self) -> [&[F128]; 3] {
        self.tables.each_ref().map(|table| &**table)
    }

    pub(super) fn scale(&mut self, factor: F128) {
        self.tables.iter_mut().for_each(|table| self.engine.backend().scale(table, factor));
    }

    /// The round polynomial at `anchor` and at ∞, with the later variables weighed by `later`.
    pub(super) fn sums(&self, anchor: Anchor, later: &[F128]) -> [F128; 2] {
        let (backend, weights) = (self.engine.backend(), SplitEq::new(later, LOG_TASK));
        let [a, b, z] = self.tables.each_ref().map(|table| table.par_chunks(2 << LOG_TASK));
        let task = |(a, b, z, &weight): (_, _, _, &F128)| {
            let sums =
                dispatch!(wide backend, s => kernel!(s, sums(s, [a, b, z], weights.low(), anchor)));
            sums.map(|sum| sum * weight)
        };
        let tasks = (a, b, z, weights.high()).into_par_iter().map(task);
        tasks.reduce(|| [F128::ZERO; 2], |x, y| [x[0] + y[0], x[1] + y[1]])
    }

    pub(super) fn bind(&mut self, x: F128) {
        if self.cells.is_none() {
            self.cells = Some(self.engine.copy(&self.tables[2]));
        }
        for table in &mut self.tables {
            if table.len() % 2 == 1 {
                *table = self.engine.copy(&[table, &[F128::ZERO][..]].concat());
            }
            bind_table(&self.engine, table, x);
        }
    }

    /// `a` and `b` once every variable is bound, and the cells.
    pub(super) fn finish(self) -> ([F128; 2], Buffer<F128>) {
        ([self.tables[0][0], self.tables[1][0]], self.cells.expect("a round has been run"))
    }
}

#[inline(always)]
fn sums<S: Simd>(s: S, tables: [&[F128]; 3], weights: &[F128], anchor: Anchor) -> [F128; 2] {
    let (mut anchored, mut leading) = (s.zero(), s.zero());
    for pair in (0..tables[0].len().div_ceil(2)).step_by(S::ELEMENTS) {
        let mut values = [[s.zero(); 2]; 3];
        for (values, table) in values.iter_mut().zip(tables) {
            let (x, y) = (read(s, table, 2 * pair), read(s, table, 2 * pair + S::ELEMENTS));
            *values = anchor.split(s, x, y);
        }
        let ([a, b, z], weight) = (values, read(s, weights, pair));
        anchored = s.mul_add(anchored, s.xor(s.mul(a[0], b[0]), z[0]), weight);
        leading = s.mul_add(leading, s.mul(a[1], b[1]), weight);
    }
    [s.total(anchored), s.total(leading)]
}

/// The entries from `first` on, with zeros past the table's end.
#[inline(always)]
fn read<S: Simd>(s: S, table: &[F128], first: usize) -> S::Vector {
    let rest = table.get(first..).unwrap_or_default();
    if rest.len() >= S::ELEMENTS {
        return s.read(rest);
    }
    let mut padded = [F128::ZERO; 4];
    padded[..rest.len()].copy_from_slice(rest);
    s.read(&padded)
}
