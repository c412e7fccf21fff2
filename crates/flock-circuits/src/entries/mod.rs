//! The `entries` statement: a Solana proof of history.

mod witness;

use std::ops::Range;

use flock_r1cs::{Circuit, Rule};
use flock_statement::encoding::{Reader, Writer};
use flock_statement::sealed::{BuiltIn, Token};
use flock_statement::{Rules, Stride, input, output};
use witness::Hashes;

use crate::{Error, Hash, Statement, Witness, limits, regular};

/// A stretch of the chain, and the hash that it ends in.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Entry {
    num_hashes: u64,
    mixin: Option<[u8; 32]>,
    hash: [u8; 32],
}

impl Entry {
    /// `num_hashes` steps of SHA-256 that end in `hash`. With a `mixin`, the last step hashes the
    /// state followed by it, and is taken even if `num_hashes` is 0.
    pub fn new(num_hashes: u64, mixin: Option<[u8; 32]>, hash: [u8; 32]) -> Self {
        Self { num_hashes, mixin, hash }
    }

    /// The number of steps.
    pub fn num_hashes(&self) -> u64 {
        self.num_hashes
    }

    /// What the last step mixes in: in Solana, the Merkle root of the transactions' signatures.
    pub fn mixin(&self) -> Option<[u8; 32]> {
        self.mixin
    }

    /// The state after the entry.
    pub fn hash(&self) -> [u8; 32] {
        self.hash
    }

    /// The steps that hash the state alone. Each is an instance.
    fn plain_steps(&self) -> u64 {
        self.num_hashes.saturating_sub(self.mixin.is_some().into())
    }

    /// A mix-in makes a message of two blocks.
    fn instances(&self) -> u64 {
        self.plain_steps().saturating_add(self.mixin.map_or(0, |_| 2))
    }
}

/// "From `start`, each of these entries leads to its hash, where the next one starts."
///
/// The entries' instances follow in order. Every hash is public, so no rule joins two entries.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Entries {
    start: [u8; 32],
    entries: Vec<Entry>,
    /// The first instance of each entry, and then the count.
    firsts: Vec<u64>,
}

impl Entries {
    pub(crate) const KIND: &str = "entries";

    /// The statement with these public values, true or not.
    pub fn new(start: [u8; 32], entries: Vec<Entry>) -> Result<Self, Error> {
        Error::nonempty("entry", entries.len() as u64)?;
        Error::limit("entries", entries.len() as u64, limits::ENTRIES)?;
        let (mut firsts, mut count) = (vec![0], 0u64);
        for entry in &entries {
            count = count.saturating_add(entry.instances());
            Error::limit("instances", count, limits::INSTANCES)?;
            firsts.push(count);
        }
        Ok(Self { start, entries, firsts })
    }

    /// Runs entries with these numbers of hashes and mix-ins, and returns the true statement and its
    /// witness.
    pub fn compute(
        start: [u8; 32],
        entries: impl IntoIterator<Item = (u64, Option<[u8; 32]>)>,
    ) -> Result<(Self, impl Witness + Send), Error> {
        Self::compute_observed(start, entries.into_iter().collect(), &|| ())
    }

    /// The same, with a call of `observer` at each entry and after every 2^16 of its hashes.
    #[doc(hidden)]
    pub fn compute_observed(
        start: [u8; 32],
        entries: Vec<(u64, Option<[u8; 32]>)>,
        observer: &dyn Fn(),
    ) -> Result<(Self, impl Witness + Send + use<>), Error> {
        let entries = entries.into_iter().map(|(steps, mixin)| Entry::new(steps, mixin, start));
        let (mut statement, mut state) = (Self::new(start, entries.collect())?, start);
        for entry in &mut statement.entries {
            for step in 0..entry.plain_steps() {
                if step.is_multiple_of(1 << 16) {
                    observer();
                }
                state = Hash::Sha256.digest(&state);
            }
            if let Some(mixin) = entry.mixin {
                state = Hash::Sha256.digest([state, mixin].as_flattened());
            }
            entry.hash = state;
        }
        let witness = Hashes::new(statement.clone());
        Ok((statement, witness))
    }

    /// The hash function, which is always SHA-256.
    pub fn hash(&self) -> Hash {
        Hash::Sha256
    }

