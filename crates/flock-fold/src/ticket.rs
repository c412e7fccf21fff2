//! A child's contents inside a program: hints, with what it takes to check them later.
//!
//! A value from a circuit's gates becomes a deferred [`Claim`]. A value from a listed leaf's rules or
//! public tuples goes into its *ticket*, with the points at which it was asked for. The final verifier
//! has the rules. It takes the points from the file, computes the values again, and so must arrive at
//! the same ticket.
//!
//! | Asked at | Values |
//! |---|---|
//! | The bus's prints, if the shape has public tuples | Their product on each side |
//! | The glue's point | The sum of the rules' values |
//! | For each part, a port and an instance | The rules' weight there |
//!
//! The first three words of a draw give all its others, so they stand for the prints and the point.

use std::cell::RefCell;

use flock_bus::Prints;
use flock_field::F128;
use flock_r1cs::System;
use flock_r1cs::reduction::{Contents, GateWeights, Reduction};
use flock_transcript::Value;

use crate::Shape;
use crate::claim::{Claim, Weights};
use crate::hints::{Ask, Hints, hash};
use crate::matrix::Size;
use crate::pattern::Weighted;

/// The words that stand for a draw: its first element, and the state that gives the next two.
const SEED: usize = 3;

pub(crate) fn seed<V>(draw: &[V]) -> &[V] {
    &draw[..draw.len().min(SEED)]
}

/// Takes the seed of a draw of `len` elements from `points`, and returns the draw.
fn grow(points: &mut &[F128], len: usize) -> Option<Vec<F128>> {
    let mut draw = points.split_off(..len.min(SEED))?.to_vec();
    while draw.len() < len {
        draw.extend(F128::keyed_hash(*draw.last_chunk()?, &[]));
    }
    draw.truncate(len);
    Some(draw)
}

/// The values in a ticket.
pub(crate) fn value_count(shape: &Shape) -> usize {
    2 * usize::from(shape.has_tuples()) + 1 + shape.system.parts().len()
}

/// The true values at these `points`, unless there are too few or too many of those.
pub(crate) fn values(
    shape: &Shape,
    reduction: &Reduction,
    mut points: &[F128],
) -> Option<Vec<F128>> {
    let (mut contents, mut values) = (reduction.listed(), Vec::new());
    if shape.has_tuples() {
        let fields = shape.system.flows().iter().map(|flow| flow.fields().len()).max()?;
        values.extend(contents.public_products(&Prints::new(grow(&mut points, 1 + fields)?)));
    }
    let point = grow(&mut points, reduction.glue_variables().iter().sum())?;
    values.push(contents.public_sum(&point));
    for (index, part) in shape.system.parts().iter().enumerate() {
        let port = points.split_off(..part.circuit().log_ports())?;
        let instance = points.split_off(..part.cube().log_instances())?;
        values.push(contents.rule_weight(&point, index, port, instance));
    }
    points.is_empty().then_some(values)
}

/// A leaf's *head*: its record, the digest of its rules and context, and its ticket's values.
pub(crate) fn head(system: &System, context: &[u8], values: &[F128]) -> Vec<F128> {
    let record = system.bound_words().split_last_chunk::<2>().map_or(&[][..], |(record, _)| record);
    [record, &system.unbound_digest(context), values].concat()
}

pub(crate) fn digest<V: Value>(head: &[V], points: &[V]) -> [V; 2] {
    hash("flock 2 ticket", &[head, points].concat())
}

/// What a leaf has for rules, inside a program.
pub(crate) struct Rules<'a, V> {
    pub(crate) shape: &'a Shape<'a>,
    pub(crate) glue_variables: [usize; 3],
    /// 1 if the leaf is regular, and 0 if it is listed.
    pub(crate) is_regular: V,
    pub(crate) links: [&'a [V]; 2],
    /// The hints not yet used. They are zero in a regular leaf.
    pub(crate) values: &'a [V],
    pub(crate) pattern: Option<Weighted<'a, V>>,
    pub(crate) points: Vec<V>,
}

impl<V: Value> Rules<'_, V> {
    /// The next hint, or in a regular leaf `regular`.
    fn value(&mut self, regular: Option<V>) -> V {
        let hint = *self.values.split_off_first().expect("a hint for each value");
        hint + self.is_regular * regular.unwrap_or_else(V::zero)
    }
}

/// The contents of one child.
pub(crate) struct Deferred<'a, H: Hints> {
    pub(crate) hints: &'a RefCell<H>,
    /// The number of its first part's matrix, and the sizes of all matrices.
    pub(crate) matrices: (usize, &'a [Size]),
    /// A node has none.
    pub(crate) rules: Option<Rules<'a, H::Value>>,
    /// One for each part.
    pub(crate) claims: Vec<Claim<H::Value>>,
}

impl<H: Hints> Contents<H::Value> for Deferred<'_, H> {
    fn public_products(&mut self, prints: &Prints<H::Value>) -> [H::Value; 2] {
        let Some(rules) = self.rules.as_mut().filter(|rules| rules.shape.has_tuples()) else {
            return [Value::one(); 2];
        };
        rules.points.extend(seed(prints.drawn()));
        [(); 2].map(|()| rules.value(None))
    }

    fn public_sum(&mut self, point: &[H::Value]) -> H::Value {
        let Some(rules) = &mut self.rules else { return Value::zero() };
        rules.points.extend(seed(point));
        rules.pattern = rules.shape.pattern().map(|own| own.weigh(point, rules.glue_variables));
        rules.value(rules.pattern.as_ref().map(|pattern| pattern.public_sum(rules.links)))
    }

    fn rule_weight(
        &mut self,
        _: &[H::Value],
        part: usize,
        port: &[H::Value],
        instance: &[H::Value],
    ) -> H::Value {
        let Some(rules) = &mut self.rules else { return Value::zero() };
        rules.points.extend([port, instance].concat());
        let part = (part, rules.shape.system.parts()[part].circuit());
        rules.value(rules.pattern.as_ref().map(|pattern| pattern.on_ports(part, port, instance)))
    }

    fn gates(
        &mut self,
        part: usize,
        rows: &GateWeights<H::Value>,
        word: &[H::Value],
        values: &[H::Value],
        on_one: H::Value,
    ) -> H::Value {
        let matrix = self.matrices.0 + part;
        let (rows, columns) = (
            Weights::of_rows(self.matrices.1[matrix], rows),
            Weights::of_columns(word, values, on_one),
        );
        let value = self.hints.borrow_mut().hint(Ask::Between(matrix, &rows, &columns))[0];
        self.claims.push(Claim { rows, columns, value });
        value
    }
}
