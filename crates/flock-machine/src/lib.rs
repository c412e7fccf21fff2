#![doc = include_str!("../README.md")]
#![forbid(unsafe_code)]

mod linux;
mod mac;

use std::fs;

pub use mac::sysctl;

/// Every core, but on a Mac no efficiency core: one of those holds up each parallel step.
pub fn threads() -> usize {
    let cores = std::thread::available_parallelism().map_or(1, usize::from);
    mac::fast_cores(sysctl).map_or(cores, |fast| cores.min(fast as usize))
}

/// The bytes of the machine's memory, or of the tightest limit on this process, if any is known.
pub fn memory() -> Option<u64> {
    let linux = linux::memory(|path| fs::read_to_string(path).ok());
    let mac = sysctl("hw.memsize").as_deref().and_then(number);
    [linux, mac, native_limit()].into_iter().flatten().min()
}

/// What `ulimit -v` and `ulimit -d` allow.
#[cfg(unix)]
fn native_limit() -> Option<u64> {
    use rustix::process::{Resource, getrlimit};
    [Resource::As, Resource::Data].into_iter().filter_map(|limit| getrlimit(limit).current).min()
}

/// The physical memory.
#[cfg(windows)]
fn native_limit() -> Option<u64> {
    let mut system = sysinfo::System::new();
    system.refresh_memory();
    Some(system.total_memory()).filter(|&bytes| bytes > 0)
}

#[cfg(not(any(unix, windows)))]
fn native_limit() -> Option<u64> {
    None
}

/// A positive number. Kernels write 0 or a word where they have none.
fn number(text: &str) -> Option<u64> {
    text.trim().parse().ok().filter(|&number| number > 0)
}
