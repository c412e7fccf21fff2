//! Cuts the terms' rows into work for the glue's prover.

use std::collections::BTreeMap;
use std::ops::Range;

use flock_field::{Backend, F128, SplitEq};
use flock_sumcheck::TILE;

use super::Weighted;
use crate::Instances;

/// The rows that one task takes.
const TASK: usize = 16 * TILE;

/// Instances with their weights.
#[derive(Default)]
pub(super) struct Rows {
    pub(super) instances: Vec<usize>,
    pub(super) weights: Vec<F128>,
}

/// Consecutive rows of one term, which share the high factor of their eq weights.
pub(super) struct Piece<'a> {
    instances: &'a Instances,
    first: usize,
    low: &'a [F128],
    factor: F128,
}

impl Piece<'_> {
    /// Appends the rows, with their weights times `factor`.
    pub(super) fn list(&self, backend: Backend, factor: F128, rows: &mut Rows) {
        let start = rows.weights.len();
        rows.instances.extend(
            (self.first..self.first + self.low.len())
                .map(|row| self.instances.at(row as u64) as usize),
        );
        rows.weights.extend(self.low);
        backend.scale(&mut rows.weights[start..], self.factor * factor);
    }
}

/// Rows whose weighted sum goes to some ranges of ports, each with a coefficient.
pub(super) struct Job<'a> {
    pub(super) pieces: Vec<Piece<'a>>,
    pub(super) ranges: Vec<(usize, F128)>,
}

impl<'a> Job<'a> {
    /// These `rows`, for one range.
    pub(super) fn of_range(
        range: usize,
        on_rows: &'a SplitEq,
        instances: &'a Instances,
        rows: Range<usize>,
    ) -> Self {
        let mut job = Self { pieces: Vec::new(), ranges: vec![(range, F128::ONE)] };
        job.add(on_rows, instances, rows, F128::ONE);
        job
    }

    fn add(
        &mut self,
        on_rows: &'a SplitEq,
        instances: &'a Instances,
        mut rows: Range<usize>,
        factor: F128,
    ) {
        let span = on_rows.low().len();
        while !rows.is_empty() {
            let low = &on_rows.low()[rows.start % span..];
            let (low, factor) =
                (&low[..low.len().min(rows.len())], factor * on_rows.high()[rows.start / span]);
            self.pieces.push(Piece { instances, first: rows.start, low, factor });
            rows.start += low.len();
        }
    }

    /// Groups the pieces into tasks of about [`TASK`] rows.
    pub(super) fn tasks(&self) -> Vec<&[Piece<'a>]> {
        let mut rows = 0;
        let ends_task = |piece: &Piece| {
            rows = if rows >= TASK { 0 } else { rows } + piece.low.len();
            rows >= TASK
        };
        self.pieces.split_inclusive(ends_task).collect()
    }
}

/// The jobs for the terms of each range. Long runs from one start share their common rows, so that
/// pinning an IV, a padding and a link on every instance reads the ports once.
pub(super) fn jobs<'a>(ranges: &[Vec<Weighted<'a>>], on_rows: &'a SplitEq) -> Vec<Job<'a>> {
    let (mut jobs, mut runs) = (Vec::new(), BTreeMap::<_, Vec<_>>::new());
    for (range, terms) in ranges.iter().enumerate() {
        let mut job = Job { pieces: Vec::new(), ranges: vec![(range, F128::ONE)] };
        for &(term, weight, rows) in terms {
            match *term.instances() {
                Instances::Run { start, log_step } if rows as usize >= 4 * TILE => {
                    runs.entry((start, log_step)).or_default().push((
                        rows as usize,
                        term,
                        (range, weight),
                    ));
                }
                _ => job.add(on_rows, term.instances(), 0..rows as usize, weight),
            }
        }
        jobs.push(job);
    }
    for mut terms in runs.into_values() {
        terms.sort_by_key(|&(rows, ..)| rows);
        let mut done = 0;
        for (i, &(rows, term, _)) in terms.iter().enumerate() {
            if rows > done {
                let mut job = Job {
                    pieces: Vec::new(),
                    ranges: terms[i..].iter().map(|longer| longer.2).collect(),
                };
                job.add(
                    on_rows,
                    term.instances(),
                    std::mem::replace(&mut done, rows)..rows,
                    F128::ONE,
                );
                jobs.push(job);
            }
        }
    }
    jobs
}
