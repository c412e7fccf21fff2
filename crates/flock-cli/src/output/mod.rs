//! The output file, which is written beside its place and moved there when complete.

mod older;

use std::fs::{self, File, TryLockError};
use std::io::{self, Seek};
use std::path::{Path, PathBuf};

use flock_report::{At, Failure, Result, Source};

/// A place where a proof can be written.
pub(crate) struct Output {
    path: PathBuf,
    /// The regular file that the path leads to. A device or a pipe has none, and is never replaced.
    target: Option<PathBuf>,
}

/// An output being written.
pub(crate) struct Draft<'a> {
    output: &'a Output,
    file: File,
    path: Option<PathBuf>,
}

impl Output {
    /// Checks, before any long work, that `path` can be written and is none of the `inputs`.
    pub(crate) fn new<'a>(
        path: &Path,
        inputs: impl IntoIterator<Item = &'a Source>,
    ) -> Result<Self> {
        let refuse = |reason: &str| Err(Failure::error(reason).at(path.display()));
        if path == Path::new("-") {
            return refuse("standard output is for results: give -o the name of a file");
        }
        let ends_in_separator = path.to_string_lossy().ends_with(std::path::is_separator);
        if path.is_dir() || ends_in_separator || path.file_name().is_none() {
            return refuse("this names a directory: give -o the name of a file");
        }
        if path.exists() && !path.is_file() {
            return Ok(Self { path: path.into(), target: None });
        }
        let target = fs::canonicalize(path).or_else(|_| std::path::absolute(path));
        let target = target.at(path.display())?;
        if let Err(error) = tempfile::tempfile_in(target.parent().unwrap_or(&target)) {
            let folder = path.parent().unwrap_or(path).display();
            return refuse(&match error.kind() {
                io::ErrorKind::NotFound => format!("the folder {folder} does not exist"),
                io::ErrorKind::NotADirectory => format!("{folder} is not a folder"),
                kind => format!("cannot write there: {kind}"),
            });
        }
        let output = Self { path: path.into(), target: Some(target) };
        inputs.into_iter().try_for_each(|input| output.spare(input)).map(|()| output)
    }

    /// Refuses to be written over `input`.
    pub(crate) fn spare(&self, input: &Source) -> Result<()> {
        let found = || input.path()?.canonicalize().ok();
        if self.target.is_some() && found() == self.target {
            return Err(Failure::error("the output would replace an input").at(self.name()));
        }
        Ok(())
    }

    /// Whether `file` is an earlier proof at this place, or a draft for it.
    pub(crate) fn made(&self, file: &Path) -> bool {
        let Some(target) = &self.target else { return false };
        let name = |path: &Path| path.file_name().unwrap_or_default().as_encoded_bytes().to_vec();
        let folder = || Some(file.canonicalize().ok()?.parent()?.to_owned());
        match name(file).strip_prefix(&name(target)[..]) {
            Some(_) if folder().as_deref() != target.parent() => false,
            Some([]) => older::proof_at(file).is_some(),
            Some(rest) => rest.starts_with(b".") && rest.ends_with(b".partial"),
            None => false,
        }
    }

    /// The path as it was given.
    pub(crate) fn name(&self) -> std::path::Display<'_> {
        self.path.display()
    }

    /// Lets `write` make the whole output in a new draft called `tag`.
    pub(crate) fn write<T>(&self, tag: &str, write: impl FnOnce(&File) -> Result<T>) -> Result<T> {
        let draft = self.draft(tag)?;
        match draft.file.set_len(0).at(self.name()).and_then(|()| write(&draft.file)) {
            Ok(written) => draft.finish().map(|()| written),
            Err(failure) => {
                draft.discard();
                Err(failure)
            }
        }
    }

    /// Opens the draft called `tag`, with whatever an interrupted run left in it.
    pub(crate) fn draft(&self, tag: &str) -> Result<Draft<'_>> {
        let Some(target) = &self.target else {
            let file = tempfile::tempfile().at("a temporary file")?;
            return Ok(Draft { output: self, file, path: None });
        };
        let mut path = target.clone();
        path.as_mut_os_string().push(format!(".{tag}.partial"));
        // Only a plain file is taken for an earlier draft, so that a link is never written through.
        let is_new = !path.symlink_metadata().is_ok_and(|metadata| metadata.is_file());
        let file = File::options().read(true).write(true).create_new(is_new).open(&path);
        let file = file.at(path.display())?;
        // Some network file systems have no locks, which is no reason to stop.
        if let Err(TryLockError::WouldBlock) = file.try_lock() {
            return Err(Failure::error("another run is writing this file").at(self.name()));
        }
        Ok(Draft { output: self, file, path: Some(path) })
    }
}

impl Draft<'_> {
    pub(crate) fn file(&self) -> &File {
        &self.file
    }

    /// Where a later run would find the draft.
    pub(crate) fn path(&self) -> Option<&Path> {
        self.path.as_deref()
    }

    /// Makes the draft the output.
    pub(crate) fn finish(mut self) -> Result<()> {
        let moved = match self.path.as_ref().zip(self.output.target.as_ref()) {
            Some((path, target)) => {
                self.file.sync_all().and_then(|()| older::replace(path, target, &self.output.path))
            }
            None => File::options().write(true).open(&self.output.path).and_then(|mut device| {
                self.file.rewind()?;
                io::copy(&mut self.file, &mut device).map(drop)
            }),
        };
        moved.at(self.output.name())
    }

    /// Removes the draft, as far as that can be done.
    pub(crate) fn discard(self) {
        if let Some(path) = self.path {
            _ = fs::remove_file(path);
        }
    }
}
