//! Solana entries: what is read is true, and its JSON reads back as the same entries.

use flock_circuits::{Claim, Statement, Witness};
use flock_input::Text;

pub(crate) fn seeds() -> Vec<Vec<u8>> {
    let base58 = "BcjexCHghJDrY6G6EFURX54fXyuf8L14iSbV5E6FPk1E";
    let texts = [
        format!(
            r#"[{{"num_hashes": 2, "mixin": "{base58}"}}, {{"numHashes": "0", "transactions": []}}]"#
        ),
        format!(r#"{{"start": {:?}, "entries": [{{"num_hashes": 3, "mixin": null}}]}}"#, [1; 32]),
        format!("Slot 1\nid,num_hashes,mixin,hash\n0,0,,{}\n1,2,{base58}\n", "01".repeat(32)),
    ];
    texts.map(Vec::from).into()
}

/// Whether some number might ask for more hashing than a fuzzer has time for.
fn has_large_number(bytes: &[u8]) -> bool {
    let bytes = Vec::from_iter(bytes.iter().copied().filter(|&byte| byte != 0));
    let words = bytes.split(|byte| !byte.is_ascii_alphanumeric() && !b".+\\".contains(byte));
    words.flat_map(str::from_utf8).any(|word| {
        let hex = word.strip_prefix("0x").and_then(|digits| u64::from_str_radix(digits, 16).ok());
        let number = word.parse().ok().or(hex.map(|number| number as f64));
        word.contains('\\') || number.is_some_and(|number: f64| (1e4..2e12).contains(&number))
    })
}

pub(crate) fn check(bytes: &[u8]) -> bool {
    if has_large_number(bytes) {
        return false;
    }
    let Ok((entries, mut witness)) = flock_input::entries(Text::new(bytes), Some([1; 32])) else {
        return false;
    };
    if entries.count() < 16 {
        let records = witness.next_records(entries.count() as usize).unwrap();
        entries.relation().unwrap().inspect(|relation| relation.check(&records).unwrap());
    }
    let json = serde_json::to_vec(&Claim::from(entries.clone())).unwrap();
    assert_eq!(flock_input::entries(Text::new(&json[..]), None).unwrap().0, entries);
    true
}
