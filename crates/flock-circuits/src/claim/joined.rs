//! The `all` statement as data.

use flock_statement::encoding::Reader;

use crate::{All, Claim, Error};

/// "Each of these built-in statements holds." There are at least two, and none is itself such a list.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Joined(Vec<Claim>);

impl Joined {
    const NESTED: Error = Error::Malformed("a member of `all` is itself `all`");

    /// These statements, in order.
    pub fn new(members: Vec<Claim>) -> Result<Self, Error> {
        Error::limit("statements", members.len() as u64, All::MAX_MEMBERS)?;
        if members.len() < 2 {
            return Err(Error::Malformed("`all` needs at least two statements"));
        }
        let is_nested = members.iter().any(|member| matches!(member, Claim::All(_)));
        if is_nested { Err(Self::NESTED) } else { Ok(Self(members)) }
    }

    /// The statements.
    pub fn members(&self) -> &[Claim] {
        &self.0
    }

    pub(super) fn decode(reader: &mut Reader) -> Result<Self, Error> {
        let member = |reader: &mut Reader| match reader.bytes()? {
            // Checked first, so that nesting cannot run the stack out.
            bytes if Reader::new(bytes).text()? == All::KIND => Err(Self::NESTED),
            bytes => Claim::from_bytes(bytes),
        };
        Self::new(reader.list("statements", All::MAX_MEMBERS, member)?)
    }
}
