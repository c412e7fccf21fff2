//! The built-in statements as data, for files.

mod joined;
mod json;
mod scalars;

use flock_signatures::Signatures;
use flock_statement::Compound;
use flock_statement::encoding::Reader;
pub use joined::Joined;
use serde::{Deserialize, Deserializer, Serialize, Serializer, de};

use crate::{
    All, Bristol, Chain, Entries, Error, Evaluations, Excerpt, MerklePaths, MerkleTree, Preimages,
    Statement,
};

/// Any built-in statement. However it was made or decoded, it is within the [limits](crate::limits).
///
/// With serde it is an object tagged by `kind` in JSON and other readable formats, and
/// [`to_bytes`](Self::to_bytes) in binary ones. The object of a `circuit` statement lists each secret
/// input in each row, and so can be far longer than the bytes.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Claim {
    /// The kind `chain`.
    Chain(Chain),
    /// The kind `hash`.
    Hash(Preimages),
    /// The kind `merkle-tree`.
    MerkleTree(MerkleTree),
    /// The kind `merkle-paths`.
    MerklePaths(MerklePaths),
    /// The kind `circuit`.
    Circuit(Evaluations),
    /// The kind `entries`.
    Entries(Entries),
    /// The kind `excerpt`.
    Excerpt(Excerpt),
    /// The kind `signatures`.
    Signatures(Signatures),
    /// The kind `all`.
    All(Joined),
}

impl Claim {
    /// The name of the kind.
    pub fn kind(&self) -> &'static str {
        match self {
            Self::Chain(_) => Chain::KIND,
            Self::Hash(_) => Preimages::KIND,
            Self::MerkleTree(_) => MerkleTree::KIND,
            Self::MerklePaths(_) => MerklePaths::KIND,
            Self::Circuit(_) => Evaluations::KIND,
            Self::Entries(_) => Entries::KIND,
            Self::Signatures(_) => Signatures::KIND,
            Self::Excerpt(_) => Excerpt::KIND,
            Self::All(_) => All::KIND,
        }
    }

    /// The statements that it says hold: those of an `all`, and otherwise itself.
    pub fn members(&self) -> &[Self] {
        if let Self::All(all) = self { all.members() } else { std::slice::from_ref(self) }
    }

    /// Whether the prover knows something that the statement does not show, which only zero
    /// knowledge would hide.
    pub fn has_secrets(&self) -> bool {
        match self {
            Self::Chain(_) | Self::Entries(_) => false,
            Self::Circuit(rows) => rows.inputs(0).any(|input| input.is_none()),
            Self::All(all) => all.members().iter().any(Self::has_secrets),
            _ => true,
        }
    }

    /// The statement to prove or verify. Only the kind `circuit` needs or looks at `circuit`.
    pub fn compound<'a>(
        &'a self,
        circuit: Option<&'a Bristol>,
    ) -> Result<Box<dyn Compound + 'a>, Error> {
        Ok(match self {
            Self::Signatures(signatures) => Box::new(signatures.clone()),
            Self::All(all) => {
                let members = all.members().iter().map(|member| member.compound(circuit));
                Box::new(All::new(members.collect::<Result<_, _>>()?))
            }
            _ => Box::new(self.statement(circuit)?),
        })
    }

    /// The same as a statement of one circuit, which the kinds `signatures` and `all` are not.
    pub fn statement<'a>(
        &'a self,
        circuit: Option<&'a Bristol>,
    ) -> Result<Box<dyn Statement + 'a>, Error> {
        Ok(match self {
            Self::Chain(chain) => Box::new(chain),
            Self::Hash(preimages) => Box::new(preimages),
            Self::MerkleTree(tree) => Box::new(tree),
            Self::MerklePaths(paths) => Box::new(paths),
            Self::Entries(entries) => Box::new(entries),
            Self::Excerpt(excerpt) => Box::new(excerpt),
            Self::Signatures(_) | Self::All(_) => return Err(Error::SeveralCircuits),
            Self::Circuit(rows) => Box::new(rows.on(circuit.ok_or(Error::CircuitMissing)?)?),
        })
    }

    /// The canonical binary form, which is also the statement's [`to_bytes`](Statement::to_bytes).
    pub fn to_bytes(&self) -> Vec<u8> {
        match self {
            Self::Chain(chain) => chain.to_bytes(),
            Self::Hash(preimages) => preimages.to_bytes(),
            Self::MerkleTree(tree) => tree.to_bytes(),
            Self::MerklePaths(paths) => paths.to_bytes(),
            Self::Circuit(rows) => rows.encode(),
            Self::Entries(entries) => entries.to_bytes(),
            Self::Excerpt(excerpt) => excerpt.to_bytes(),
            Self::Signatures(signatures) => signatures.claim_bytes(),
            Self::All(all) => {
                All::encode(&Vec::from_iter(all.members().iter().map(Self::to_bytes)))
            }
        }
    }

    /// Reads untrusted bytes, in memory proportional to their length. It accepts exactly what
    /// [`to_bytes`](Self::to_bytes) can give.
    pub fn from_bytes(bytes: &[u8]) -> Result<Self, Error> {
        let mut reader = Reader::new(bytes);
        let claim = match reader.text()? {
            Chain::KIND => Self::Chain(Chain::decode(&mut reader)?),
            Preimages::KIND => Self::Hash(Preimages::decode(&mut reader)?),
            MerkleTree::KIND => Self::MerkleTree(MerkleTree::decode(&mut reader)?),
            MerklePaths::KIND => Self::MerklePaths(MerklePaths::decode(&mut reader)?),
            Evaluations::KIND => Self::Circuit(Evaluations::decode(&mut reader)?),
            Entries::KIND => Self::Entries(Entries::decode(&mut reader)?),
            Excerpt::KIND => Self::Excerpt(Excerpt::decode(&mut reader)?),
            Signatures::KIND => Self::Signatures(Signatures::decode(&mut reader)?),
            All::KIND => Self::All(Joined::decode(&mut reader)?),
            kind => return Err(Error::unknown("kind of statement", kind)),
        };
        reader.finish().map(|()| claim)
    }
}

impl Serialize for Claim {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        if serializer.is_human_readable() {
            json::Object::from(self).serialize(serializer)
        } else {
            self.to_bytes().serialize(serializer)
        }
    }
}

impl<'de> Deserialize<'de> for Claim {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let claim = if deserializer.is_human_readable() {
            json::Object::deserialize(deserializer)?.into_claim()
        } else {
            Self::from_bytes(&Vec::deserialize(deserializer)?)
        };
        claim.map_err(de::Error::custom)
    }
}

macro_rules! claim_from {
    ($($variant:ident($type:ty)),+) => {$(
        impl From<$type> for Claim {
            fn from(statement: $type) -> Self {
                Self::$variant(statement)
            }
        }
    )+};
}

claim_from!(
    Chain(Chain),
    Hash(Preimages),
    MerkleTree(MerkleTree),
    MerklePaths(MerklePaths),
    Circuit(Evaluations),
    Entries(Entries),
    Excerpt(Excerpt),
    Signatures(Signatures),
    All(Joined)
);
