//! What macOS tells of the machine. All of it compiles, and is tested, on every system.

use std::process::Command;

use crate::process;

/// The value of a kernel variable.
pub(super) fn sysctl(name: &str) -> Option<String> {
    let value = process::stdout(Command::new("/usr/sbin/sysctl").args(["-n", name])).ok()?;
    Some(value.trim().to_owned())
}
