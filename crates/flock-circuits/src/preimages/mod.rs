//! The `hash` statement: messages of public lengths with public digests.

mod stream;

use std::io::{self, Read};
use std::ops::Range;

use flock_r1cs::{Circuit, Relation, Rule};
use flock_statement::encoding::{Reader, Writer};
use flock_statement::sealed::{BuiltIn, Rearranged, Token};
use flock_statement::{Rules, Stride, output};

use crate::merkle::Crowned;
use crate::{Error, Hash, Secret, Statement, Witness, limits, regular};

/// What is public about one message.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Message {
    length: u64,
    digest: [u8; 32],
    name: Option<String>,
}

impl Message {
    /// A message of `length` bytes with this digest.
    pub fn new(length: u64, digest: [u8; 32]) -> Self {
        Self { length, digest, name: None }
    }

    /// Hashes `bytes`.
    pub fn of(hash: Hash, bytes: &[u8]) -> Self {
        Self::new(bytes.len() as u64, hash.digest(bytes))
    }

    /// Hashes all that `reader` gives, in bounded memory.
    pub fn read(hash: Hash, reader: impl Read) -> Result<Self, Error> {
        let reader = reader.take(limits::MESSAGE_BYTES + 1);
        let (length, digest) = hash.digest_reader(reader).map_err(Error::Read)?;
        Error::limit("bytes in a message", length, limits::MESSAGE_BYTES)?;
        Ok(Self::new(length, digest))
    }

    /// Attaches a label. A proof is bound to it, but says nothing about it.
    #[must_use]
    pub fn with_name(self, name: impl Into<String>) -> Self {
        Self { name: Some(name.into()), ..self }
    }

    /// The length in bytes.
    pub fn length(&self) -> u64 {
        self.length
    }

    /// The digest.
    pub fn digest(&self) -> [u8; 32] {
        self.digest
    }

    /// The label, if any.
    pub fn name(&self) -> Option<&str> {
        self.name.as_deref()
    }
}

/// "The prover knows messages of these lengths with these digests." Their instances follow in order.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Preimages {
    hash: Hash,
    messages: Vec<Message>,
    /// The first instance of each message, and then the count.
    starts: Vec<u64>,
}

impl Preimages {
    pub(crate) const KIND: &str = "hash";

    /// The statement with these public values, true or not.
    pub fn new(hash: Hash, messages: Vec<Message>) -> Result<Self, Error> {
        Error::nonempty("message", messages.len() as u64)?;
        Error::limit("messages", messages.len() as u64, limits::MESSAGES)?;
        let (mut starts, mut count) = (vec![0], 0);
        for message in &messages {
            Error::limit("bytes in a message", message.length, limits::MESSAGE_BYTES)?;
            let name_bytes = message.name().map_or(0, str::len);
            Error::limit("bytes in a name", name_bytes as u64, limits::NAME_BYTES)?;
            count += hash.instances(message.length);
            Error::limit("instances", count, limits::INSTANCES)?;
            starts.push(count);
        }
        Ok(Self { hash, messages, starts })
    }

    /// Hashes messages held in memory, and returns the true statement and its witness.
    pub fn compute<M: AsRef<[u8]> + Sync>(
        hash: Hash,
        messages: &[M],
    ) -> Result<(Self, impl Witness + Send), Error> {
        Error::limit("messages", messages.len() as u64, limits::MESSAGES)?;
        let public = messages.iter().map(|bytes| Message::of(hash, bytes.as_ref()));
        let statement = Self::new(hash, public.collect())?;
        let witness = stream::Stream::trusting(&statement, |index| Ok(messages[index].as_ref()));
        Ok((statement, witness))
    }

    /// The witness, read in bounded memory from `open(i)` for message `i`.
    ///
    /// Messages are opened one at a time and in order, and not at all if skipped whole. With its last
    /// record each is compared with the statement, and a difference is [`Error::Changed`]. A prover
    /// that stops inside a message learns of a change only if it skips the rest.
    pub fn witness<R: Read, F: FnMut(usize) -> io::Result<R>>(
        &self,
        mut open: F,
    ) -> impl Witness + use<R, F> {
        let lengths: Vec<u64> = self.messages.iter().map(Message::length).collect();
        stream::Stream::checking(self, move |index| {
            let capacity = lengths[index].min(1 << 16) as usize;
            open(index).map(|reader| io::BufReader::with_capacity(capacity, reader))
        })
    }

    /// The hash function.
    pub fn hash(&self) -> Hash {
        self.hash
    }

    /// The messages.
    pub fn messages(&self) -> &[Message] {
        &self.messages
    }

    pub(crate) fn decode(reader: &mut Reader) -> Result<Self, Error> {
        let hash = reader.text()?.parse()?;
        let messages = reader.list("messages", limits::MESSAGES, |reader| {
            let (length, digest) = (reader.number()?, reader.fixed()?);
            Ok(Message { length, digest, name: reader.option(Reader::text)?.map(String::from) })
        })?;
        Self::new(hash, messages)
    }
}

impl Statement for Preimages {
    fn circuit(&self) -> &Circuit {
        self.hash.circuit()
    }

    fn count(&self) -> u64 {
        self.starts[self.messages.len()]
    }

    fn rules(&self, instances: Range<u64>) -> Vec<Rule> {
        let mut rules = Rules::new(instances, self.count());
        let range = rules.range();
        let first = self.starts.partition_point(|&start| start <= range.start) - 1;
        for i in (first..self.messages.len()).take_while(|&i| self.starts[i] < range.end) {
            let Message { length, digest, .. } = &self.messages[i];
            self.hash.constrain(&mut rules, Stride::one(self.starts[i]), *length);
            rules.pin(Stride::one(self.starts[i + 1] - 1), output(0), digest);
        }
        rules.finish()
    }

    fn has_ranged_rules(&self) -> bool {
        true
    }

    fn secrets(&self) -> Vec<Secret> {
        let messages = self.messages.iter().zip(&self.starts);
        messages.flat_map(|(message, &first)| self.hash.secrets(first, message.length)).collect()
    }

    fn regular_segments(&self, segment_size: u64) -> Vec<Range<u64>> {
        // No two blocks of BLAKE3 are alike, and elsewhere the last may be padding alone.
        let messages = self.starts.windows(2).filter(|_| self.hash != Hash::Blake3);
        messages.filter_map(|ends| regular::inside(ends[0]..ends[1] - 1, segment_size)).collect()
    }

    fn built_in(&self, _: Token) -> Option<&dyn BuiltIn> {
        Some(self)
    }

    fn to_bytes(&self) -> Vec<u8> {
        let mut writer = Writer::new(Self::KIND);
        writer.bytes(self.hash.name().as_bytes()).list(&self.messages, |writer, message| {
            writer.number(message.length).fixed(&message.digest);
            writer.option(message.name(), |writer, name| writer.bytes(name.as_bytes()))
        });
        writer.finish()
    }

    fn max_segment(&self) -> u64 {
        match self.hash {
            Hash::Blake3 => limits::LISTED_SEGMENT,
            _ => Relation::max_count(self.circuit()),
        }
    }
}

impl BuiltIn for Preimages {
    fn rearranged(&self, segment_size: u64) -> Option<Box<dyn Rearranged + '_>> {
        let (Hash::Blake3, [message]) = (self.hash, &self.messages[..]) else { return None };
        Some(Box::new(Crowned::of_message(self, message.length, segment_size)?))
    }
}
