//! The `excerpt` statement: some bytes of a message whose other bytes stay secret.

use std::io::{self, Read};
use std::ops::Range;

use flock_r1cs::{Circuit, Rule};
use flock_statement::encoding::{Reader, Writer};
use flock_statement::sealed::{BuiltIn, Token};
use flock_statement::{Rules, Stride, output};

use crate::{Error, Hash, Message, Preimages, Secret, Statement, Witness, limits, regular};

/// Consecutive bytes of a message, and where they start.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Passage {
    offset: u64,
    bytes: Vec<u8>,
}

impl Passage {
    /// These `bytes`, from byte `offset` on.
    pub fn new(offset: u64, bytes: impl Into<Vec<u8>>) -> Self {
        Self { offset, bytes: bytes.into() }
    }

    /// The number of bytes before it.
    pub fn offset(&self) -> u64 {
        self.offset
    }

    /// The bytes.
    pub fn bytes(&self) -> &[u8] {
        &self.bytes
    }
}

/// "The prover knows a message with this length and digest, which has these bytes at these offsets."
///
/// Its proofs are always zero-knowledge. A digest still lets anyone test a guess of the other bytes.
///
/// ```
/// use flock_circuits::{Excerpt, Hash};
///
/// let letter = b"Dear Ada, the code is 4711. Yours, B.";
/// let excerpt = Excerpt::read(Hash::Sha256, &letter[..], &[0..8, 28..37])?;
/// assert_eq!(excerpt.passages()[0].bytes(), b"Dear Ada");
/// let witness = excerpt.witness(|| Ok(&letter[..]));
/// # Ok::<(), flock_circuits::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Excerpt {
    whole: Preimages,
    passages: Vec<Passage>,
}

impl Excerpt {
    pub(crate) const KIND: &str = "excerpt";

    /// The statement with these public values, true or not. Passages may overlap, in any order.
    pub fn new(
        hash: Hash,
        length: u64,
        digest: [u8; 32],
        passages: Vec<Passage>,
    ) -> Result<Self, Error> {
        let end = |passage: &Passage| passage.offset.saturating_add(passage.bytes.len() as u64);
        let ranges = Vec::from_iter(passages.iter().map(|passage| passage.offset..end(passage)));
        check_sizes(&ranges)?;
        check_ends(&ranges, length)?;
        Ok(Self { whole: Preimages::new(hash, vec![Message::new(length, digest)])?, passages })
    }

    /// Hashes all that `reader` gives and keeps its `ranges`, in memory that only they take.
    pub fn read(hash: Hash, reader: impl Read, ranges: &[Range<u64>]) -> Result<Self, Error> {
        check_sizes(ranges)?;
        let mut waiting = Vec::from_iter(0..ranges.len());
        waiting.sort_by_key(|&range| std::cmp::Reverse(ranges[range].start));
        let passages = ranges.iter().map(|range| Passage::new(range.start, [])).collect();
        let mut keeper =
            Keeper { reader, position: 0, ranges, waiting, open: Vec::new(), passages };
        let message = Message::read(hash, &mut keeper)?;
        check_ends(ranges, message.length())?;
        Self::new(hash, message.length(), message.digest(), keeper.passages)
    }

    /// The witness, read in bounded memory from what `open` gives. A message that is no longer the
    /// statement's is [`Error::Changed`].
    pub fn witness<R: Read, F: FnMut() -> io::Result<R>>(
        &self,
        mut open: F,
    ) -> impl Witness + use<R, F> {
        self.whole.witness(move |_| open())
    }

    /// The hash function.
    pub fn hash(&self) -> Hash {
        self.whole.hash()
    }

    /// The length and the digest of the whole message.
    pub fn message(&self) -> &Message {
        &self.whole.messages()[0]
    }

    /// The bytes that are shown.
    pub fn passages(&self) -> &[Passage] {
        &self.passages
    }

    pub(crate) fn decode(reader: &mut Reader) -> Result<Self, Error> {
        let (hash, length, digest) = (reader.text()?.parse()?, reader.number()?, reader.fixed()?);
        let passage = |reader: &mut Reader| Ok(Passage::new(reader.number()?, reader.bytes()?));
        Self::new(hash, length, digest, reader.list("ranges", limits::PASSAGES, passage)?)
    }
}

