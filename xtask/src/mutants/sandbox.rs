//! A copy of the checkout, in which cargo-mutants changes one line at a time.

use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::Instant;
use std::{env, fs};

use anyhow::{Context, Result, ensure};
use serde::{Deserialize, Serialize};

use super::scope::{self, Source, Suite};
use crate::{files, process};

/// Stops at the first failure. The flag is unstable, hence `RUSTC_BOOTSTRAP` below.
const TEST_OPTIONS: [&str; 4] = ["--", "-Zunstable-options", "--fail-fast", "--test-threads=1"];

/// What became of a mutant.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(super) enum Verdict {
    Caught,
    /// The tests did not end, which also shows it.
    Timeout,
    /// It does not compile.
    Unviable,
    Missed,
}

/// It is kept from one run to the next, for the sake of its builds.
pub(super) struct Sandbox(PathBuf);

impl Sandbox {
    /// Brings `folder` up to date with the checkout, and touches no file that already is.
    pub(super) fn new(folder: PathBuf) -> Result<Self> {
        let mut git = Command::new("git");
        git.current_dir(files::workspace());
        git.args(["ls-files", "-z", "--cached", "--others", "--exclude-standard"]);
        let listed = process::stdout(&mut git)?;
        for name in listed.split_terminator('\0') {
            if let Ok(contents) = fs::read(files::workspace().join(name))
                && fs::read(folder.join(name)).ok().as_ref() != Some(&contents)
            {
                files::write(&folder.join(name), contents)?;
            }
        }
        for file in files::under(&folder.join("crates"), "rs")? {
            if !files::workspace().join(file.strip_prefix(&folder)?).exists() {
                fs::remove_file(file)?;
            }
        }
        Ok(Self(folder))
    }

    /// Cargo with at most 4 GiB for each process, since a mutant may allocate without end.
    fn cargo(&self) -> Command {
        let mut shell = Command::new("sh");
        shell.args(["-c", "ulimit -d 4194304 2>/dev/null; exec \"$@\"", "sh"]);
        shell.arg(env::var_os("CARGO").unwrap_or_else(|| "cargo".into())).current_dir(&self.0);
        shell.env("RUSTC_BOOTSTRAP", "1").env("RUST_BACKTRACE", "0");
        shell.env("CARGO_TARGET_DIR", self.0.join("target")).stderr(Stdio::piped());
        shell
    }

    fn mutants(&self, source: &Source) -> Command {
        let mut cargo = self.cargo();
        cargo.args(["mutants", "--colors=never", "-p", source.package, "--file", &source.path]);
        cargo.args(["--exclude-re", &scope::excluded()]);
        cargo
    }

    /// The names of the mutants of `source`, in the file's order, and its path and text.
    pub(super) fn list(&self, source: &Source) -> Result<(Vec<String>, String)> {
        let names = process::stdout(self.mutants(source).arg("--list"))?;
        let text = source.path.clone() + &files::read(&self.0.join(&source.path))?;
        Ok((names.lines().map(String::from).collect(), text))
    }

    /// Runs `suite` on each of the mutants `names`.
    pub(super) fn judge(
        &self,
        source: &Source,
        names: &[&str],
        Suite { package, targets, filters }: Suite,
    ) -> Result<Vec<(String, Verdict)>> {
        let test_options = [&TEST_OPTIONS, filters].concat();
        let unchanged = |options: &[&str]| {
            let arguments = ["test", "--profile=mutants", "-p", package, targets];
            let start = Instant::now();
            process::stdout(self.cargo().args(arguments).args(options))
                .with_context(|| format!("the tests of {package} fail without any mutant"))
                .map(|_| start.elapsed().as_secs_f64())
        };
        let seconds = unchanged(&["--no-run"]).and_then(|_| unchanged(&test_options))?;

        let mut cargo = self.mutants(source);
        cargo.args(["--in-place", "--baseline=skip", "--profile=mutants"]);
        cargo.args(["--test-package", package]).arg(format!("--cargo-arg={targets}"));
        cargo.arg(format!("--timeout={:.1}", 5.0 + 4.0 * seconds));
        cargo.args(names.iter().map(|name| format!("--re=^{}$", literally(name))));
        let output = process::capture(cargo.arg("--").args(&test_options))?;
        // The statuses 2 and 3 say that some mutants were missed or ran out of time.
        let stderr = String::from_utf8_lossy(&output.stderr);
        ensure!(matches!(output.status.code(), Some(0 | 2 | 3)), "cargo-mutants failed\n{stderr}");
        // The patterns do not hold back mutants that delete a field, so more may have run than were asked.
        let mut verdicts = verdicts(&self.0.join("mutants.out"))?;
        verdicts.retain(|(name, _)| names.contains(&&**name));
        Ok(verdicts)
    }
}

/// The regular expression that matches just `text`.
fn literally(text: &str) -> String {
    let escape = |c: char| if r"\.+*?()|[]{}^$".contains(c) { format!("\\{c}") } else { c.into() };
    text.chars().map(escape).collect()
}

fn verdicts(folder: &Path) -> Result<Vec<(String, Verdict)>> {
    let mut verdicts = Vec::new();
    for verdict in [Verdict::Caught, Verdict::Timeout, Verdict::Unviable, Verdict::Missed] {
        let names = files::read(&folder.join(format!("{verdict:?}.txt").to_lowercase()))?;
        verdicts.extend(names.lines().map(|name| (name.to_owned(), verdict)));
    }
    Ok(verdicts)
}
