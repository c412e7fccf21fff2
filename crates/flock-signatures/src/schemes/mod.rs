//! Each scheme's verifier, written as routines.

pub(crate) mod lean;
pub(crate) mod lms;
pub(crate) mod slh_dsa;
pub(crate) mod xmss;

use std::sync::Arc;

use crate::entry::Profile;
use crate::parts::Family;
use crate::wiring::{Routine, Unit};
use crate::{Invalid, Scheme};

pub(crate) const WRONG_ROOT: &str = "the signature leads to another root than the key's";
pub(crate) const LARGE_INDEX: &str = "the signature's index is past the tree's last leaf";

/// The parameter set that a scheme and a key give.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Set {
    Hss(lms::Hss),
    Xmss(xmss::Xmss),
    SlhDsa(slh_dsa::SlhDsa),
    Lean,
}

impl Set {
    /// Checks the key's type codes and its length.
    pub(crate) fn new(scheme: Scheme, key: &[u8]) -> Result<Self, Invalid> {
        let (set, expected) = match scheme {
            Scheme::Lms | Scheme::Hss => {
                let set = lms::Hss::new(key, scheme == Scheme::Hss)?;
                (Self::Hss(set), set.key_bytes())
            }
            Scheme::Xmss | Scheme::XmssMt => {
                let set = xmss::Xmss::new(key, scheme == Scheme::XmssMt)?;
                (Self::Xmss(set), 4 + 2 * set.family.n)
            }
            Scheme::SlhDsa(name) => {
                let set = slh_dsa::SlhDsa::new(name);
                (Self::SlhDsa(set), 2 * set.family.n)
            }
            Scheme::LeanXmssKeccak256 => (Self::Lean, 32),
        };
        Invalid::length("key", expected, key.len()).map(|()| set)
    }

    pub(crate) fn family(self) -> Family {
        match self {
            Self::Hss(set) => set.top.family,
            Self::Xmss(set) => set.family,
            Self::SlhDsa(set) => set.family,
            Self::Lean => lean::FAMILY,
        }
    }

    /// The costliest set that differs from this only in the height of its trees.
    pub(crate) fn tallest(self) -> Self {
        match self {
            Self::Hss(set) => Self::Hss(set.tallest()),
            Self::Xmss(set) => Self::Xmss(set.tallest()),
            other => other,
        }
    }

    /// Tells `count` of the instances of a signature with this `profile`, on so many bytes of text.
    pub(crate) fn tally(self, profile: Profile, text: usize, count: &mut impl FnMut(Unit, u64)) {
        let routine = self.routine(profile.shape);
        routine.tally(1, count);
        self.family().step().tally(profile.steps, count);
        routine.tail_blocks(text).into_iter().for_each(|(unit, blocks)| count(unit, blocks));
    }

    /// A *shape* numbers the types that a signature names and its key does not. The last has the most
    /// instances of every unit. It is 0 but for HSS with several levels.
    pub(crate) fn largest_shape(self) -> u64 {
        if let Self::Hss(set) = self { set.shapes() - 1 } else { 0 }
    }

    /// The shape of a `signature`, if its type codes are right.
    pub(crate) fn shape(self, signature: &[u8]) -> Result<u64, Invalid> {
        if let Self::Hss(set) = self { set.shape(signature) } else { Ok(0) }
    }

    /// The verifier for signatures of one `shape`.
    pub(crate) fn routine(self, shape: u64) -> Arc<Routine> {
        let build = || match self {
            Self::Hss(set) => set.verify(shape),
            Self::Xmss(set) => set.verify(),
            Self::SlhDsa(set) => set.verify(),
            Self::Lean => lean::verify(),
        };
        // The other shapes are too many to keep.
        match shape == self.largest_shape() {
            true => Routine::shared("signature", self, build),
            false => Arc::new(build().named("signature")),
        }
    }
}

/// The four bytes from `at` on of a key or a signature, which is `what`.
fn word(what: &'static str, bytes: &[u8], at: usize) -> Result<u32, Invalid> {
    let word = bytes.get(at..).and_then(<[u8]>::first_chunk);
    word.map(|&word| u32::from_be_bytes(word)).ok_or(Invalid::Short { what, found: bytes.len() })
}
