//! The random map from tuples to elements.

use flock_field::F128;
use flock_transcript::Value;

/// The draw that gives each tuple its print, `ξ + tag + Σ α_j·field_j`.
///
/// Tuples that differ only in trailing zero fields share a print, so all tuples of one tag must have
/// one length.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Prints<V>(pub(crate) Vec<V>);

impl<V: Value> Prints<V> {
    /// The prints of an earlier draw, from [its elements](Self::drawn).
    ///
    /// # Panics
    /// If there are none.
    pub fn new(drawn: Vec<V>) -> Self {
        assert!(!drawn.is_empty(), "a draw that has ξ");
        Self(drawn)
    }

    /// ξ, and then α.
    pub fn drawn(&self) -> &[V] {
        &self.0
    }

    /// α: the weight of each field.
    pub fn on_fields(&self) -> &[V] {
        &self.0[1..]
    }

    /// The print of a tuple.
    ///
    /// # Panics
    /// If it has more fields than the bus was planned for.
    pub fn print(&self, tag: u64, fields: &[V]) -> V {
        assert!(fields.len() < self.0.len(), "a tuple that the bus has weights for");
        self.0[0] + F128::new(tag.into()).into() + V::dot(self.on_fields(), fields)
    }

    /// The `V` of a tuple's leaf, which is 1 plus its print.
    ///
    /// # Panics
    /// As [`print`](Self::print) does.
    pub fn leaf(&self, tag: u64, fields: &[V]) -> V {
        V::one() + self.print(tag, fields)
    }
}