    /// The state before the first entry.
    pub fn start(&self) -> [u8; 32] {
        self.start
    }

    /// The entries.
    pub fn entries(&self) -> &[Entry] {
        &self.entries
    }

    /// The hash of the last entry.
    pub fn end(&self) -> [u8; 32] {
        self.state_before(self.entries.len())
    }

    fn state_before(&self, entry: usize) -> [u8; 32] {
        entry.checked_sub(1).map_or(self.start, |earlier| self.entries[earlier].hash)
    }

    /// The entry that has `instance`, or the number of entries if none has.
    fn entry_at(&self, instance: u64) -> usize {
        self.firsts.partition_point(|&first| first <= instance) - 1
    }

    pub(crate) fn check_hash(name: &str) -> Result<(), Error> {
        let is_sha256 = name.parse::<Hash>()? == Hash::Sha256;
        if is_sha256 { Ok(()) } else { Err(Error::Malformed("entries are under sha256 only")) }
    }

    pub(crate) fn decode(reader: &mut Reader) -> Result<Self, Error> {
        Self::check_hash(reader.text()?)?;
        let start = reader.fixed()?;
        let entries = reader.list("entries", limits::ENTRIES, |reader| {
            Ok(Entry::new(reader.number()?, reader.option(Reader::fixed)?, reader.fixed()?))
        })?;
        Self::new(start, entries)
    }
}

impl Statement for Entries {
    fn circuit(&self) -> &Circuit {
        self.hash().circuit()
    }

    fn count(&self) -> u64 {
        self.firsts[self.entries.len()]
    }

    fn rules(&self, instances: Range<u64>) -> Vec<Rule> {
        let mut rules = Rules::new(instances, self.count());
        let (range, state) = (rules.range(), input(32));
        let near = self.entry_at(range.start)..self.entries.len();
        let near = near.take_while(|&i| self.firsts[i] < range.end);
        for i in near.filter(|&i| self.entries[i].instances() > 0) {
            let (entry, first) = (self.entries[i], self.firsts[i]);
            let plain = Stride::consecutive(first, entry.plain_steps());
            self.hash().constrain(&mut rules, plain, 32);
            rules.pin(Stride::one(first), state, &self.state_before(i));
            // Each plain step feeds the next step, if there is one.
            let feeders = Stride { count: plain.count - u64::from(entry.mixin.is_none()), ..plain };
            rules.link((feeders, output(0)), (first + 1, state), 32);
            if let Some(mixin) = entry.mixin {
                let mixing = Stride::one(first + plain.count);
                self.hash().constrain(&mut rules, mixing, 64);
                rules.pin(mixing, input(64), &mixin);
            }
            rules.pin(Stride::one(self.firsts[i + 1] - 1), output(0), &entry.hash);
        }
        rules.finish()
    }

    fn has_ranged_rules(&self) -> bool {
        true
    }

    fn regular_segments(&self, segment_size: u64) -> Vec<Range<u64>> {
        let entries = self.entries.iter().zip(&self.firsts);
        let steps = entries.map(|(entry, &first)| first..first + entry.plain_steps());
        steps.filter_map(|steps| regular::inside(steps, segment_size)).collect()
    }

    fn built_in(&self, _: Token) -> Option<&dyn BuiltIn> {
        Some(self)
    }

    fn to_bytes(&self) -> Vec<u8> {
        let mut writer = Writer::new(Self::KIND);
        writer.bytes(self.hash().name().as_bytes()).fixed(&self.start);
        writer.list(&self.entries, |writer, entry| {
            writer.number(entry.num_hashes);
            writer.option(entry.mixin, |writer, mixin| writer.fixed(&mixin)).fixed(&entry.hash)
        });
        writer.finish()
    }

    fn check(&self) -> Result<(), Error> {
        let mut idle = self.entries.iter().enumerate().filter(|(_, entry)| entry.instances() == 0);
        if idle.any(|(i, entry)| entry.hash != self.state_before(i)) {
            return Err(Error::False("an entry of no hashes ends where it starts"));
        }
        Ok(())
    }

    fn max_segment(&self) -> u64 {
        limits::LISTED_SEGMENT
    }
}

impl BuiltIn for Entries {}
