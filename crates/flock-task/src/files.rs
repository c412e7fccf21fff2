//! The files that a list of paths stands for.

use std::path::Path;

use flock_circuits::limits;
use flock_report::{At, Failure, Listener, Result, Source};
use walkdir::WalkDir;

/// The `sources` in the order given, with each directory replaced by the files under it, but for
/// those that are the caller's own output.
pub fn files(
    sources: impl IntoIterator<Item = Source>,
    is_output: impl Fn(&Path) -> bool,
    listener: &Listener,
) -> Result<Vec<Source>> {
    let mut files = Vec::new();
    for source in sources {
        match source.path().filter(|path| path.is_dir()) {
            Some(directory) => walk(directory, &is_output, listener, &mut files)?,
            None => files.push(source),
        }
    }
    Ok(files)
}

/// Appends the regular files under `directory`, sorted by the bytes of their paths.
///
/// A link could lead out of the directory and a pipe could block, so each is skipped with a note. An
/// earlier run's proof and drafts are left out too, so that the same command gives the same statement.
fn walk(
    directory: &Path,
    is_output: &dyn Fn(&Path) -> bool,
    listener: &Listener,
    files: &mut Vec<Source>,
) -> Result<()> {
    let first = files.len();
    for entry in WalkDir::new(directory).min_depth(1).sort_by_file_name() {
        listener.pulse();
        let entry = entry.map_err(|error| {
            let place = error.path().unwrap_or(directory).display().to_string();
            let cause = error.io_error().map_or(error.to_string(), ToString::to_string);
            Failure::error(cause).at(place)
        })?;
        let skipped = match entry.file_type() {
            kind if kind.is_dir() => continue,
            kind if kind.is_symlink() => "a symbolic link",
            kind if !kind.is_file() => "not a regular file",
            _ if is_output(entry.path()) => "this command's own output",
            _ if files.len() as u64 == limits::MESSAGES => {
                return Err(format!("there may be at most {} files", limits::MESSAGES).into());
            }
            _ => {
                files.push(entry.into_path().into());
                continue;
            }
        };
        listener.note(format!("skipped {}: it is {skipped}", entry.path().display()));
    }
    if files.len() == first {
        return Err("there are no files in it".to_owned()).at(directory.display());
    }
    files[first..]
        .sort_by(|a, b| a.path().map(Path::as_os_str).cmp(&b.path().map(Path::as_os_str)));
    Ok(())
}
