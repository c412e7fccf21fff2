//! Makes a statement and its witness from signatures.

use std::io;

use flock_statement::Error;

use crate::entry::Profile;
use crate::{Entry, Invalid, SignatureWitness, Signatures};

/// Verifies signatures as they come, and keeps only their entries. So a list may be larger than
/// memory, if it can be read twice.
#[derive(Clone, Debug, Default)]
pub struct Collector {
    entries: Vec<Entry>,
    profiles: Vec<Profile>,
}

impl Collector {
    /// An empty list.
    pub fn new() -> Self {
        Self::default()
    }

    /// Appends `entry` if its `signature` is valid.
    pub fn push(&mut self, entry: Entry, signature: &[u8]) -> Result<(), Invalid> {
        self.profiles.push(entry.profile(signature)?);
        self.entries.push(entry);
        Ok(())
    }

    /// The statement, and a witness that takes the same `signatures` again as each segment needs them.
    pub fn finish<'a>(
        self,
        signatures: impl Iterator<Item = io::Result<Vec<u8>>> + Send + 'a,
    ) -> Result<(Signatures, SignatureWitness<'a>), Error> {
        let statement = Signatures::new(self.entries)?;
        let witness = SignatureWitness::new(statement.clone(), self.profiles, Box::new(signatures));
        Ok((statement, witness))
    }
}

impl Signatures {
    /// The statement and the witness for entries and their signatures, which it keeps in memory.
    ///
    /// # Errors
    /// [`Error::FalseSignature`] for the first that is invalid.
    pub fn compute(
        signed: impl IntoIterator<Item = (Entry, Vec<u8>)>,
    ) -> Result<(Self, SignatureWitness<'static>), Error> {
        let (mut collector, mut signatures) = (Collector::new(), Vec::new());
        for (index, (entry, signature)) in signed.into_iter().enumerate() {
            let named =
                |invalid: Invalid| Error::FalseSignature { index, reason: invalid.to_string() };
            collector.push(entry, &signature).map_err(named)?;
            signatures.push(signature);
        }
        collector.finish(signatures.into_iter().map(Ok))
    }
}
