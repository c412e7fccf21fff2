//! No file is lost, left out or misnamed.

use std::fs;

use crate::{Desk, ZERO};

const HASH: &str = "prove hash --hash sha256";

fn names(sums: &str) -> Vec<&str> {
    sums.lines().map(|line| &line[66..]).collect()
}

#[test]
fn an_output_that_is_no_proof_is_moved_aside() {
    let desk = Desk::new();
    desk.write("b", "second");
    for (older, aside) in [("first", "a.bak"), ("again", "a.bak1")] {
        desk.write("a", older);
        let notes = desk.run(&format!("{HASH} -o a b"), &[], 0).1;
        assert!(notes.contains(&format!("a was no proof, and is now {aside}")), "{notes}");
        assert_eq!(desk.read(aside), older.as_bytes());
    }
    desk.ok(&format!("{HASH} b --shard 0/1 -o part"));
    desk.ok("merge part -o b");
    desk.write("empty", "");
    desk.ok("merge part -o empty");
    assert_eq!(desk.files(), ["a", "a.bak", "a.bak1", "b", "b.bak", "empty", "part"]);
}

#[test]
fn replacing_a_proof_of_another_statement_is_noted() {
    let desk = Desk::new();
    desk.write("a", "1");
    desk.write("b", "2");
    let notes = ["a", "a", "b", "b --shard 0/2"]
        .map(|rest| desk.run(&format!("{HASH} {rest} -o p"), &[], 0).1);
    assert_eq!(
        notes.each_ref().map(|notes| notes.contains("replaced")),
        [false, false, true, true]
    );
    assert!(notes[2].contains("another statement") && notes[2].contains("--files-from"));
    assert_eq!(desk.files(), ["a", "b", "p"]);
}

#[test]
fn a_directory_is_its_files_in_order_and_never_the_output() {
    let desk = Desk::new();
    for folder in ["d/a", "d/empty"] {
        fs::create_dir_all(desk.0.path().join(folder)).unwrap();
    }
    for name in ["d/b", "d/a/z", "d/a.txt", "d/.hidden", "top"] {
        desk.write(name, name);
    }
    let sums = desk.ok(&format!("{HASH} top d -o d/p"));
    assert_eq!(names(&sums), ["top", "d/.hidden", "d/a.txt", "d/a/z", "d/b"]);
    desk.write("d/p.0123abcd.partial", "");
    for list in ["top\r\nd\r\n", "top\0d\0", r#"["top", "d"]"#] {
        assert_eq!(desk.run(&format!("{HASH} --files-from - -o d/p"), list.as_bytes(), 0).0, sums);
    }
    desk.fails(&format!("{HASH} d -o d/b"), 2, "would replace an input");
    desk.write("list", "top");
    desk.fails(&format!("{HASH} --files-from list -o top"), 2, "would replace an input");
    desk.fails(&format!("{HASH} d/empty -o p"), 2, "d/empty: there are no files in it");
    desk.fails(&format!("{HASH} top -o top/p"), 2, "top is not a folder");
}

#[cfg(unix)]
#[test]
fn links_and_special_files_in_a_directory_are_skipped_with_a_note() {
    let desk = Desk::new();
    let path = |name| desk.0.path().join(name);
    fs::create_dir(path("d")).unwrap();
    desk.write("d/file", "1");
    std::os::unix::fs::symlink("..", path("d/loop")).unwrap();
    std::os::unix::fs::symlink("d", path("link")).unwrap();
    assert!(std::process::Command::new("mkfifo").arg(path("d/pipe")).status().unwrap().success());
    let (sums, notes) = desk.run(&format!("{HASH} link -o p"), &[], 0);
    assert_eq!(names(&sums), ["link/file"]);
    assert!(notes.contains("link/loop: it is a symbolic link"), "{notes}");
    assert!(notes.contains("link/pipe: it is not a regular file"), "{notes}");
}

// Other systems refuse such names.
#[cfg(target_os = "linux")]
#[test]
fn any_name_survives_sha256sum_and_checksums() {
    use std::ffi::OsStr;
    use std::os::unix::ffi::OsStrExt;

    let desk = Desk::new();
    let odd = [&b"caf\xe9"[..], b"caf\xe8", b"a\rb", b"Icon\r", b"\xff\\\n"].map(OsStr::from_bytes);
    odd.iter().for_each(|name| fs::write(desk.0.path().join(name), name.as_bytes()).unwrap());
    let ours = desk.command(&format!("{HASH} -o p")).args(odd).output().unwrap().stdout;
    let sha256sum = || {
        let mut command = std::process::Command::new("sha256sum");
        command.current_dir(&desk.0);
        command
    };
    desk.write("ours", &ours);
    assert!(sha256sum().args(["--strict", "-c", "ours"]).output().unwrap().status.success());
    desk.write("theirs", sha256sum().args(odd).output().unwrap().stdout);
    assert!(desk.ok("verify p --checksums ours").contains(r#""caf\xe9""#));
    desk.ok("verify p --checksums theirs");
    desk.write(
        "other",
        Vec::from_iter(ours.iter().map(|&byte| if byte == 0xe9 { 0xe7 } else { byte })),
    );
    desk.fails("verify p --checksums other", 1, r#"it is named "caf\xe9""#);
}

#[test]
fn a_publishers_list_may_have_more_than_the_proof() {
    let desk = Desk::new();
    fs::create_dir(desk.0.path().join("d")).unwrap();
    desk.write("d/a", "1");
    let hex = desk.ok(&format!("{HASH} d/a -o p"))[..64].to_owned();
    let md5 = &ZERO[..32];
    for (list, plain, ignoring) in [
        (hex.to_uppercase(), 0, 0),
        (format!("{hex} *.\\d\\a\r\n"), 0, 0),
        (format!("MD5 (d/a) = {md5}\nBLAKE3 (d/a) = {ZERO}\nSHA256 (d/a) = {hex}"), 0, 0),
        (format!("{ZERO}  b\n{hex}  d/a"), 1, 0),
        (format!("{md5}  b\n{hex}  d/a"), 1, 0),
        (format!("{ZERO}  d/a\n{hex}  d/a"), 1, 1),
        (format!("{ZERO}  b"), 1, 1),
        (format!("{hex}  b"), 1, 1),
        (ZERO.into(), 1, 1),
    ] {
        desk.run("verify p --checksums -", list.as_bytes(), plain);
        desk.run("verify p --checksums - --ignore-missing", list.as_bytes(), ignoring);
    }
}
