//! The files that the paths given to `prove hash` stand for.

use std::path::Path;

use flock_circuits::limits;
use walkdir::WalkDir;

use crate::args::HashArgs;
use crate::console;
use crate::failure::{At, Failure, Result};
use crate::output::Output;
use crate::source::Source;

/// The paths in the order given, with each directory replaced by the files under it.
pub(super) fn list(args: &HashArgs, output: &Output) -> Result<Vec<Source>> {
    let listed = args.files_from.iter().map(|list| list.read(flock_input::names::list));
    let listed = listed.collect::<Result<Vec<_>>>()?.into_iter().flatten().map(Source::named);
    let mut files = Vec::new();
    for source in args.files.iter().cloned().chain(listed) {
        match source.path().filter(|path| path.is_dir()) {
            Some(directory) => walk(directory, output, &mut files)?,
            None => files.push(source),
        }
    }
    files.iter().try_for_each(|file| output.spare(file))?;
    Ok(files)
}

/// Appends the regular files under `directory`, sorted by the bytes of their paths.
///
/// A link could lead out of the directory and a pipe could block, so each is skipped with a note. An
/// earlier run's proof and drafts are left out too, so that the same command gives the same statement.
fn walk(directory: &Path, output: &Output, files: &mut Vec<Source>) -> Result<()> {
    let first = files.len();
    for entry in WalkDir::new(directory).min_depth(1).sort_by_file_name() {
        let entry = entry.map_err(|error| {
            let place = error.path().unwrap_or(directory).display().to_string();
            let cause = error.io_error().map_or(error.to_string(), ToString::to_string);
            Failure::error(cause).at(place)
        })?;
        let skipped = match entry.file_type() {
            kind if kind.is_dir() => continue,
            kind if kind.is_symlink() => "a symbolic link",
            kind if !kind.is_file() => "not a regular file",
            _ if output.made(entry.path()) => "this command's own output",
            _ if files.len() as u64 == limits::MESSAGES => {
                return Err(format!("there may be at most {} files", limits::MESSAGES).into());
            }
            _ => {
                files.push(entry.into_path().into());
                continue;
            }
        };
        console::note(format!("skipped {}: it is {skipped}", entry.path().display()));
    }
    if files.len() == first {
        return Err("there are no files in it".to_owned()).at(directory.display());
    }
    files[first..]
        .sort_by(|a, b| a.path().map(Path::as_os_str).cmp(&b.path().map(Path::as_os_str)));
    Ok(())
}
