//! The memory that Linux allows: the machine's, and that of the control groups around the process.

use std::path::{Path, PathBuf};

use crate::number;

/// The least of them, given a way to `read` files.
pub(crate) fn memory(read: impl Fn(&Path) -> Option<String>) -> Option<u64> {
    let [meminfo, groups, mounts] = ["/proc/meminfo", "/proc/self/cgroup", "/proc/self/mountinfo"]
        .map(|path| read(Path::new(path)).unwrap_or_default());
    let mut limits = vec![field(&meminfo, "MemTotal:").map(|kib| kib << 10)];
    for line in groups.lines() {
        let [_, controllers, group] = line.splitn(3, ':').collect::<Vec<_>>()[..] else { continue };
        let is_v1 = has_memory(controllers);
        if !is_v1 && !controllers.is_empty() {
            continue;
        }
        for folder in folders(&mounts, is_v1, Path::new(group)) {
            let file = |name| read(&folder.join(name)).unwrap_or_default();
            limits.extend(if is_v1 {
                // The second covers the parents too, even those that a container cannot see.
                let inherited = field(&file("memory.stat"), "hierarchical_memory_limit");
                [number(&file("memory.limit_in_bytes")), inherited]
            } else {
                [number(&file("memory.max")), number(&file("memory.high"))]
            });
        }
    }
    limits.into_iter().flatten().min()
}

/// The number after `key`, on the line that starts with it.
fn field(text: &str, key: &str) -> Option<u64> {
    number(text.lines().find_map(|line| line.strip_prefix(key))?.split_whitespace().next()?)
}

fn has_memory(controllers: &str) -> bool {
    controllers.split(',').any(|name| name == "memory")
}

/// The folders of `group` and of each parent, where the hierarchy is mounted.
fn folders(mounts: &str, is_v1: bool, group: &Path) -> Vec<PathBuf> {
    // A line is `ID PARENT DEVICE ROOT POINT ... - TYPE SOURCE OPTIONS`.
    let mount = mounts.lines().find_map(|line| {
        let (place, system) = line.split_once(" - ")?;
        let is_ours = match system.split(' ').collect::<Vec<_>>()[..] {
            ["cgroup", _, options] => is_v1 && has_memory(options),
            ["cgroup2", ..] => !is_v1,
            _ => false,
        };
        place.split(' ').nth(3).zip(place.split(' ').nth(4)).filter(|_| is_ours)
    });
    let usual = if is_v1 { "/sys/fs/cgroup/memory" } else { "/sys/fs/cgroup" };
    let (root, point) = mount.unwrap_or(("/", usual));
    let inside = group.strip_prefix(root).unwrap_or(Path::new(""));
    inside.ancestors().map(|group| Path::new(point).join(group)).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn limit(files: &[(&str, &str)]) -> Option<u64> {
        let files = [&[("/proc/meminfo", "MemTotal:    8000 kB\nMemFree: 1 kB\n")], files].concat();
        memory(|path| Some(files.iter().find(|(name, _)| Path::new(name) == path)?.1.into()))
    }

    #[test]
    fn the_tightest_limit_counts() {
        assert_eq!(memory(|_| None), None);
        assert_eq!(limit(&[]), Some(8_192_000));
        let nested = [
            ("/proc/self/cgroup", "0::/jobs/mine\n"),
            ("/sys/fs/cgroup/jobs/mine/memory.max", "max\n"),
            ("/sys/fs/cgroup/jobs/memory.max", "5000\n"),
        ];
        assert_eq!(limit(&nested), Some(5000));
        let container = [
            ("/proc/self/cgroup", "3:cpu:/\n4:memory:/not/mounted\n"),
            ("/sys/fs/cgroup/memory/memory.limit_in_bytes", "7000\n"),
        ];
        assert_eq!(limit(&container), Some(7000));
    }

    #[test]
    fn a_v1_parent_counts_although_it_is_out_of_sight() {
        let pod = [
            ("/proc/self/cgroup", "4:memory:/pods/mine\n"),
            ("/sys/fs/cgroup/memory/memory.limit_in_bytes", "9223372036854771712\n"),
            ("/sys/fs/cgroup/memory/memory.stat", "cache 1\nhierarchical_memory_limit 6000\n"),
        ];
        assert_eq!(limit(&pod), Some(6000));
    }

    #[test]
    fn a_hierarchy_is_found_wherever_it_is_mounted() {
        let mounts = "30 24 0:26 / /cg/cpu rw - cgroup cgroup rw,cpu\n\
            31 24 0:27 /slurm /cg/mem rw shared:9 - cgroup cgroup rw,cpuset,memory\n";
        let job = [
            ("/proc/self/mountinfo", mounts),
            ("/proc/self/cgroup", "4:cpuset,memory:/slurm/job/step\n"),
            ("/cg/mem/job/memory.limit_in_bytes", "4000\n"),
        ];
        assert_eq!(limit(&job), Some(4000));
    }
}
