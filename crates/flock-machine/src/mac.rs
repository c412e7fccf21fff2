//! What macOS tells of the machine. All of it compiles, and is tested, on every system.

use std::process::Command;

use crate::number;

/// The value of a kernel variable on macOS, and nothing elsewhere.
pub fn sysctl(name: &str) -> Option<String> {
    if !cfg!(target_os = "macos") {
        return None;
    }
    let output = Command::new("/usr/sbin/sysctl").args(["-n", name]).output().ok()?;
    output.status.success().then(|| String::from_utf8_lossy(&output.stdout).trim().to_owned())
}

/// The cores of every performance level but the efficiency one.
///
/// Level 0 is the fastest, but the last need not be slow: a chip may have "Super" and "Performance"
/// cores and no others. Where levels have no names, the last of several is the efficiency one.
pub(crate) fn fast_cores(sysctl: impl Fn(&str) -> Option<String>) -> Option<u64> {
    let levels = number(&sysctl("hw.nperflevels")?)?;
    let value = |level: u64, key: &str| sysctl(&format!("hw.perflevel{level}.{key}"));
    let is_fast = |&level: &u64| match value(level, "name") {
        _ if level == 0 => true,
        Some(name) => !name.eq_ignore_ascii_case("efficiency"),
        None => level + 1 < levels,
    };
    (0..levels).filter(is_fast).map(|level| number(&value(level, "physicalcpu")?)).sum()
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The count for a chip with these levels, of which one with an empty name has none.
    fn cores(levels: &[(&str, &str)]) -> Option<u64> {
        fast_cores(|variable| {
            let Some(rest) = variable.strip_prefix("hw.perflevel") else {
                return (variable == "hw.nperflevels").then(|| levels.len().to_string());
            };
            let (level, key) = rest.split_once('.')?;
            let (name, count) = levels[level.parse::<usize>().ok()?];
            let value = [("name", name), ("physicalcpu", count)].into_iter().find(|v| v.0 == key);
            value.map(|(_, value)| value.to_owned()).filter(|value| !value.is_empty())
        })
    }

    #[test]
    fn every_level_counts_but_the_efficiency_one() {
        assert_eq!(cores(&[("Performance", "10"), ("Efficiency", "4")]), Some(10));
        assert_eq!(cores(&[("Super", "6"), ("Performance", "12")]), Some(18));
        assert_eq!(cores(&[("Super", "2"), ("Performance", "4"), ("Efficiency", "6")]), Some(6));
        assert_eq!(cores(&[("Standard", "8")]), Some(8));
    }

    #[test]
    fn without_names_the_last_of_several_levels_is_left_out() {
        assert_eq!(cores(&[("", "4"), ("", "4")]), Some(4));
        assert_eq!(cores(&[("", "2"), ("", "4"), ("", "6")]), Some(6));
        assert_eq!(cores(&[("", "8")]), Some(8));
    }

    #[test]
    fn a_system_that_does_not_tell_gives_no_count() {
        assert_eq!(fast_cores(|_| None), None);
        assert_eq!(cores(&[]), None);
        assert_eq!(cores(&[("Super", "6"), ("Performance", "unknown oid")]), None);
    }
}
