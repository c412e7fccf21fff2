//! The statement of a proof that joins others.

use std::fmt;
use std::ops::Range;

use flock_r1cs::Rule;

use crate::compound::Token;
use crate::encoding::Writer;
use crate::{Compound, Error, Part};

/// "Each of these statements holds." It is verified like any other, but has no instances of its own:
/// its proof is made by folding those of its members.
pub struct All<'a>(Vec<Box<dyn Compound + 'a>>);

impl<'a> All<'a> {
    /// The name of this kind of statement.
    pub const KIND: &'static str = "all";
    /// The most members.
    pub const MAX_MEMBERS: u64 = 1 << 20;

    /// These statements, in order. In place of one that is itself an `All`, give its members.
    pub fn new(members: Vec<Box<dyn Compound + 'a>>) -> Self {
        Self(members)
    }

    /// The [bytes](Compound::claim_bytes) of the statement whose members have these.
    pub fn encode(members: &[impl AsRef<[u8]>]) -> Vec<u8> {
        Writer::new(Self::KIND).list(members, |writer, bytes| writer.bytes(bytes.as_ref())).finish()
    }
}

impl Compound for All<'_> {
    fn parts(&self) -> Vec<Part<'_>> {
        Vec::new()
    }

    fn claim_bytes(&self) -> Vec<u8> {
        Self::encode(&Vec::from_iter(self.0.iter().map(|member| member.claim_bytes())))
    }

    fn rules_near(&self, _: Range<u64>) -> Vec<Rule> {
        Vec::new()
    }

    /// No proof is of this statement itself.
    fn check_claim(&self) -> Result<(), Error> {
        Err(Error::Malformed("`all` is proved only by folding the proofs of its members"))
    }

    fn all_members(&self, _: Token) -> Option<&[Box<dyn Compound + '_>]> {
        Some(&self.0)
    }
}

impl fmt::Debug for All<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "All({} members)", self.0.len())
    }
}
