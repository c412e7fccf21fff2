//! `cargo xtask vectors`: public test data, proved and verified through the binary.

mod bitcoin;
mod bristol;
mod driver;
mod hashes;
mod rfc6962;
mod signatures;

use std::path::PathBuf;

use anyhow::{Result, ensure};
use driver::Driver;

use crate::process::say;

#[derive(clap::Args)]
pub(crate) struct Args {
    /// The folder of test data, laid out as the README says
    dir: PathBuf,
}

/// Checks one set of vectors, and says what it covered.
type Check = fn(&Driver) -> Result<String>;

const CHECKS: [(&str, Check); 10] = [
    ("NIST CAVP", hashes::nist),
    ("Keccak-256", hashes::keccak256),
    ("Keccak-f", hashes::keccak_f),
    ("BLAKE3", hashes::blake3),
    ("Solana", hashes::solana),
    ("Bitcoin block", bitcoin::block),
    ("Bitcoin headers", bitcoin::headers),
    ("RFC 6962", rfc6962::inclusion),
    ("Bristol", bristol::circuits),
    ("Signatures", signatures::lists),
];

pub(crate) fn run(args: &Args) -> Result<()> {
    ensure!(args.dir.is_dir(), "{} is not a folder", args.dir.display());
    let driver = Driver::new(&args.dir)?;
    let mut failed = 0;
    for (name, check) in CHECKS {
        match check(&driver) {
            Ok(covered) => say!("ok      {name}: {covered}")?,
            Err(error) => {
                say!("FAILED  {name}: {error:#}")?;
                failed += 1;
            }
        }
    }
    ensure!(failed == 0, "{failed} of {} sets of vectors failed", CHECKS.len());
    Ok(())
}
