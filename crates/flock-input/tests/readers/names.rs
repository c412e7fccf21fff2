//! File names, and lists of them.

use flock_input::ErrorKind::{Limit, Malformed};
use flock_input::{Text, names};

use crate::refused;

#[test]
fn a_label_stands_for_one_name_and_leaves_utf8_as_it_is() {
    for name in [&b"caf\xe9"[..], b"\xff\xfe80", b"\xf0\x9f\x90", "\u{fffd}e9".as_bytes()] {
        assert_eq!(names::bytes(&names::label(name)), name);
    }
    assert_eq!(names::label("caf\u{e9}\\\r".as_bytes()), "caf\u{e9}\\\r");
    assert_eq!(names::bytes("a\x000a"), b"a\x000a");
}

#[test]
fn every_form_of_list_gives_the_same_names() {
    let list = |bytes: &[u8]| names::list(Text::new(bytes));
    let wide = Vec::from_iter("\u{feff}a\r\n[b c\r\n".encode_utf16().flat_map(u16::to_le_bytes));
    for file in [
        &b"a\n[b c"[..],
        b"a\r\n\r\n[b c\r\n",
        b"a\r[b c\r",
        b"a\0[b c\0",
        br#"["a", "[b c"]"#,
        &wide,
    ] {
        assert_eq!(list(file).unwrap(), [&b"a"[..], b"[b c"]);
    }
    assert_eq!(list(b"[1] x\nIcon\r\n\xe9 \n").unwrap(), [&b"[1] x"[..], b"Icon\r", b"\xe9 "]);
    assert_eq!(list(b"a\0b\nc\0").unwrap(), [&b"a"[..], b"b\nc"]);
    refused(list(b"\n\n"), Malformed, "no names");
    refused(list(&[b'a'; 4097]), Limit, "4096 bytes in a name");
}
