//! Running other programs, with errors that say what failed.

use std::ffi::OsString;
use std::path::Path;
use std::process::{Command, Output, Stdio};
use std::{env, io};

use anyhow::{Context, Result, ensure};

/// The emulator that Cargo was told to run this program with, or nothing.
pub(crate) fn runner() -> String {
    let arch = env::consts::ARCH.to_uppercase();
    let runner = env::var(format!("CARGO_TARGET_{arch}_UNKNOWN_LINUX_GNU_RUNNER"));
    runner.ok().filter(|_| cfg!(target_os = "linux")).unwrap_or_default()
}

/// This program again, under its [`runner`].
pub(crate) fn myself() -> Result<Command> {
    let program = env::current_exe().context("cannot find this program's own file")?;
    let mut words: Vec<_> = runner().split_whitespace().map(OsString::from).collect();
    words.push(program.into());
    let mut command = Command::new(&words[0]);
    command.args(&words[1..]);
    Ok(command)
}

/// Runs `command` with no input and collects its output, whatever its exit status.
pub(crate) fn capture(command: &mut Command) -> Result<Output> {
    let output = command.stdin(Stdio::null()).output();
    output.with_context(|| format!("cannot start {}", command.get_program().display()))
}

/// The standard output of `command`, which must succeed.
pub(crate) fn stdout(command: &mut Command) -> Result<String> {
    let output = capture(command)?;
    let stderr = String::from_utf8_lossy(&output.stderr);
    let message = format!("{} failed ({})\n{stderr}", name(command), output.status);
    ensure!(output.status.success(), "{}", message.trim_end());
    Ok(String::from_utf8_lossy(&output.stdout).into_owned())
}

/// Whether the reader of our output went away, as `head` does.
pub(crate) fn is_broken_pipe(error: &anyhow::Error) -> bool {
    error.downcast_ref::<io::Error>().is_some_and(|error| error.kind() == io::ErrorKind::BrokenPipe)
}

/// The program and its first argument, which is enough to recognise it.
fn name(command: &Command) -> String {
    let program = Path::new(command.get_program()).file_name();
    let words = program.into_iter().chain(command.get_args().take(1));
    format!("`{}`", words.map(|word| word.to_string_lossy()).collect::<Vec<_>>().join(" "))
}

/// `println!`, except that a closed pipe is an error and not a panic.
macro_rules! say {
    ($($argument:tt)*) => {
        std::io::Write::write_fmt(&mut std::io::stdout(), format_args!("{}\n", format_args!($($argument)*)))
    };
}
pub(crate) use say;
