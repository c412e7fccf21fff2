//! Checksum files: no line is lost, and what is read can be written and read again.

use flock_circuits::Message;
use flock_input::{Text, checksums};

use crate::lines;

pub(crate) fn seeds() -> Vec<Vec<u8>> {
    let hex = "0123456789abcDEF".repeat(4);
    let texts = [
        format!("{hex}  a.txt\n{hex} *dir/b c\n"),
        format!("# sums\r\n\r\n\\{hex}  a\\nb\\\\c\\r\r\n0x{hex}\t\u{e9}\r\n"),
        format!("SHA256 (a (1)) = {hex}\nSHA2-256(b)= {hex}\n\\BLAKE3 (c\\n) = {hex}"),
        format!("keccak-256 (=) = {hex}\nSHA3_256 () = {hex}\n{hex}\n"),
    ];
    texts.iter().flat_map(|text| lines::encodings(text)).collect()
}

fn read(bytes: &[u8]) -> Option<Vec<Message>> {
    let mut checksums = checksums::read(Text::new(bytes)).ok()?.into_iter();
    let mut messages = Vec::new();
    let visited = Text::new(bytes).lines(|number, line| {
        if !line.trim().is_empty() && !line.trim_start().starts_with('#') {
            let checksum = checksums.next().expect("a checksum for each line");
            assert_eq!(checksum.line, number);
            assert!(line.to_ascii_lowercase().contains(&hex::encode(checksum.digest)));
            messages.push(Message::new(0, checksum.digest).with_name(checksum.name));
        }
        Ok(())
    });
    assert!(visited.is_ok() && checksums.next().is_none());
    Some(messages)
}

pub(crate) fn check(bytes: &[u8]) -> bool {
    let Some(messages) = read(bytes) else { return false };
    let mut written = Vec::new();
    checksums::write(&mut written, &messages).unwrap();
    assert_eq!(read(&written), Some(messages));
    true
}
