//! Joins the parts that shards made.

use std::collections::{BTreeMap, HashMap};
use std::io::{self, Read, Write};

use flock_verifier::{Cut, Header, ProofFile};

use crate::{Config, Error, Format, Shard};

/// What all parts of one proof agree on.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Origin {
    format: Format,
    config: Option<Config>,
    cut: Cut,
    key_tag: Option<[u8; 32]>,
    /// That of the header without the key's tag.
    digest: [u8; 32],
    shards: u64,
}

impl Origin {
    /// The first thing in which the two differ.
    fn difference(self, other: Self) -> Option<&'static str> {
        let differences = [
            (self.format != other.format, "format"),
            (self.config != other.config, "configuration"),
            (self.cut.instances() != other.cut.instances(), "statement"),
            (self.cut != other.cut, "segment size"),
            (self.digest != other.digest, "statement"),
            (self.key_tag != other.key_tag, "job key"),
            (self.shards != other.shards, "number of shards"),
        ];
        differences.into_iter().find_map(|(differs, what)| differs.then_some(what))
    }
}

/// Joins `count` parts, in any order, into the very file that a single prover makes, or under zero
/// knowledge could have made. Returns its header.
///
/// `open(i)` reads part `i` from its start. Each part is opened twice, and one at a time. This finds
/// parts that are missing, repeated, damaged or foreign, but does not verify the proof.
pub fn merge<R: Read>(
    count: usize,
    mut open: impl FnMut(usize) -> io::Result<R>,
    mut file: impl Write,
) -> Result<Header, Error> {
    let mut open = |part| {
        let reader = open(part).map_err(flock_verifier::Error::Io).and_then(ProofFile::open);
        let reader = reader.map_err(|source| Error::BadPart { part, source })?;
        let (header, shard) = (reader.header(), reader.shard().ok_or(Error::NotAPart { part })?);
        let (config, cut, key_tag) = (header.config(), header.cut(), header.key_tag());
        let digest = key_tag
            .map_or(header.digest(), |_| Header::new(config, cut, header.statement()).digest());
        let origin =
            Origin { format: header.format(), config, cut, key_tag, digest, shards: shard.count() };
        Ok::<_, Error>(((origin, shard), reader))
    };
    let labels = (0..count).map(|part| Ok(open(part)?.0)).collect::<Result<Vec<_>, Error>>()?;

    let mut header = None;
    for part in order(&labels)? {
        let (label, mut reader) = open(part)?;
        let bad = |source| Error::BadPart { part, source };
        if label != labels[part] {
            return Err(bad(flock_verifier::Error::Io(io::Error::other("it changed meanwhile"))));
        }
        if header.is_none() {
            header.insert(reader.header().clone()).write(None, &mut file)?;
        }
        while let Some(segment) = reader.next_segment().map_err(bad)? {
            segment.write(&mut file)?;
        }
    }
    file.flush()?;
    header.ok_or(Error::NoParts)
}

/// The parts by shard, if there is exactly one for each shard of one proof.
fn order(labels: &[(Origin, Shard)]) -> Result<Vec<usize>, Error> {
    // The stranger is the part that disagrees with most, even if it comes first.
    let mut votes = HashMap::<_, usize>::new();
    labels.iter().for_each(|(origin, _)| *votes.entry(origin).or_default() += 1);
    let other = (0..labels.len()).rev().max_by_key(|&part| votes[&labels[part].0]);
    let other = other.ok_or(Error::NoParts)?;
    let (common, _) = labels[other];

    let mut by_shard = BTreeMap::new();
    for (part, &(origin, shard)) in labels.iter().enumerate() {
        if let Some(what) = origin.difference(common) {
            return Err(Error::ForeignPart { part, other, what });
        }
        if let Some(other) = by_shard.insert(shard.index(), part) {
            return Err(Error::RepeatedPart { part, other, shard });
        }
    }
    let gap = (0..common.shards).find(|index| !by_shard.contains_key(index));
    match gap.and_then(|index| Shard::new(index, common.shards)) {
        Some(shard) => Err(Error::MissingPart(shard)),
        None => Ok(by_shard.into_values().collect()),
    }
}
