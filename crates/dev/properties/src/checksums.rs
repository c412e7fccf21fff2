//! Checksum lists: no plain line is lost, and what is read can be written and read again.

use flock_circuits::Message;
use flock_input::{Text, checksums};

use crate::lines;

pub(crate) fn seeds() -> Vec<Vec<u8>> {
    let hex = "0123456789abcDEF".repeat(4);
    let texts = [
        format!("{hex}  a.txt\n{hex} *dir/b\rc\n"),
        format!("# sums\r\n\r\n\\{hex}  a\\nb\\\\c\\r\r\n0x{hex}\t\u{e9}\r\n"),
        format!("SHA256 (a (1)) = {hex}\nSHA2-256(b)= {hex}\n\\BLAKE3 (c\\n) = {hex}"),
        format!("keccak-256 (=) = {hex}\nSHA3_256 () = {hex}\n{hex}\nSIZE (a) = 3"),
        format!(
            "-----BEGIN PGP SIGNED MESSAGE-----\nHash: SHA256\n\n- {hex}  a\n\
             -----BEGIN PGP SIGNATURE-----\n\niQ==\n-----END PGP SIGNATURE-----\n"
        ),
        format!(r#"["{hex}  a", {{"digest": "{hex}", "name": "b"}}]"#),
    ];
    let latin = [hex.as_bytes(), b"  caf\xe9\n"].concat();
    texts.iter().flat_map(|text| lines::encodings(text)).chain([latin]).collect()
}

fn read(bytes: &[u8]) -> Option<Vec<Message>> {
    let list = checksums::read(Text::new(bytes)).ok()?;
    assert!(list.is_sorted_by(|a, b| a.line < b.line));
    let message = |checksum: checksums::Checksum| {
        Some(checksum.name.into_iter().fold(Message::new(0, checksum.digest?), Message::with_name))
    };
    Some(list.into_iter().filter_map(message).collect())
}

pub(crate) fn check(bytes: &[u8]) -> bool {
    let Some(messages) = read(bytes) else { return false };
    // Only a signature's own lines are passed over unread.
    let mut has_signature = false;
    _ = Text::new(bytes).lines(|_, line| {
        has_signature |= line.contains("BEGIN PGP SIGNATURE");
        let digest = line.split_once("  ").and_then(|(first, _)| hex::decode(first).ok());
        if let Some(digest) = digest.filter(|digest| digest.len() == 32 && !has_signature) {
            assert!(messages.iter().any(|message| message.digest()[..] == digest));
        }
        Ok(())
    });
    let mut written = Vec::new();
    checksums::write(&mut written, &messages).unwrap();
    assert_eq!(read(&written), Some(messages));
    true
}
