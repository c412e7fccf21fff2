//! What becomes of a file that is already at the output's place.
//!
//! A proof can be made again, so it is replaced. Anything else may be there because of a slip, such as
//! `-o *.dat`, and is moved aside. The command still succeeds, since scripts rely on that.

use std::fs::{self, File};
use std::io::{self, BufReader};
use std::path::{Path, PathBuf};

use flock_prover::Shard;
use flock_verifier::ProofFile;

use crate::console;

/// The statement and the shard of the proof or part at `path`, if that is what it is.
pub(super) fn proof_at(path: &Path) -> Option<(Vec<u8>, Option<Shard>)> {
    let file = ProofFile::open(BufReader::new(File::open(path).ok()?)).ok()?;
    Some((file.header().statement().into(), file.shard()))
}

/// Moves `draft` to `target`, which the user calls `name`.
pub(super) fn replace(draft: &Path, target: &Path, name: &Path) -> io::Result<()> {
    let mut remark = None;
    if let Some((statement, shard)) = proof_at(target) {
        remark = match proof_at(draft) {
            Some(new) if new.0 != statement => Some(OTHER_STATEMENT.to_owned()),
            Some(new) if new.1 != shard => {
                let older = shard.map_or("a whole proof".into(), |shard| format!("part {shard}"));
                Some(format!("had {older} of this statement, which is now replaced"))
            }
            _ => None,
        };
    } else if fs::metadata(target).is_ok_and(|older| older.len() > 0) {
        let aside = free_name(target);
        fs::rename(target, &aside)?;
        let is_beside = name.file_name() == target.file_name();
        let shown = aside.file_name().filter(|_| is_beside).map(|file| name.with_file_name(file));
        let shown = shown.unwrap_or(aside);
        console::note(format!("{} was no proof, and is now {}", name.display(), shown.display()));
    }
    fs::rename(draft, target)?;
    remark.into_iter().for_each(|remark| console::note(format!("{} {remark}", name.display())));
    Ok(())
}

const OTHER_STATEMENT: &str = "had a proof of another statement, which is now replaced. \
    For one proof of many files, use --files-from in place of xargs";

/// `NAME.bak`, or else the first of `NAME.bak1` and so on that does not exist.
fn free_name(target: &Path) -> PathBuf {
    let suffixes = [".bak".into()].into_iter().chain((1u64..).map(|n| format!(".bak{n}")));
    let mut names = suffixes.map(|suffix| {
        let mut path = target.to_owned();
        path.as_mut_os_string().push(suffix);
        path
    });
    names.find(|path| path.symlink_metadata().is_err()).expect("the numbers do not end")
}
