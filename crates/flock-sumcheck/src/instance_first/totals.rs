//! What an instance round knows beforehand: its polynomial at 0 and at 1.
//!
//! The *total* of an entry of the table of instances is its weighted sum of `a·b + z` over all cells.
//! Along a pair of entries that is a quadratic, so their totals and the pair's sum of `a·b` at ∞ give
//! the total of the entry that they are bound to. A round therefore walks only at ∞.
//!
//! Totals need not be kept for each entry. A *class* is the entries that agree in the next few
//! variables, and its total weighs them by the others. The grid gives those of the first classes.

use flock_field::{F128, eq_table};

/// The totals of the classes, and during a round the leading coefficient of each pair of them.
pub(super) struct Totals {
    values: Vec<F128>,
    leading: Vec<F128>,
}

impl Totals {
    /// Takes the classes of so many `variables`, without the zeros at their end.
    pub(super) fn new(mut values: Vec<F128>, variables: usize) -> Self {
        values.resize(1 << variables, F128::ZERO);
        Self { values, leading: Vec::new() }
    }

    /// Whether the classes have a variable left.
    pub(super) fn has_variable(&self) -> bool {
        self.values.len() > 1
    }

    /// The round polynomial at 0, 1 and ∞, given each live pair's sum at ∞. The instance variables
    /// after this round's are weighed by `later`.
    pub(super) fn round(&mut self, pairs: &[F128], later: &[F128]) -> [F128; 3] {
        let classes = self.values.len() / 2;
        let (of_class, in_class) = later.split_at(classes.ilog2() as usize);
        self.leading = vec![F128::ZERO; classes];
        for (pairs, weight) in pairs.chunks(classes).zip(eq_table(in_class)) {
            self.leading.iter_mut().zip(pairs).for_each(|(sum, &pair)| *sum += weight * pair);
        }
        let mut values = [F128::ZERO; 3];
        for (quadratic, weight) in self.quadratics().zip(eq_table(of_class)) {
            values.iter_mut().zip(quadratic).for_each(|(sum, value)| *sum += weight * value);
        }
        values
    }

    /// Binds that round's variable.
    pub(super) fn bind(&mut self, x: F128) {
        let at = |[zero, one, leading]: [F128; 3]| zero + x * (zero + one + leading + x * leading);
        self.values = self.quadratics().map(at).collect();
    }

    fn quadratics(&self) -> impl Iterator<Item = [F128; 3]> {
        self.values.chunks(2).zip(&self.leading).map(|(pair, &leading)| [pair[0], pair[1], leading])
    }
}
