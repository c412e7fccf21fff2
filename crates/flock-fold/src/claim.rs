//! Deferred claims, `Σ f_i·M[i, j]·g_j = v`, which are how a verifier meets a matrix's gates.

use flock_field::{Backend, F128, log2_ceil};
use flock_r1cs::reduction::GateWeights;
use flock_transcript::Value;

use crate::matrix::{Matrix, Size, Split};

/// A table, times eq weights, times another table. The first has the lowest variables.
#[derive(Clone, Debug)]
struct Tensor<V> {
    low: Vec<V>,
    point: Vec<V>,
    high: Vec<V>,
}

/// Weights on a matrix's rows or columns, whose extension is cheap to evaluate.
#[derive(Clone, Debug)]
pub(crate) struct Weights<V>(Vec<Tensor<V>>);

impl<V: Value> Weights<V> {
    /// The eq weights of `point`, times `scale`.
    pub(crate) fn eq(point: &[V], scale: V) -> Self {
        Self(vec![Tensor { low: vec![scale], point: point.to_vec(), high: vec![V::one()] }])
    }

    /// On each side of a matrix's rows, the eq weights of `point` times that side's factor.
    pub(crate) fn on_sides(size: Size, point: &[V], sides: [V; 4]) -> Self {
        let mut point = point.to_vec();
        point.resize(size.log_side, V::zero());
        Self(vec![Tensor { low: vec![V::one()], point, high: sides.into() }])
    }

    /// The lincheck's weights on a circuit's rows.
    pub(crate) fn of_rows(size: Size, rows: &GateWeights<V>) -> Self {
        let (zero, mix) = (V::zero(), &rows.mix);
        let mut weights = Self::on_sides(size, &rows.cell, [V::one(), mix[0], mix[1], zero]);
        let on_ports = |port: &Vec<V>| Self::on_sides(size, port, [zero, zero, zero, mix[2]]).0;
        weights.0.extend(rows.port.iter().flat_map(on_ports));
        weights
    }

    /// The lincheck's weights on a circuit's columns.
    pub(crate) fn of_columns(word: &[V], values: &[V], on_one: V) -> Self {
        let (zero, one) = (V::zero(), V::one());
        let cells = Tensor { low: values.to_vec(), point: word.to_vec(), high: vec![one, zero] };
        let constant =
            Tensor { low: vec![on_one], point: vec![zero; 7 + word.len()], high: vec![zero, one] };
        Self(vec![cells, constant])
    }

    /// The extension at `x`.
    pub(crate) fn at(&self, x: &[V]) -> V {
        let of_tensor = |Tensor { low, point, high }: &Tensor<V>| {
            let (first, rest) = x.split_at(log2_ceil(low.len()));
            let (middle, last) = rest.split_at(point.len());
            V::dot(low, &V::eq_table(first))
                * V::eq_points(point, middle)
                * V::dot(high, &V::eq_table(last))
        };
        self.0.iter().map(of_tensor).sum()
    }
}

impl Weights<F128> {
    /// The same weights times `factor`, as products for runs of `2^log_run`.
    pub(crate) fn split(&self, backend: Backend, log_run: usize, factor: F128) -> Vec<Split> {
        let product = |low: &[F128], high: &[F128]| {
            let mut table = vec![F128::ZERO; low.len() * high.len()];
            let parts = table.chunks_mut(low.len()).zip(high);
            parts.for_each(|(part, &high)| backend.add_scaled(part, low, high));
            table
        };
        let split = |Tensor { low, point, high }: &Tensor<F128>| {
            let (near, far) = point.split_at(log_run - log2_ceil(low.len()));
            let (mut within, runs) = match low[..] {
                [only] => (product(&backend.eq_table(near), &[only]), backend.eq_table(far)),
                _ => (product(low, &backend.eq_table(near)), backend.eq_table(far)),
            };
            backend.scale(&mut within, factor);
            Split { within, runs: product(&runs, high) }
        };
        self.0.iter().map(split).collect()
    }
}

/// The claim that a matrix, between these weights, sums to `value`.
#[derive(Clone, Debug)]
pub(crate) struct Claim<V> {
    pub(crate) rows: Weights<V>,
    pub(crate) columns: Weights<V>,
    pub(crate) value: V,
}

impl<V: Value> Claim<V> {
    /// The claim that a node carries, from its `words`: a row point, a column point and the value.
    pub(crate) fn carried(size: Size, words: &[V]) -> Self {
        let (rows, rest) = words.split_at(size.log_rows());
        let (columns, value) = rest.split_at(size.log_columns);
        let (row, side) = rows.split_at(size.log_side);
        let sides = V::eq_table(side);
        let rows = Weights::on_sides(size, row, std::array::from_fn(|side| sides[side]));
        Self { rows, columns: Weights::eq(columns, V::one()), value: value[0] }
    }
}

impl Size {
    /// The words of a carried claim.
    pub(crate) fn carried_words(self) -> usize {
        self.log_rows() + self.log_columns + 1
    }
}

impl Matrix {
    /// The true value between these weights, by one walk over a table of `wires`.
    pub(crate) fn between(
        &self,
        backend: Backend,
        [rows, columns]: [&Weights<F128>; 2],
        wires: &mut [F128],
    ) -> F128 {
        self.walk_forward(
            backend,
            &columns.split(backend, self.size.log_column_run(), F128::ONE),
            wires,
        );
        let (rows, mut sum) = (rows.split(backend, self.size.log_row_run(), F128::ONE), F128::ZERO);
        self.visit_rows(wires, |run, values| {
            sum +=
                rows.iter().map(|split| split.runs[run] * backend.dot(values, &split.within)).sum();
        });
        sum
    }
}
