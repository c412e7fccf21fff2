//! What is known of the machine at hand.

mod mac;

use std::process::Command;
use std::{env, fs};

use flock_field::Backend;
use flock_machine::sysctl;
pub(crate) use flock_machine::{memory, threads};
use serde::{Deserialize, Serialize};

use crate::{files, process};

const IS_MAC: bool = cfg!(target_os = "macos");

/// Where measurements were made, and of which code.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Machine {
    pub(crate) cpu: String,
    pub(crate) system: String,
    pub(crate) cores: usize,
    pub(crate) memory_bytes: Option<u64>,
    pub(crate) backend: String,
    pub(crate) commit: String,
}

impl Machine {
    pub(crate) fn detect() -> Self {
        let cpu = if IS_MAC { sysctl("machdep.cpu.brand_string") } else { linux_cpu() };
        Self {
            cpu: cpu.unwrap_or_else(|| format!("unknown {}", env::consts::ARCH)),
            system: format!("{} {}", env::consts::ARCH, env::consts::OS),
            cores: threads(),
            memory_bytes: memory(),
            backend: Backend::detect().to_string(),
            commit: commit().unwrap_or_else(|| "unknown".into()),
        }
    }
}

/// Reasons why times measured now would not be the machine's best.
pub(crate) fn warnings() -> Vec<&'static str> {
    let mut warnings = if IS_MAC { mac::warnings() } else { Vec::new() };
    if cfg!(debug_assertions) {
        warnings.push("this is a debug build, several times slower than `cargo xtask`");
    }
    if !process::runner().is_empty() {
        warnings.push("the processor is emulated, so the times mean nothing");
    }
    warnings
}

/// Keeps a Mac from sleeping until this process ends.
pub(crate) fn keep_awake() {
    if IS_MAC && let Err(error) = mac::caffeinate(std::process::id()).spawn() {
        eprintln!("warning: the machine may sleep, because caffeinate did not start: {error}");
    }
}

/// The most memory that this process has held.
#[cfg(unix)]
pub(crate) fn peak_rss_bytes() -> u64 {
    // SAFETY: `rusage` holds only integers, and `getrusage` writes to nothing else.
    let usage = unsafe {
        let mut usage: libc::rusage = std::mem::zeroed();
        libc::getrusage(libc::RUSAGE_SELF, &mut usage);
        usage
    };
    usage.ru_maxrss as u64 * if IS_MAC { 1 } else { 1024 }
}

/// The most memory that this process has held.
#[cfg(windows)]
pub(crate) fn peak_rss_bytes() -> u64 {
    use windows_sys::Win32::System::ProcessStatus::{
        GetProcessMemoryInfo, PROCESS_MEMORY_COUNTERS,
    };
    use windows_sys::Win32::System::Threading::GetCurrentProcess;

    let mut counters = PROCESS_MEMORY_COUNTERS::default();
    // SAFETY: the call writes only to `counters`, whose size it is given.
    unsafe {
        GetProcessMemoryInfo(GetCurrentProcess(), &mut counters, size_of_val(&counters) as u32)
    };
    counters.PeakWorkingSetSize as u64
}

/// The processor's name, which ARM kernels do not give.
fn linux_cpu() -> Option<String> {
    let info = fs::read_to_string("/proc/cpuinfo").ok()?;
    let line = info.lines().find(|line| line.starts_with("model name"))?;
    Some(line.split_once(':')?.1.trim().to_owned())
}

/// The checkout's commit, ending in `-dirty` if tracked files differ from it.
fn commit() -> Option<String> {
    let mut git = Command::new("git");
    git.current_dir(files::workspace()).args(["describe", "--always", "--dirty", "--exclude=*"]);
    Some(process::stdout(&mut git).ok()?.trim().to_owned())
}
