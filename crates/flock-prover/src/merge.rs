//! Joins the parts that shards made.

use std::collections::{BTreeMap, HashMap};
use std::io::{self, Read, Write};

use flock_fold::Outline;
use flock_verifier::{Cut, Header, ProofFile};

use crate::fold::Stack;
use crate::{Config, Error, Fold, Format, Prover, Shard};

/// What all parts of one proof agree on.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Origin {
    format: Format,
    config: Option<Config>,
    fold: Fold,
    cut: Cut,
    key_tag: Option<[u8; 32]>,
    /// That of the header without the key's tag.
    digest: [u8; 32],
    shards: u64,
}

impl Origin {
    fn new(header: &Header, shard: Shard) -> Self {
        let (format, config, fold, cut) =
            (header.format(), header.config(), header.fold(), header.cut());
        let (key_tag, shards) = (header.key_tag(), shard.count());
        let digest = key_tag.map_or(header.digest(), |_| header.without_key_tag().digest());
        Self { format, config, fold, cut, key_tag, digest, shards }
    }

    /// The first thing in which the two differ.
    fn difference(self, other: Self) -> Option<&'static str> {
        let differences = [
            (self.format != other.format, "format"),
            (self.config != other.config, "configuration"),
            (self.fold != other.fold, "choice of folding"),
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
/// parts that are missing, repeated, damaged or foreign, but does not verify the proof. Of a folded proof
/// it proves the nodes that span several parts, in the rayon pool of the caller.
pub fn merge<R: Read>(
    count: usize,
    open: impl FnMut(usize) -> io::Result<R>,
    file: impl Write,
) -> Result<Header, Error> {
    Ok(Prover::new().merge(count, open, false, file)?.0)
}

impl Prover {
    /// As [`merge`], with this prover. If it `is_partial`, the parts are `g` consecutive shards from
    /// `g·i` on, out of `g·n`, and the result is the part of shard `i` of `n`. So parts can be merged in a
    /// tree, on many machines. Returns the header, and that shard.
    pub fn merge<R: Read>(
        &self,
        count: usize,
        mut open: impl FnMut(usize) -> io::Result<R>,
        is_partial: bool,
        mut file: impl Write,
    ) -> Result<(Header, Option<Shard>), Error> {
        let mut open = |part| {
            let reader = open(part).map_err(flock_verifier::Error::Io).and_then(ProofFile::open);
            let reader = reader.map_err(|source| Error::BadPart { part, source })?;
            let shard = reader.shard().ok_or(Error::NotAPart { part })?;
            Ok::<_, Error>(((Origin::new(reader.header(), shard), shard), reader))
        };
        let labels = (0..count).map(|part| Ok(open(part)?.0)).collect::<Result<Vec<_>, Error>>()?;
        let (order, shard) = order(&labels, is_partial)?;
        let mut parts = order.into_iter().map(|part| match open(part)? {
            (label, reader) if label == labels[part] => Ok((part, reader)),
            _ => {
                let source = flock_verifier::Error::Io(io::Error::other("it changed meanwhile"));
                Err(Error::BadPart { part, source })
            }
        });
        let first = parts.next().ok_or(Error::NoParts)??;
        let header = first.1.header().clone();
        if header.fold() != Fold::Apart {
            return self.merge_trees(first, parts, shard, file).map(|()| (header, shard));
        }
        header.write(shard, &mut file)?;
        for next in [Ok(first)].into_iter().chain(parts) {
            let (part, mut reader) = next?;
            let bad = |source| Error::BadPart { part, source };
            while let Some(segment) = reader.next_segment().map_err(bad)? {
                segment.write(&mut file)?;
            }
        }
        Ok(file.flush().map(|()| (header, shard))?)
    }

    fn merge_trees<R: Read>(
        &self,
        (other, mut first): (usize, ProofFile<R>),
        rest: impl Iterator<Item = Result<(usize, ProofFile<R>), Error>>,
        shard: Option<Shard>,
        mut file: impl Write,
    ) -> Result<(), Error> {
        let bad = |part| move |source| Error::BadPart { part, source };
        let (header, room) = (first.header().clone(), first.room().map_err(bad(other))?);
        let config = header.config().expect("a folded proof has a built-in configuration");
        let outline =
            Outline::from_bytes(room.outline()).map_err(|error| bad(other)(error.into()))?;
        let shape = outline.shape().map_err(|error| bad(other)(error.into()))?;
        let folding = config.folding(shape, Some(room.sizes())).map_err(bad(other))?;

        let mut stack = Stack::new(self, &folding, &header);
        for next in [Ok((other, first))].into_iter().chain(rest) {
            let (part, mut reader) = next?;
            if part != other && reader.room().map_err(bad(part))? != room {
                return Err(Error::ForeignPart { part, other, what: "shape of segments" });
            }
            while let Some(branch) = reader.next_branch().map_err(bad(part))? {
                stack.push(branch);
                while stack.reduce()? {}
            }
        }
        if shard.is_some() {
            return stack.write((shard, &room), &mut file).map(drop);
        }
        if !matches!(stack.branches(), [top] if top.span().is_node()) {
            return Err(
                flock_verifier::Error::Malformed("the parts' trees do not fit together").into()
            );
        }
        stack.write((None, &room.with_outline(Vec::new())), &mut file).map(drop)
    }
}

/// The parts by shard, if there is exactly one for each shard of one proof or of one group. For a group,
/// also the shard that it makes.
fn order(
    labels: &[(Origin, Shard)],
    is_partial: bool,
) -> Result<(Vec<usize>, Option<Shard>), Error> {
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
    if is_partial {
        let (group, first) = (by_shard.len() as u64, by_shard.keys().next().copied().unwrap_or(0));
        let is_group = by_shard.keys().copied().eq(first..first + group)
            && [first, common.shards].iter().all(|number| number.is_multiple_of(group));
        let shard = Shard::new(first / group, common.shards / group).filter(|_| is_group);
        return Ok((by_shard.into_values().collect(), Some(shard.ok_or(Error::NoGroup)?)));
    }
    let gap = (0..common.shards).find(|index| !by_shard.contains_key(index));
    match gap.and_then(|index| Shard::new(index, common.shards)) {
        Some(shard) => Err(Error::MissingPart(shard)),
        None => Ok((by_shard.into_values().collect(), None)),
    }
}
