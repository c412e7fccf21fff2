//! Budgets, shards, and runs that are cut short.

use std::process::{Child, Command};
use std::time::Duration;

use crate::{BINARY, Desk, ZERO};

fn chain(steps: u64, rest: &str) -> String {
    format!("prove chain --hash blake3 --start {ZERO} --steps {steps} {rest}")
}

#[test]
fn a_small_budget_is_refused_with_one_that_works() {
    let desk = Desk::new();
    let refusal = desk.run(&chain(1500, "-o p --max-memory 1MiB"), &[], 2).1;
    let needed = refusal.split_whitespace().last().unwrap();
    assert_eq!(desk.json(&chain(1500, &format!("-o p --max-memory {needed}")))["segments"], 3);
    let both = format!("-o p --max-memory {needed} --segment-size 1500");
    desk.fails(&chain(1500, &both), 2, "too small for segments of 1500");
    desk.ok("verify p");
}

#[test]
fn merge_gives_the_bytes_of_one_process_or_names_the_bad_part() {
    let desk = Desk::new();
    desk.ok(&chain(10, "--segment-size 3 -o whole"));
    for i in 0..3 {
        desk.ok(&chain(10, &format!("--segment-size 3 --shard {i}/3 --threads {} -o {i}", i + 1)));
    }
    desk.run("merge 2 - 1 -o merged", &desk.read("0"), 0);
    desk.ok(&chain(10, "--segment-size 4 --shard 1/3 -o recut"));
    desk.ok(&chain(11, "--segment-size 3 --shard 1/3 -o longer"));
    let mut damaged = desk.read("1");
    damaged[2000] ^= 1;
    desk.write("damaged", damaged);

    let cases = [
        ("0 2", "part 1/3 is missing"),
        ("0 1 2 1", "1: part 1/3 is repeated"),
        ("0 damaged 2", "damaged: the file is damaged"),
        ("recut 0 2", "recut: a foreign part, with another segment size than 0"),
        ("0 longer 2", "longer: a foreign part, with another statement"),
        ("whole", "whole: this is a whole proof"),
    ];
    for (parts, message) in cases {
        desk.fails(&format!("merge {parts} -o merged"), 1, message);
    }
    desk.fails("verify 0", 1, "only part 0/3");
    assert_eq!(desk.json("inspect 2")["shard"], "2/3");
    assert!(desk.read("merged") == desk.read("whole"));
    assert!(desk.files().iter().all(|name| !name.ends_with(".partial")));
}

/// Runs `line` again after it was cut short, when the output `p` said "older".
fn assert_resumes(desk: &Desk, line: &str) {
    assert_eq!(desk.read("p"), b"older");
    assert!(desk.run(line, &[], 0).1.contains("resuming after"));
    assert_eq!(desk.files(), ["p", "p.bak"]);
    desk.ok("verify p");
}

#[test]
fn a_kill_harms_nothing_and_loses_no_finished_segment() {
    let (desk, line) = (Desk::new(), chain(40, "--segment-size 1 -o p"));
    desk.write("p", "older");
    let mut child = desk.command(&line).spawn().unwrap();
    wait_for_segments(&desk, &mut child);
    child.kill().and_then(|()| child.wait()).unwrap();
    assert_resumes(&desk, &line);
}

#[cfg(unix)]
#[test]
fn ctrl_c_says_how_to_resume() {
    use std::os::unix::process::CommandExt;

    let (desk, line) = (Desk::new(), chain(40, "--segment-size 1 -o p"));
    desk.write("p", "older");
    let mut command = desk.command(&line);
    // SAFETY: `signal` may be called after a fork. Tests that run in the background ignore Ctrl-C.
    let child = unsafe {
        command.pre_exec(|| {
            libc::signal(libc::SIGINT, libc::SIG_DFL);
            Ok(())
        })
    };
    let mut child = child.spawn().unwrap();
    wait_for_segments(&desk, &mut child);
    // SAFETY: this only sends a signal, to a child that has not been waited for.
    assert_eq!(unsafe { libc::kill(child.id() as i32, libc::SIGINT) }, 0);
    let output = child.wait_with_output().unwrap();
    assert_eq!(output.status.code(), Some(130));
    assert!(String::from_utf8(output.stderr).unwrap().contains("the same command resumes from"));
    assert_resumes(&desk, &line);
}

#[cfg(target_os = "linux")]
#[test]
fn the_budget_is_half_of_what_ulimit_allows() {
    let (desk, line) = (Desk::new(), chain(1 << 17, "--segment-size 131072 -o p"));
    let limited = format!("ulimit -v 409600; exec \"$0\" {line}");
    let output = Command::new("sh").args(["-c", &limited, BINARY]).current_dir(&desk.0).output();
    assert!(String::from_utf8(output.unwrap().stderr).unwrap().contains("a budget of 200MiB"));
}

fn wait_for_segments(desk: &Desk, child: &mut Child) {
    let is_long =
        |entry: std::fs::DirEntry| entry.metadata().is_ok_and(|file| file.len() > 300_000);
    while !std::fs::read_dir(&desk.0).unwrap().flatten().any(is_long) {
        assert!(child.try_wait().unwrap().is_none(), "the prover stopped by itself");
        std::thread::sleep(Duration::from_millis(1));
    }
}

#[cfg(unix)]
#[test]
fn a_full_disk_harms_nothing_and_loses_no_finished_segment() {
    let (desk, line) = (Desk::new(), chain(16, "--segment-size 1 -o p"));
    desk.write("p", "older");
    // Past this limit, in blocks of 512 or 1024 bytes, a write fails as it does on a full disk.
    let limited = format!("trap '' XFSZ; ulimit -f 500; exec \"$0\" {line}");
    let output = Command::new("sh").args(["-c", &limited, BINARY]).current_dir(&desk.0).output();
    let output = output.unwrap();
    assert_eq!(output.status.code(), Some(2));
    assert!(String::from_utf8(output.stderr).unwrap().contains("the same command resumes"));
    assert_resumes(&desk, &line);
}

#[test]
fn format_2_is_asked_for_and_then_named_by_every_command() {
    let (desk, two) = (Desk::new(), "--segment-size 2 --format 2 --no-fold");
    assert_eq!(desk.json(&chain(4, &format!("{two} -o whole")))["format"], 2);
    for i in 0..2 {
        desk.ok(&chain(4, &format!("{two} --shard {i}/2 -o {i}")));
    }
    assert_eq!(desk.json(&chain(4, "--segment-size 2 --shard 1/2 -o old"))["format"], 1);
    desk.fails("merge 0 old -o merged", 1, "old: a foreign part, with another format than 0");
    for line in ["merge 1 0 -o merged", "verify merged", "inspect merged"] {
        assert_eq!(desk.json(line)["format"], 2, "{line}");
    }
    assert!(desk.read("merged") == desk.read("whole"));
    assert!(desk.ok("verify whole").contains("(format 2, fast"));
    desk.fails(&chain(4, "--format 3 -o p"), 2, "possible values: 1, 2");

    let secure = desk.json("security --hash sha256 --count 1000 --profile secure --format 2");
    assert!(secure["format"] == 2 && secure["security_bits"] == 128.0);
}
