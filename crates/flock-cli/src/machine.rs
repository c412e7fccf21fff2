//! How many threads and how much memory this machine offers.

use std::path::Path;
use std::process::Command;

/// Every core, or on macOS every performance core: a slower one holds up each parallel step.
pub(crate) fn threads() -> usize {
    let cores = std::thread::available_parallelism().map_or(1, usize::from);
    usable_cores(cores, sysctl("hw.perflevel0.physicalcpu").as_deref())
}

/// The memory of the machine or of the tightest control group around this process, if known.
pub(crate) fn memory() -> Option<u64> {
    smallest_limit(sysctl("hw.memsize").as_deref(), |path| std::fs::read_to_string(path).ok())
}

/// The value of a kernel variable on macOS, and nothing elsewhere.
fn sysctl(name: &str) -> Option<String> {
    if !cfg!(target_os = "macos") {
        return None;
    }
    String::from_utf8(Command::new("/usr/sbin/sysctl").args(["-n", name]).output().ok()?.stdout)
        .ok()
}

fn number(text: &str) -> Option<u64> {
    text.trim().parse().ok().filter(|&number| number > 0)
}

fn usable_cores(cores: usize, performance_cores: Option<&str>) -> usize {
    performance_cores.and_then(number).map_or(cores, |fast| cores.min(fast as usize))
}

fn smallest_limit(memsize: Option<&str>, read: impl Fn(&Path) -> Option<String>) -> Option<u64> {
    let meminfo = read(Path::new("/proc/meminfo")).unwrap_or_default();
    let total = meminfo.lines().find_map(|line| line.strip_prefix("MemTotal:")?.strip_suffix("kB"));
    let mut limits = vec![memsize.and_then(number), total.and_then(number).map(|kib| kib << 10)];

    for line in read(Path::new("/proc/self/cgroup")).unwrap_or_default().lines() {
        let [_, controllers, group] = line.splitn(3, ':').collect::<Vec<_>>()[..] else { continue };
        let (root, files): (_, &[_]) = match controllers {
            "" => ("/sys/fs/cgroup", &["memory.max", "memory.high"]),
            _ if controllers.split(',').any(|name| name == "memory") => {
                ("/sys/fs/cgroup/memory", &["memory.limit_in_bytes"])
            }
            _ => continue,
        };
        for group in Path::new(group.trim_start_matches('/')).ancestors() {
            let limit = |file| number(&read(&Path::new(root).join(group).join(file))?);
            limits.extend(files.iter().map(limit));
        }
    }
    limits.into_iter().flatten().min()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn performance_cores_are_preferred_where_they_are_reported() {
        assert_eq!(usable_cores(14, Some("10\n")), 10);
        assert_eq!(usable_cores(4, Some("10\n")), 4);
        for unknown in [None, Some(""), Some("0\n"), Some("unknown oid")] {
            assert_eq!(usable_cores(8, unknown), 8);
        }
    }

    fn limit(files: &[(&str, &str)]) -> Option<u64> {
        let find = |path: &Path| files.iter().find(|(name, _)| Path::new(name) == path);
        smallest_limit(None, |path| find(path).map(|(_, text)| text.to_string()))
    }

    #[test]
    fn the_tightest_limit_on_memory_counts() {
        let meminfo = ("/proc/meminfo", "MemTotal:       8000 kB\nMemFree: 1 kB\n");
        assert_eq!(limit(&[]), None);
        assert_eq!(limit(&[meminfo]), Some(8_192_000));
        assert_eq!(smallest_limit(Some("17179869184\n"), |_| None), Some(1 << 34));
        let nested = [
            meminfo,
            ("/proc/self/cgroup", "0::/jobs/mine\n"),
            ("/sys/fs/cgroup/jobs/mine/memory.max", "max\n"),
            ("/sys/fs/cgroup/jobs/memory.max", "5000\n"),
        ];
        assert_eq!(limit(&nested), Some(5000));
        let container = [
            meminfo,
            ("/proc/self/cgroup", "3:cpu:/\n4:memory:/not/mounted\n"),
            ("/sys/fs/cgroup/memory/memory.limit_in_bytes", "7000\n"),
        ];
        assert_eq!(limit(&container), Some(7000));
    }
}
