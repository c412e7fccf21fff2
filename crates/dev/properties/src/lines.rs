//! The line reader: every encoding gives the lines of a plain split, and the readers of values
//! that are built on it return only what the text has.

use flock_circuits::Scheme;
use flock_input::{Text, circuit, merkle};

use crate::claims::CIRCUIT;

/// `text` in UTF-8, UTF-16 and UTF-32, in both byte orders, after a byte-order mark.
pub(crate) fn encodings(text: &str) -> [Vec<u8>; 5] {
    let text = format!("\u{feff}{text}");
    [
        text.bytes().collect(),
        text.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        text.encode_utf16().flat_map(u16::to_be_bytes).collect(),
        text.chars().map(u32::from).flat_map(u32::to_le_bytes).collect(),
        text.chars().map(u32::from).flat_map(u32::to_be_bytes).collect(),
    ]
}

pub(crate) fn seeds() -> Vec<Vec<u8>> {
    let hex = "0123456789abcDEF".repeat(4);
    let path = format!(r#"{{"leaf": "{hex}", "index": "1", "siblings": ["0x{hex}"]}}"#);
    let texts = [
        format!("Export 2026-01-05 \u{1f426}\r\n\r\n\"Tx hash\"\r\n0x{hex},\r\n=\"{hex}\"\r{hex}"),
        "sep=;\nx;y;z\n3;0x2;1B\n\u{feff}'1' | 1 |\t0\n".into(),
        format!(r#" ["{hex}", "0X{hex}"]"#),
        format!(r#"{{"root": "{hex}", "size": 2.0, "paths": [{path}]}}"#),
    ];
    let forms = |text: &String| encodings(text).into_iter().chain([text.clone().into_bytes()]);
    texts.iter().flat_map(forms).collect()
}

fn read(bytes: &[u8]) -> Option<Vec<String>> {
    let mut lines = Vec::new();
    let visited = Text::new(bytes).lines(|number, line| {
        lines.push(line.to_owned());
        assert!(number == lines.len() as u64 && !line.contains(['\0', '\r', '\n']));
        Ok(())
    });
    visited.ok().map(|()| lines)
}

fn split(text: &str) -> Vec<String> {
    let text = text.trim_start_matches('\u{feff}').replace("\r\n", "\n").replace('\r', "\n");
    text.split_terminator('\n').map(|line| line.trim_start_matches('\u{feff}').into()).collect()
}

pub(crate) fn check(bytes: &[u8]) -> bool {
    let lines = read(bytes);
    let options = merkle::Options::new(Scheme::Sha256);
    if let Ok((tree, _)) = merkle::tree(Text::new(bytes), &options) {
        let text = lines.as_ref().expect("leaves come from text").concat();
        assert!(32 * tree.leaves() <= text.len() as u64);
    }
    if let Ok(records) = circuit::records(Text::new(bytes), &CIRCUIT, None) {
        let rows = records.len() / CIRCUIT.circuit().input_bytes();
        let text = lines.as_ref().expect("rows come from text");
        assert!(rows > 0 && (rows <= text.len() || text.concat().contains(['[', '{'])));
    }
    assert!(merkle::paths(Text::new(bytes), &options).is_err() || lines.is_some());

    if let Some(text) = str::from_utf8(bytes).ok().filter(|text| !text.contains('\0')) {
        let expected = Some(split(text));
        assert_eq!(lines, expected);
        assert_eq!(read(&encodings(text)[bytes.len() % 5]), expected);
    }
    lines.is_some()
}
