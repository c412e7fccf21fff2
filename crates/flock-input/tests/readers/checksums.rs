//! Checksum lists.

use flock_input::ErrorKind::Malformed;
use flock_input::{Text, checksums};

use crate::{refused, text};

const HEX: &str = "d8ec4c02df594e66577c379ae3cdd184b1fcb3aaf1b1adc04c578ff36fdf6c5e";

/// The name on each line with a digest, or `?` for none, and the notes. `@` stands for the digest.
fn read(file: &str) -> (Vec<String>, String) {
    let (file, mut notes) = (file.replace('@', HEX), String::new());
    let list = checksums::read(text(&file).with_notes(|note| notes += &note)).unwrap();
    assert!(list.iter().filter_map(|line| line.digest).all(|digest| hex::encode(digest) == HEX));
    let lines = list.into_iter().filter(|line| line.digest.is_some());
    (lines.map(|line| line.name.unwrap_or("?".into())).collect(), notes)
}

const SIGNED: &str = "-----BEGIN PGP SIGNED MESSAGE-----\nHash: SHA256\n\n- @  a\n\
    -----BEGIN PGP SIGNATURE-----\nVersion: 1\n\n2OxMAt9ZTmZXfDea483RhLH8s6rxsa3ATFeP82/fbF4=\n=6cxk\n\
    -----END PGP SIGNATURE-----\n";

#[test]
fn a_signed_list_is_read_and_says_that_its_signature_is_not() {
    let signify = "untrusted comment: verify with key.pub\nRWQ+abc\nSHA256 (a) = @\n";
    for file in [SIGNED, &SIGNED.replace('\n', "\r\n"), &SIGNED.replace('\n', "\r"), signify] {
        let (names, notes) = read(file);
        assert!(names == ["a"] && notes.contains("signature is NOT checked"), "{file}");
    }
    let signed = SIGNED.replace('@', HEX);
    for outside in [format!("{HEX}  b\n{signed}"), format!("{signed}{HEX}  b")] {
        refused(checksums::read(text(&outside)), Malformed, "does not cover every checksum");
    }
}

#[test]
fn other_algorithms_and_other_forms_leave_the_list_readable() {
    let md5 = &HEX[..32];
    let files = [
        format!("TIMESTAMP = 1\nMD5 (a) = {md5}\nSHA256 (a) = @\nSIZE (a) = 300"),
        "$NetBSD: distinfo,v 1.2 $\n\nBLAKE2s (a) = @\nSHA256 (a) = @\nSize (a) = 3 bytes".into(),
        format!("{md5}  a\n@@  a\n@  a"),
        "SHA256 (a) = 2OxMAt9ZTmZXfDea483RhLH8s6rxsa3ATFeP82/fbF4=".into(),
        "[\"@  a\"]".into(),
        r#"[{"Algorithm": "MD5", "Hash": "0"}, {"Algorithm": "SHA256", "Hash": "@", "Path": "a"}]"#
            .into(),
    ];
    for file in files {
        assert_eq!(read(&file).0, ["a"], "{file}");
    }
    assert_eq!(read("@\r\n@  -\nSHA2-256(stdin)= @").0, ["?"; 3]);
    refused(checksums::read(text(&format!("{md5}  a"))), Malformed, "a hash that Flock proves");
    refused(checksums::read(text(&format!("{HEX}\n{}  a", &HEX[1..]))), Malformed, "line 2: ");
}

#[test]
fn a_name_keeps_its_carriage_returns_and_its_bytes() {
    assert_eq!(read("@  a\rb\r\n\\@  c\\r\nSHA256 (d\re) = @").0, ["a\rb", "c\r", "d\re"]);
    assert_eq!(read("@  a\r@  b\r").0, ["a", "b"]);
    let latin = [HEX.as_bytes(), b"  caf\xe9"].concat();
    assert_eq!(checksums::read(Text::new(&latin[..])).unwrap()[0].name.as_deref(), Some("caf\0e9"));
}
