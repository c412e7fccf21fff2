//! What macOS tells of the machine. All of it compiles, and is tested, on every system.

use std::process::Command;

use flock_machine::sysctl;

use crate::process;

/// Prevents idle sleep until process `id` ends, however that happens.
pub(super) fn caffeinate(id: u32) -> Command {
    let mut command = Command::new("/usr/bin/caffeinate");
    command.args(["-i", "-w", &id.to_string()]);
    command
}

pub(super) fn warnings() -> Vec<&'static str> {
    let pmset = |args: &[&str]| process::stdout(Command::new("/usr/bin/pmset").args(args));
    let [source, settings] =
        [pmset(&["-g", "batt"]), pmset(&["-g"])].map(Result::unwrap_or_default);
    let mut warnings = power_warnings(&source, &settings);
    if sysctl("sysctl.proc_translated").is_some_and(|translated| translated == "1") {
        warnings.push("this is an x86 build under Rosetta: install Rust for aarch64-apple-darwin");
    }
    warnings
}

const BATTERY: &str = "the Mac is on battery power";
const LOW_POWER: &str = "the Mac is in low-power mode";

/// Reads what `pmset -g batt` and `pmset -g` print.
fn power_warnings(source: &str, settings: &str) -> Vec<&'static str> {
    // Macs that also have a high-power mode call the setting `powermode`, where 2 is high.
    let is_low = |line: &str| {
        let words: Vec<_> = line.split_whitespace().collect();
        matches!(words[..], ["lowpowermode" | "powermode", "1"])
    };
    let battery = source.contains("'Battery Power'").then_some(BATTERY);
    battery.into_iter().chain(settings.lines().any(is_low).then_some(LOW_POWER)).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    const PLUGGED: &str = "Now drawing from 'AC Power'\n -InternalBattery-0\t100%; charged\n";
    const UNPLUGGED: &str = "Now drawing from 'Battery Power'\n -InternalBattery-0\t81%\n";

    fn settings(mode: &str) -> String {
        format!("Currently in use:\n standby              1\n {mode}\n sleep                1\n")
    }

    #[test]
    fn full_power_gives_no_warning() {
        for mode in ["lowpowermode         0", "powermode            0", "powermode            2"] {
            assert!(power_warnings(PLUGGED, &settings(mode)).is_empty(), "{mode}");
        }
        assert!(power_warnings("", "").is_empty());
    }

    #[test]
    fn battery_and_low_power_each_give_one() {
        assert_eq!(power_warnings(UNPLUGGED, &settings("lowpowermode 0")), [BATTERY]);
        assert_eq!(power_warnings(PLUGGED, &settings("lowpowermode         1")), [LOW_POWER]);
        assert_eq!(power_warnings(UNPLUGGED, &settings("powermode 1")), [BATTERY, LOW_POWER]);
    }
}
