//! What Linux tells of the machine.

use std::fs;

/// The processor's name, which ARM kernels do not give.
pub(super) fn cpu() -> Option<String> {
    Some(field(&fs::read_to_string("/proc/cpuinfo").ok()?, "model name")?.to_owned())
}

pub(super) fn memory_bytes() -> Option<u64> {
    let limit = fs::read_to_string("/sys/fs/cgroup/memory.max").unwrap_or_default();
    limited_memory(&fs::read_to_string("/proc/meminfo").ok()?, &limit)
}

fn limited_memory(meminfo: &str, limit: &str) -> Option<u64> {
    let kibibytes: u64 = field(meminfo, "MemTotal")?.strip_suffix(" kB")?.parse().ok()?;
    Some((kibibytes << 10).min(limit.trim().parse().unwrap_or(u64::MAX)))
}

/// The value in the first line of the form `name: value`.
fn field<'a>(text: &'a str, name: &str) -> Option<&'a str> {
    let mut fields = text.lines().filter_map(|line| line.split_once(':'));
    fields.find(|(key, _)| key.trim() == name).map(|(_, value)| value.trim())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_container_limits_memory() {
        let meminfo = "MemTotal:       4096 kB\nMemFree:        1024 kB\n";
        assert_eq!(limited_memory(meminfo, "max\n"), Some(4 << 20));
        assert_eq!(limited_memory(meminfo, "1048576\n"), Some(1 << 20));
        assert_eq!(limited_memory("", ""), None);
    }
}
