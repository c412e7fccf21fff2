//! The prover of a [merge](crate::merge).
//!
//! Both halves of a merge are a sumcheck on `Σ_x w(x)·T(x)`, where `T` is a large table from a walk, and `w`
//! is a sum of [products](Split) `within(low)·runs(high)`. No table of `w` is made, and `T` is never folded:
//!
//! | Rounds | One table | The other, from one pass over `T` |
//! |---|---|---|
//! | On `low` | `within` | `Σ_high runs(high)·T(·, high)` |
//! | On `high`, after the challenges `r` | `within(r)·runs` | `T(r, ·)` |
//!
//! Each has some thousand entries for a product, and the products lie side by side. On the columns, each
//! claim has its own `T`, from a backward walk. On the rows there is one, from a forward walk.

use flock_field::{Buffer, Engine, F128};
use flock_sumcheck::product::Products;
use rayon::prelude::*;

use crate::claim::{Claim, Weights};
use crate::matrix::{Matrix, Split};
use crate::merge::Merging;

/// A merge after its latest challenge.
pub(crate) struct Merger {
    /// The wires of each walk, and the weights on its table.
    walks: Vec<(Buffer<F128>, Vec<Split>)>,
    products: Products,
}

impl Merger {
    /// Moves `merger` on to the latest challenge of `merging`, or starts it.
    pub(crate) fn advance<'a>(
        merger: &'a mut Option<Self>,
        (engine, matrix): (&Engine, &Matrix),
        Merging { claims, challenges, .. }: &Merging<F128>,
    ) -> &'a Products {
        let (backend, size, round) = (engine.backend(), matrix.size, challenges.len());
        let claims = Vec::from_iter(claims.iter().filter(|(factor, _)| *factor != F128::ZERO));
        let (on_rows, log_run) = match round < size.log_columns {
            true => (false, size.log_column_run()),
            false => (true, size.log_row_run()),
        };
        let table = Table { engine, matrix, on_rows };
        let bound = &challenges[if on_rows { size.log_columns } else { 0 }..];
        if bound.is_empty() {
            *merger = None;
            // The first pass follows each walk at once, while much of its table is in the cache.
            let begin = |wires: Buffer<F128>, splits: Vec<Split>| {
                (table.within(&wires, &splits), (wires, splits))
            };
            let (pairs, walks): (Vec<_>, Vec<_>) = if on_rows {
                let columns = Weights::eq(challenges, F128::ONE);
                let mut wires = engine.take(matrix.wires());
                matrix.walk_forward(
                    backend,
                    &columns.split(backend, size.log_column_run(), F128::ONE),
                    &mut wires,
                );
                let rows = claims.iter().flat_map(|(factor, claim)| {
                    claim.rows.split(backend, log_run, *factor * claim.columns.at(challenges))
                });
                // With no claim the sum is zero, and the matrix's value is still wanted.
                let none = Weights::eq(&vec![F128::ZERO; size.log_rows()], F128::ZERO);
                let none = claims.is_empty().then(|| none.split(backend, log_run, F128::ZERO));
                [begin(wires, rows.chain(none.into_iter().flatten()).collect())].into_iter().unzip()
            } else {
                let walk = |(factor, claim): &&(F128, Claim<F128>)| {
                    let mut wires = engine.take(matrix.wires());
                    matrix.walk_backward(
                        backend,
                        &claim.rows.split(backend, size.log_row_run(), *factor),
                        &mut wires,
                    );
                    begin(wires, claim.columns.split(backend, log_run, F128::ONE))
                };
                claims.par_iter().map(walk).unzip()
            };
            let products = table.products(&pairs.concat());
            return &merger.insert(Self { walks, products }).products;
        }
        let Self { walks, products } = merger.as_mut().expect("a merge that has begun");
        if bound.len() == log_run {
            let low = backend.eq_table(bound);
            let pairs = walks.par_iter().map(|(wires, splits)| table.across(wires, splits, &low));
            *products = table.products(&pairs.collect::<Vec<_>>());
        } else {
            products.bind(bound[bound.len() - 1]);
        }
        products
    }
}

/// The rows' values or the columns' weights, in a table of wires.
struct Table<'a> {
    engine: &'a Engine,
    matrix: &'a Matrix,
    on_rows: bool,
}

/// The two tables of one product.
type Pair = [Vec<F128>; 2];

impl Table<'_> {
    fn visit(&self, wires: &[F128], mut visit: impl FnMut(usize, &[F128])) {
        if self.on_rows {
            self.matrix.visit_rows(wires, visit);
        } else {
            self.matrix.column_runs().for_each(|(run, range)| visit(run, &wires[range]));
        }
    }

    fn within(&self, wires: &[F128], splits: &[Split]) -> Vec<Pair> {
        let pair = |split: &Split| [split.within.clone(), vec![F128::ZERO; split.within.len()]];
        let mut pairs = Vec::from_iter(splits.iter().map(pair));
        self.visit(wires, |run, values| {
            for ([_, sums], split) in pairs.iter_mut().zip(splits) {
                self.engine.backend().add_scaled(sums, values, split.runs[run]);
            }
        });
        pairs
    }

    fn across(&self, wires: &[F128], splits: &[Split], low: &[F128]) -> Pair {
        let backend = self.engine.backend();
        let [mut weights, mut bound] = [(); 2].map(|()| vec![F128::ZERO; splits[0].runs.len()]);
        for split in splits {
            backend.add_scaled(&mut weights, &split.runs, backend.dot(&split.within, low));
        }
        self.visit(wires, |run, values| bound[run] = backend.dot(values, low));
        [weights, bound]
    }

    fn products(&self, pairs: &[Pair]) -> Products {
        let [u, v] =
            [0, 1].map(|i| Vec::from_iter(pairs.iter().flat_map(|pair| pair[i].iter().copied())));
        Products::new(self.engine, self.engine.copy(&u), self.engine.copy(&v))
    }
}
