//! The readable form of a claim. It is checked by the same constructors as any other.

use flock_r1cs::Circuit;
use flock_signatures::Signatures;
use serde::{Deserialize, Serialize};

use super::Claim;
use super::scalars::{Hex, Number};
use crate::evaluations::Column;
use crate::{
    Chain, Entries, Entry, Error, Evaluations, Excerpt, MerklePaths, MerkleTree, Message, Passage,
    Path, Preimages, Scheme,
};

type Digest = Hex<[u8; 32]>;

#[derive(Serialize, Deserialize)]
#[serde(tag = "kind", rename_all = "kebab-case", deny_unknown_fields)]
pub(super) enum Object {
    Chain {
        hash: String,
        start: Hex<Vec<u8>>,
        steps: Number,
        end: Hex<Vec<u8>>,
    },
    Hash {
        hash: String,
        messages: Vec<MessageObject>,
    },
    MerkleTree {
        scheme: String,
        #[serde(skip_serializing_if = "Option::is_none")]
        depth: Option<Number>,
        leaves: Number,
        root: Digest,
    },
    MerklePaths {
        scheme: String,
        root: Digest,
        #[serde(skip_serializing_if = "Option::is_none")]
        size: Option<Number>,
        paths: Vec<PathObject>,
    },
    Circuit {
        circuit: Digest,
        rows: Vec<RowObject>,
    },
    Entries {
        hash: String,
        start: Digest,
        entries: Vec<EntryObject>,
        end: Digest,
    },
    Excerpt {
        hash: String,
        length: Number,
        digest: Digest,
        ranges: Vec<PassageObject>,
    },
    Signatures {
        signatures: Vec<SignatureObject>,
    },
    All {
        statements: Vec<Object>,
    },
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct PassageObject {
    offset: Number,
    bytes: Hex<Vec<u8>>,
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct SignatureObject {
    scheme: String,
    public_key: Hex<Vec<u8>>,
    message: Hex<Vec<u8>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    context: Option<Hex<Vec<u8>>>,
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct EntryObject {
    num_hashes: Number,
    mixin: Option<Digest>,
    hash: Digest,
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct MessageObject {
    length: Number,
    digest: Digest,
    #[serde(skip_serializing_if = "Option::is_none")]
    name: Option<String>,
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct PathObject {
    leaf: Digest,
    index: Number,
    depth: Number,
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct RowObject {
    inputs: Vec<Option<String>>,
    outputs: Vec<String>,
}

impl From<&Claim> for Object {
    fn from(claim: &Claim) -> Self {
        let message = |message: &Message| MessageObject {
            length: Number(message.length()),
            digest: Hex(message.digest()),
            name: message.name().map(String::from),
        };
        let path = |path: &Path| PathObject {
            leaf: Hex(path.leaf()),
            index: Number(path.index()),
            depth: Number(path.depth()),
        };
        let entry = |entry: &Entry| EntryObject {
            num_hashes: Number(entry.num_hashes()),
            mixin: entry.mixin().map(Hex),
            hash: Hex(entry.hash()),
        };
        match claim {
            Claim::Chain(chain) => Self::Chain {
                hash: chain.hash().to_string(),
                start: Hex(chain.start().to_vec()),
                steps: Number(chain.steps()),
                end: Hex(chain.end().to_vec()),
            },
            Claim::Hash(preimages) => Self::Hash {
                hash: preimages.hash().to_string(),
                messages: preimages.messages().iter().map(message).collect(),
            },
            Claim::MerkleTree(tree) => Self::MerkleTree {
                scheme: tree.scheme().to_string(),
                depth: tree.depth().map(Number),
                leaves: Number(tree.leaves()),
                root: Hex(tree.root()),
            },
            Claim::MerklePaths(paths) => Self::MerklePaths {
                scheme: paths.scheme().to_string(),
                root: Hex(paths.root()),
                size: paths.size().map(Number),
                paths: paths.paths().iter().map(path).collect(),
            },
            Claim::Entries(history) => Self::Entries {
                hash: history.hash().to_string(),
                start: Hex(history.start()),
                entries: history.entries().iter().map(entry).collect(),
                end: Hex(history.end()),
            },
            Claim::Excerpt(excerpt) => {
                let passage = |passage: &Passage| PassageObject {
                    offset: Number(passage.offset()),
                    bytes: Hex(passage.bytes().to_vec()),
                };
                Self::Excerpt {
                    hash: excerpt.hash().to_string(),
                    length: Number(excerpt.message().length()),
                    digest: Hex(excerpt.message().digest()),
                    ranges: excerpt.passages().iter().map(passage).collect(),
                }
            }
            Claim::Signatures(list) => {
                let signature = |entry: &flock_signatures::Entry| SignatureObject {
                    scheme: entry.scheme().to_string(),
                    public_key: Hex(entry.public_key().into()),
                    message: Hex(entry.message().into()),
                    context: (!entry.context().is_empty()).then(|| Hex(entry.context().into())),
                };
                Self::Signatures { signatures: list.entries().iter().map(signature).collect() }
            }
            Claim::All(all) => {
                Self::All { statements: all.members().iter().map(Self::from).collect() }
            }
            Claim::Circuit(rows) => {
                let row = |row| RowObject {
                    inputs: rows.inputs(row).collect(),
                    outputs: rows.outputs(row).collect(),
                };
                let circuit = Hex(rows.circuit_digest());
                Self::Circuit { circuit, rows: (0..rows.rows()).map(row).collect() }
            }
        }
    }
}

impl Object {
    pub(super) fn into_claim(self) -> Result<Claim, Error> {
        let message = |MessageObject { length, digest, name }| {
            name.into_iter().fold(Message::new(length.0, digest.0), Message::with_name)
        };
        let path = |PathObject { leaf, index, depth }| Path::new(leaf.0, index.0, depth.0);
        let entry = |EntryObject { num_hashes, mixin, hash }| {
            Entry::new(num_hashes.0, mixin.map(|mixin| mixin.0), hash.0)
        };
        Ok(match self {
            Self::Chain { hash, start, steps, end } => {
                Chain::new(hash.parse()?, &start.0, steps.0, &end.0)?.into()
            }
            Self::Hash { hash, messages } => {
                Preimages::new(hash.parse()?, messages.into_iter().map(message).collect())?.into()
            }
            Self::MerkleTree { scheme, depth, leaves, root } => match (scheme.parse()?, depth) {
                (Scheme::SszList, Some(depth)) => {
                    MerkleTree::ssz_list(depth.0, leaves.0, root.0)?.into()
                }
                (Scheme::SszList, None) | (_, Some(_)) => {
                    return Err(Error::Malformed("an ssz-list has a depth, and no other tree has"));
                }
                (scheme, None) => MerkleTree::new(scheme, leaves.0, root.0)?.into(),
            },
            Self::MerklePaths { scheme, root, size, paths } => {
                let paths = paths.into_iter().map(path).collect();
                MerklePaths::new(scheme.parse()?, root.0, size.map(|size| size.0), paths)?.into()
            }
            Self::Excerpt { hash, length, digest, ranges } => {
                let passages =
                    ranges.into_iter().map(|range| Passage::new(range.offset.0, range.bytes.0));
                Excerpt::new(hash.parse()?, length.0, digest.0, passages.collect())?.into()
            }
            Self::Signatures { signatures } => {
                let entry = |SignatureObject { scheme, public_key, message, context }| {
                    let entry =
                        flock_signatures::Entry::new(scheme.parse()?, public_key.0, message.0);
                    Ok(entry.and_then(|entry| {
                        entry.with_context(context.map_or(Vec::new(), |hex| hex.0))
                    }))
                };
                Signatures::from_results(
                    signatures.into_iter().map(entry).collect::<Result<_, Error>>()?,
                )?
                .into()
            }
            Self::All { statements } => {
                let members = statements.into_iter().map(Self::into_claim);
                super::Joined::new(members.collect::<Result<_, _>>()?)?.into()
            }
            Self::Circuit { circuit, rows } => evaluations(circuit.0, &rows)?.into(),
            Self::Entries { hash, start, entries, end } => {
                Entries::check_hash(&hash)?;
                let history = Entries::new(start.0, entries.into_iter().map(entry).collect())?;
                if history.end() != end.0 {
                    return Err(Error::Malformed("its end is not the hash of its last entry"));
                }
                history.into()
            }
        })
    }
}

/// Turns rows into columns.
fn evaluations(circuit: [u8; 32], rows: &[RowObject]) -> Result<Evaluations, Error> {
    let first = rows.first().ok_or(Error::Empty("row"))?;
    Error::limit("inputs", first.inputs.len() as u64, Circuit::MAX_PORTS as u64)?;
    Error::limit("outputs", first.outputs.len() as u64, Circuit::MAX_PORTS as u64)?;
    for row in rows {
        Error::size("outputs in every row", first.outputs.len() as u64, row.outputs.len())?;
        if !row.inputs.iter().map(Option::is_some).eq(first.inputs.iter().map(Option::is_some)) {
            return Err(Error::Malformed("its rows differ in which inputs are public"));
        }
    }
    let (mut inputs, mut outputs, mut omitted) = (Vec::new(), Vec::new(), 0);
    for i in 0..first.inputs.len() {
        let texts: Option<Vec<&str>> = rows.iter().map(|row| row.inputs[i].as_deref()).collect();
        inputs.push(texts.map(|t| Column::from_hex("input", i, &t, &mut omitted)).transpose()?);
    }
    for i in 0..first.outputs.len() {
        let texts: Vec<&str> = rows.iter().map(|row| row.outputs[i].as_str()).collect();
        outputs.push(Column::from_hex("output", i, &texts, &mut omitted)?);
    }
    Evaluations::new(circuit, inputs, outputs)
}
