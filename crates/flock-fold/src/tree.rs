//! A leaf or a node, with all that the next node or the final verifier needs of it.

use flock_field::F128;
use flock_statement::encoding::{Reader, Writer};

use crate::Error;

/// The proof of one leaf, or a node that proves that all leaves under it verify.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Tree {
    pub(crate) is_node: bool,
    /// A node's state. For a leaf, its record, its digest and the values of its ticket.
    pub(crate) head: Vec<F128>,
    pub(crate) proof: Vec<F128>,
    /// One for each listed leaf, in order.
    pub(crate) entries: Vec<Entry>,
}

/// What a listed leaf leaves to the final verifier.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Entry {
    /// The digest of its ticket, so that a false leaf is found before any later one is derived.
    pub(crate) digest: [F128; 2],
    /// The challenges at which its rules were asked about.
    pub(crate) points: Vec<F128>,
    /// The pairs of the log that end with its ticket.
    pub(crate) joins: u8,
    pub(crate) note: Vec<u8>,
}

pub(crate) fn to_bytes(words: &[F128]) -> Vec<u8> {
    words.iter().flat_map(|word| word.bits().to_le_bytes()).collect()
}

pub(crate) fn to_words(bytes: &[u8]) -> Option<Vec<F128>> {
    let (words, spare) = bytes.as_chunks();
    spare.is_empty().then(|| words.iter().map(|&w| F128::new(u128::from_le_bytes(w))).collect())
}

impl Tree {
    /// Whether it is a node, and not a bare leaf.
    pub fn is_node(&self) -> bool {
        self.is_node
    }

    /// What the prover of each listed leaf left for whoever derives its system. Nothing vouches for it.
    pub fn notes(&self) -> impl ExactSizeIterator<Item = &[u8]> {
        self.entries.iter().map(|entry| &entry.note[..])
    }

    /// The bytes of its state, of its listed leaves' entries, and of its proof.
    pub fn sizes(&self) -> [usize; 3] {
        let entries =
            self.entries.iter().map(|entry| 32 + 16 * entry.points.len() + entry.note.len());
        [16 * self.head.len(), entries.sum(), 16 * self.proof.len()]
    }

    /// Its one encoding.
    pub fn to_bytes(&self) -> Vec<u8> {
        let mut writer = Writer::new(if self.is_node { "node" } else { "leaf" });
        writer.bytes(&to_bytes(&self.head)).list(&self.entries, |writer, entry| {
            writer.fixed(&to_bytes(&entry.digest)).bytes(&to_bytes(&entry.points));
            writer.fixed(&[entry.joins]).bytes(&entry.note)
        });
        writer.bytes(&to_bytes(&self.proof)).finish()
    }

    /// Reads untrusted [bytes](Self::to_bytes), in memory proportional to their length.
    pub fn from_bytes(bytes: &[u8]) -> Result<Self, Error> {
        let unfit = || flock_statement::Error::Malformed("no tree");
        let words = |reader: &mut Reader| to_words(reader.bytes()?).ok_or_else(unfit);
        let entry = |reader: &mut Reader| {
            let (digest, points, [joins]) = (reader.fixed()?, words(reader)?, reader.fixed()?);
            Ok(Entry {
                digest: flock_transcript::digest_words(&digest),
                points,
                joins,
                note: reader.bytes()?.to_vec(),
            })
        };
        let read = |mut reader: Reader| {
            let is_node = match reader.text()? {
                "node" => true,
                "leaf" => false,
                _ => return Err(unfit()),
            };
            let (head, entries) = (words(&mut reader)?, reader.list("entries", u64::MAX, entry)?);
            let tree = Self { is_node, head, entries, proof: words(&mut reader)? };
            reader.finish().map(|()| tree)
        };
        read(Reader::new(bytes)).or(Err(Error::Malformed))
    }
}