fn check_sizes(ranges: &[Range<u64>]) -> Result<(), Error> {
    Error::nonempty("range", ranges.len() as u64)?;
    Error::limit("ranges", ranges.len() as u64, limits::PASSAGES)?;
    if ranges.iter().any(|range| range.start > range.end) {
        return Err(Error::Malformed("a range ends before it starts"));
    }
    let shown = ranges.iter().map(|range| range.end - range.start).fold(0, u64::saturating_add);
    Error::limit("bytes in all ranges", shown, limits::PASSAGE_BYTES)
}

fn check_ends(ranges: &[Range<u64>], length: u64) -> Result<(), Error> {
    match ranges.iter().find(|range| range.end > length) {
        Some(range) => Err(Error::past_the_end(range.clone(), length)),
        None => Ok(()),
    }
}

/// Passes a message on, and keeps the bytes of some ranges.
struct Keeper<'a, R> {
    reader: R,
    position: u64,
    ranges: &'a [Range<u64>],
    /// The ranges not yet reached, the first last, and those not yet left.
    waiting: Vec<usize>,
    open: Vec<usize>,
    passages: Vec<Passage>,
}

impl<R: Read> Read for Keeper<'_, R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let len = self.reader.read(buffer)?;
        let (start, end) = (self.position, self.position + len as u64);
        while let Some(reached) = self.waiting.pop_if(|range| self.ranges[*range].start < end) {
            self.open.push(reached);
        }
        self.open.retain(|&index| {
            let range = &self.ranges[index];
            let [from, to] =
                [range.start, range.end].map(|at| (at.clamp(start, end) - start) as usize);
            self.passages[index].bytes.extend(&buffer[from..to]);
            range.end > end
        });
        self.position = end;
        Ok(len)
    }
}

impl Statement for Excerpt {
    fn circuit(&self) -> &Circuit {
        self.whole.circuit()
    }

    fn count(&self) -> u64 {
        self.whole.count()
    }

    fn rules(&self, instances: Range<u64>) -> Vec<Rule> {
        let (mut rules, hash, length) =
            (Rules::new(instances, self.count()), self.hash(), self.message().length());
        hash.constrain(&mut rules, Stride::one(0), length);
        rules.pin(Stride::one(self.count() - 1), output(0), &self.message().digest());
        for Passage { offset, bytes } in &self.passages {
            hash.pin_message(&mut rules, 0, length, (*offset, bytes));
        }
        rules.finish()
    }

    fn has_ranged_rules(&self) -> bool {
        true
    }

    fn secrets(&self) -> Vec<Secret> {
        self.whole.secrets()
    }

    fn needs_zero_knowledge(&self) -> bool {
        true
    }

    fn regular_segments(&self, segment_size: u64) -> Vec<Range<u64>> {
        if self.hash() == Hash::Blake3 {
            return Vec::new();
        }
        // The blocks between the passages. A sponge's public bytes are rows that cross into their block.
        let block = if self.hash() == Hash::Sha256 { 64 } else { 136 };
        let blocks = |passage: &Passage| {
            (passage.offset / block, (passage.offset + passage.bytes.len() as u64) / block)
        };
        let mut shown = Vec::from_iter(self.passages.iter().map(blocks));
        shown.sort_unstable();
        let (mut after, end) = (0, self.count() - 1);
        let between = |(first, last): (u64, u64)| {
            let stretch = after..first;
            after = after.max(last);
            regular::inside(stretch, segment_size)
        };
        shown.into_iter().chain([(end, end)]).filter_map(between).collect()
    }

    fn built_in(&self, _: Token) -> Option<&dyn BuiltIn> {
        Some(self)
    }

    fn to_bytes(&self) -> Vec<u8> {
        let mut writer = Writer::new(Self::KIND);
        writer
            .bytes(self.hash().name().as_bytes())
            .number(self.message().length())
            .fixed(&self.message().digest());
        writer
            .list(&self.passages, |writer, passage| {
                writer.number(passage.offset).bytes(&passage.bytes)
            })
            .finish()
    }

    fn max_segment(&self) -> u64 {
        self.whole.max_segment()
    }
}

impl BuiltIn for Excerpt {}
