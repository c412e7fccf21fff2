//! How the segments of a statement become the leaves of a [folding](flock_fold).
//!
//! [`verify`](crate::verify) takes a folded file like any other. This is what provers share with it.

mod leaves;
mod note;
mod pattern;
mod whole;

use std::fmt;

use flock_circuits::Compound;
use flock_fold::{Folding, Shape, Sizes, Tier};
use flock_pcs::Parameters;
use flock_statement::sealed::Rearranged;
pub use leaves::Leaves;
pub use whole::Whole;
pub(crate) use whole::trace;

use crate::{Config, Cut, Error, Header, Profile};

/// What becomes of the proofs of a statement's segments.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Fold {
    /// The file has each.
    Apart,
    /// They are folded into one small proof.
    #[default]
    Folded,
    /// The same, but larger, and padded so that it can be joined to the proofs of other statements.
    Foldable,
}

impl Fold {
    /// The tier of the top node.
    pub fn tier(self) -> Tier {
        if self == Self::Foldable { Tier::Inner } else { Tier::Top }
    }
}

impl Config {
    /// The configuration of a folded proof's leaves and inner nodes. Their size does not matter.
    #[must_use]
    pub fn of_leaves(self) -> Self {
        if self.profile() == Profile::Slim { self.with_profile(Profile::Fast) } else { self }
    }

    /// The parameters of the top. Its time does not matter.
    fn of_top(self) -> Parameters {
        if self.profile() == Profile::Fast { self.with_profile(Profile::Slim) } else { self }
            .parameters()
    }

    /// The folding of leaves with this `shape`. It is faster with the `sizes` of its nodes.
    pub fn folding(self, shape: Shape<'_>, sizes: Option<Sizes>) -> Result<Folding<'_>, Error> {
        let (inner, shape) =
            (self.of_leaves().parameters(), shape.with_hiding(self.is_zero_knowledge()));
        Ok(match sizes {
            Some(sizes) => Folding::with_sizes(inner, self.of_top(), shape, sizes),
            None => Folding::new(inner, self.of_top(), shape),
        }?)
    }
}

/// A statement as a folded proof lays it out. Only the built-in hash trees have a layout of their own.
pub struct Arranged<'a> {
    original: &'a dyn Compound,
    layout: Option<Box<dyn Rearranged + 'a>>,
}

impl<'a> Arranged<'a> {
    /// `statement` in folded segments of at most this size.
    pub fn new(statement: &'a dyn Compound, segment_size: u64) -> Self {
        let layout = statement.as_built_in().and_then(|own| own.rearranged(segment_size));
        Self { original: statement, layout }
    }

    /// `statement` as the proof with this `header` has it, folded or not.
    pub fn under(header: &Header, statement: &'a dyn Compound) -> Self {
        match header.fold() {
            Fold::Apart => Self { original: statement, layout: None },
            _ => Self::new(statement, header.cut().segment_size()),
        }
    }

    /// What the segments are cut from.
    pub fn statement(&self) -> &dyn Compound {
        self.layout.as_deref().map_or(self.original, |layout| layout)
    }

    /// Its cut, for the size that it was arranged for.
    pub fn cut(&self, segment_size: u64) -> Cut {
        let size = self.layout.as_ref().map_or(segment_size, |layout| layout.segment_size());
        Cut::new(self.statement().items(), size)
    }

    #[doc(hidden)]
    pub fn layout(&self) -> Option<&dyn Rearranged> {
        self.layout.as_deref().map(|layout| layout as _)
    }
}

impl fmt::Debug for Arranged<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Arranged").field("has_layout", &self.layout.is_some()).finish()
    }
}
