//! Hidden values: affine forms in the entries of the lane `mask`.
//!
//! A form is a constant and a node on a *tape* of linear steps, so each operation takes constant
//! time. One backward pass over the tape gives a form's coefficients.

use std::cell::RefCell;
use std::ops::{Add, AddAssign, Mul};

use flock_transcript::Value;

#[derive(Clone, Copy, Debug)]
enum Node<V> {
    Unknown(Unknown),
    Sum(usize, usize),
    Scaled(usize, V),
}

/// Something that the verifier knows only through the commitment.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Unknown {
    /// One entry of `mask`.
    Entry(usize),
    /// What all slice masks add to the ring switch's claim.
    Slices,
}

/// Every linear step so far, each after its operands.
#[derive(Debug)]
pub(crate) struct Tape<V>(RefCell<Vec<Node<V>>>);

/// A constant, plus a sum of unknowns with known coefficients.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Form<'t, V> {
    pub(crate) constant: V,
    linear: Option<(&'t Tape<V>, usize)>,
}

/// The coefficients of a form's unknowns.
#[derive(Clone, Debug)]
pub(crate) struct Coefficients<V> {
    pub(crate) on_entries: Vec<V>,
    pub(crate) on_slices: V,
}

impl<V: Value> Tape<V> {
    pub(crate) fn new() -> Self {
        Self(RefCell::default())
    }

    pub(crate) fn unknown(&self, unknown: Unknown) -> Form<'_, V> {
        Form { constant: V::zero(), linear: Some(self.push(Node::Unknown(unknown))) }
    }

    fn push(&self, node: Node<V>) -> (&Self, usize) {
        let mut nodes = self.0.borrow_mut();
        nodes.push(node);
        (self, nodes.len() - 1)
    }
}

impl<V: Value> Form<'_, V> {
    /// Whether the form has no unknown, which does not depend on any value.
    pub(crate) fn is_plain(self) -> bool {
        self.linear.is_none()
    }

    /// The coefficients, when no entry is past the first `entries`.
    pub(crate) fn coefficients(self, entries: usize) -> Coefficients<V> {
        let mut found = Coefficients { on_entries: vec![V::zero(); entries], on_slices: V::zero() };
        let Some((tape, top)) = self.linear else { return found };
        let mut weights = vec![V::zero(); top + 1];
        weights[top] = V::one();
        // Every reader of a node comes after it, so its weight is complete when the pass reaches it.
        for (index, &node) in tape.0.borrow()[..=top].iter().enumerate().rev() {
            let weight = weights[index];
            match node {
                Node::Unknown(Unknown::Entry(entry)) => found.on_entries[entry] += weight,
                Node::Unknown(Unknown::Slices) => found.on_slices += weight,
                Node::Sum(x, y) => {
                    [x, y].into_iter().for_each(|operand| weights[operand] += weight)
                }
                Node::Scaled(x, factor) => weights[x] += weight * factor,
            }
        }
        found
    }
}

impl<V> From<V> for Form<'_, V> {
    fn from(constant: V) -> Self {
        Self { constant, linear: None }
    }
}

impl<V: Value> Add for Form<'_, V> {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        let linear = match (self.linear, other.linear) {
            (Some((tape, x)), Some((_, y))) => Some(tape.push(Node::Sum(x, y))),
            (one, None) | (None, one) => one,
        };
        Self { constant: self.constant + other.constant, linear }
    }
}

impl<V: Value> AddAssign for Form<'_, V> {
    fn add_assign(&mut self, other: Self) {
        *self = *self + other;
    }
}

impl<V: Value> Mul<V> for Form<'_, V> {
    type Output = Self;

    fn mul(self, factor: V) -> Self {
        let linear = self.linear.map(|(tape, x)| tape.push(Node::Scaled(x, factor)));
        Self { constant: self.constant * factor, linear }
    }
}
