//! The proof file's frames, as a forger sees them.

use flock_verifier::HashKind;

/// How every file starts.
pub(crate) const PREAMBLE: &[u8] = b"\x89FLOCK\r\n\x01\0\0\0";

/// Gives each whole frame its right checksum, so that damage reaches the code behind them.
pub(crate) fn repaired(file: &[u8]) -> Vec<u8> {
    let mut file = file.to_vec();
    let mut rest = file.get_mut(PREAMBLE.len()..).unwrap_or_default();
    while let Some((len, frame)) = rest.split_first_chunk_mut()
        && let Some((body, end)) = frame.split_at_mut_checked(u64::from_le_bytes(*len) as usize)
        && let Some((checksum, next)) = end.split_first_chunk_mut()
    {
        *checksum = HashKind::Sha256.digest(body);
        rest = next;
    }
    file
}
