//! File names: a label stands for its bytes, and a list reads back with zeros between its names.

use flock_input::{Text, names};

pub(crate) fn seeds() -> Vec<Vec<u8>> {
    let lists = [&b"a b\r\n\r\ndir/\xe9\r\n"[..], b"a\0b\nc\0", br#"["a", "\u00e9"]"#, b"\n[\n"];
    lists.map(Vec::from).into_iter().chain(crate::lines::encodings("a\n\u{e9}\n")).collect()
}

pub(crate) fn check(bytes: &[u8]) -> bool {
    let Ok(list) = names::list(Text::new(bytes)) else { return false };
    let mut joined = b"first\0".to_vec();
    for name in &list {
        assert!(!name.is_empty() && !name.contains(&0));
        assert_eq!(&names::bytes(&names::label(name)), name);
        joined.extend(name.iter().chain(&[0]));
    }
    assert_eq!(names::list(Text::new(&joined[..])).unwrap()[1..], list);
    true
}
