//! `--job-key`, which the shards and the resumed runs of a zero-knowledge proof share.

use std::io::Read;

use flock_prover::JobKey;
use flock_report::{At, Failure, Result};
use zeroize::Zeroizing;

use crate::args::Options;
use crate::console;

/// The most bytes in a key's file. A device such as `/dev/urandom` is no key: no other run has it.
const MAX_BYTES: usize = 1 << 16;

/// The key, if there is one and the proof `hides`.
pub(super) fn read(options: &Options, hides: bool) -> Result<Option<JobKey>> {
    let source = match (&options.job_key, hides) {
        (Some(source), true) => source,
        (Some(_), false) => {
            return Err(Failure::error("--job-key needs --zk, or nothing is hidden"));
        }
        (None, true) if options.shard.is_some() => {
            let advice = "give every shard the same file of 32 random bytes, and keep it secret";
            return Err(Failure::error(format!("--shard with --zk needs --job-key: {advice}")));
        }
        (None, _) => return Ok(None),
    };
    let mut secret = Zeroizing::new(Vec::with_capacity(MAX_BYTES + 2));
    source
        .open(&console::listener())
        .and_then(|file| file.take(MAX_BYTES as u64 + 1).read_to_end(&mut secret))
        .at(source)?;
    if secret.len() > MAX_BYTES {
        return Err(
            Failure::error(format!("a job key may have at most {MAX_BYTES} bytes")).at(source)
        );
    }
    JobKey::new(&secret).map(Some).map_err(Failure::error).at(source)
}
