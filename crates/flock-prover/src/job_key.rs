//! The secret from which the salts of a zero-knowledge proof's cuts come.

use std::fmt;

use zeroize::Zeroizing;

use crate::{Error, Header};

/// What lets the shards and the resumed runs of one zero-knowledge proof agree on its cuts.
///
/// Masks never come from it. Its holder can test guesses of the values that cross a cut, and two
/// proofs of one statement under one key show whether theirs are equal. So take a new key for each
/// job, and give it only to those who may see the witness.
pub struct JobKey(Zeroizing<[u8; 32]>);

impl JobKey {
    /// The fewest bytes of a secret.
    pub const MIN_BYTES: usize = 32;

    /// The key for a `secret` of at least [`MIN_BYTES`](Self::MIN_BYTES) random bytes.
    pub fn new(secret: &[u8]) -> Result<Self, Error> {
        if secret.len() < Self::MIN_BYTES {
            return Err(Error::ShortJobKey { bytes: secret.len() });
        }
        Ok(Self(Zeroizing::new(blake3::derive_key("flock 2 job key", secret))))
    }

    /// A key from the operating system, for a run that nothing else joins.
    pub(crate) fn fresh() -> Result<Self, Error> {
        let mut key = Zeroizing::new([0; 32]);
        let failed =
            |error: getrandom::Error| Error::Randomness(std::io::Error::other(error.to_string()));
        getrandom::fill(&mut *key).map_err(failed)?;
        Ok(Self(key))
    }

    /// What a header shows of the key, so that parts and drafts under another are told apart. It
    /// differs for each `header`, so it links no two jobs.
    pub(crate) fn tag(&self, header: &Header) -> [u8; 32] {
        *blake3::keyed_hash(&self.0, &header.digest()).as_bytes()
    }

    /// The salt of the cut before item `position`.
    pub(crate) fn salt(&self, header: &Header, position: u64) -> Zeroizing<[u8; 32]> {
        let place = [&header.digest()[..], &position.to_le_bytes()].concat();
        Zeroizing::new(*blake3::keyed_hash(&self.0, &place).as_bytes())
    }
}

impl fmt::Debug for JobKey {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("JobKey(..)")
    }
}
