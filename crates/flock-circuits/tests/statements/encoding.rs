//! The JSON and binary forms of claims.

use std::collections::BTreeSet;

use flock_circuits::{
    Chain, ChainHash, Claim, Entries, Entry, Error, Hash, MerklePaths, MerkleTree, Message, Path,
    Preimages, Scheme,
};
use serde_json::{Value, json};

use crate::bristol::evaluations;

fn examples() -> Vec<(Claim, Value)> {
    let (a, b, hex_a, hex_b) = ([0xab; 32], [0x0c; 32], "ab".repeat(32), "0c".repeat(32));
    let messages = vec![Message::new(5000, a).with_name("a \"b\""), Message::new(0, b)];
    let paths = |scheme, size| MerklePaths::new(scheme, a, size, vec![Path::new(b, 2, 3)]).unwrap();
    let (bristol, rows, _) = evaluations(&[2]);
    vec![
        (
            Chain::new(ChainHash::Sha3_256, &a, 7, &b).unwrap().into(),
            json!({"kind": "chain", "hash": "sha3-256", "start": hex_a, "steps": 7, "end": hex_b}),
        ),
        (
            Preimages::new(Hash::Blake3, messages).unwrap().into(),
            json!({"kind": "hash", "hash": "blake3", "messages": [
                {"length": 5000, "digest": hex_a, "name": "a \"b\""}, {"length": 0, "digest": hex_b}]}),
        ),
        (
            MerkleTree::new(Scheme::Bitcoin, 9, a).unwrap().into(),
            json!({"kind": "merkle-tree", "scheme": "bitcoin", "leaves": 9, "root": hex_a}),
        ),
        (
            paths(Scheme::Bitcoin, Some(5)).into(),
            json!({"kind": "merkle-paths", "scheme": "bitcoin", "root": hex_a, "size": 5,
                "paths": [{"leaf": hex_b, "index": 2, "depth": 3}]}),
        ),
        (
            paths(Scheme::OpenZeppelin, None).into(),
            json!({"kind": "merkle-paths", "scheme": "openzeppelin", "root": hex_a,
                "paths": [{"leaf": hex_b, "index": 2, "depth": 3}]}),
        ),
        (
            rows.into(),
            json!({"kind": "circuit", "circuit": hex::encode(bristol.digest()), "rows": [
                {"inputs": [null, null, "1b"], "outputs": ["2", "1e"]},
                {"inputs": [null, null, "00"], "outputs": ["1", "09"]}]}),
        ),
        (
            MerkleTree::ssz_list(5, 9, a).unwrap().into(),
            json!({"kind": "merkle-tree", "scheme": "ssz-list", "depth": 5, "leaves": 9, "root": hex_a}),
        ),
        (
            Entries::new(a, vec![Entry::new(3, None, a), Entry::new(1, Some(a), b)])
                .unwrap()
                .into(),
            json!({"kind": "entries", "hash": "sha256", "start": hex_a, "end": hex_b, "entries": [
                {"num_hashes": 3, "mixin": null, "hash": hex_a},
                {"num_hashes": 1, "mixin": hex_a, "hash": hex_b}]}),
        ),
    ]
}

#[test]
fn every_form_round_trips() {
    for (claim, json) in examples() {
        assert_eq!(serde_json::to_value(&claim).unwrap(), json);
        assert_eq!(json["kind"], claim.kind());
        assert_eq!(serde_json::from_value::<Claim>(json).unwrap().to_bytes(), claim.to_bytes());
        assert_eq!(Claim::from_bytes(&claim.to_bytes()).unwrap(), claim);
        assert_eq!(
            bincode::deserialize::<Claim>(&bincode::serialize(&claim).unwrap()).unwrap(),
            claim
        );
    }
}

#[test]
fn json_is_read_as_people_write_it() {
    let (claim, mut json) = examples().swap_remove(0);
    (json["start"], json["steps"]) = (format!("0x{}", "AB".repeat(32)).into(), "7".into());
    assert_eq!(serde_json::from_value::<Claim>(json).unwrap(), claim);
}

#[test]
fn bad_json_names_its_cause() {
    let row = |inputs: Value, outputs: Value| json!({"inputs": inputs, "outputs": outputs});
    let path =
        |index: u64, depth: u64| json!([{"leaf": "00".repeat(32), "index": index, "depth": depth}]);
    let huge = json!({"length": 1u64 << 44, "digest": "00".repeat(32)});
    let cases = [
        (0, "steps", json!(1u64 << 60), "steps is past the limit"),
        (0, "steps", json!(-1), "a whole number"),
        (0, "steps", json!(1.5), "a whole number"),
        (0, "hash", json!("md5"), "unknown hash \"md5\""),
        (0, "start", json!("abcd"), "expected 32 bytes in the start, found 2"),
        (0, "end", json!("xy"), "bad hex"),
        (0, "step", json!(1), "unknown field"),
        (1, "messages", json!([]), "at least one message"),
        (1, "messages", json!([{"length": u64::MAX, "digest": "00".repeat(32)}]), "past the limit"),
        (1, "messages", json!(vec![huge; 4]), "instances is past the limit"),
        (2, "leaves", json!(0), "at least one leaf"),
        (2, "leaves", json!(u64::MAX), "leaves is past the limit"),
        (2, "root", json!("00"), "32 bytes of hex"),
        (7, "end", json!("ab".repeat(32)), "not the hash of its last entry"),
        (7, "hash", json!("blake3"), "sha256 only"),
        (6, "depth", json!(3), "9 leaves at this depth is past the limit of 8"),
        (6, "depth", json!(65), "65 levels is past"),
        (2, "scheme", json!("ssz-list"), "has a depth"),
        (3, "size", json!(0), "path 0 is false: its index is not below the size"),
        (3, "paths", path(2, 2), "path 0 is false: its depth"),
        (3, "paths", json!([]), "at least one path"),
        (4, "paths", path(8, 3), "path 0 is false: its index is too large"),
        (4, "paths", path(0, 65), "65 siblings is past the limit"),
        (4, "scheme", json!("rfc6962"), "need a size"),
        (4, "size", json!(8), "takes no size"),
        (5, "rows", json!([]), "at least one row"),
        (5, "rows", json!([row(json!([]), json!([]))]), "at least one output"),
        (5, "rows", json!([row(json!([]), json!(["g"]))]), "output 0 of row 0 has 'g'"),
        (5, "rows", json!([row(json!([]), json!(["1"])), row(json!([]), json!([]))]), "expected 1"),
        (
            5,
            "rows",
            json!([row(json!([null]), json!(["1"])), row(json!(["1"]), json!(["1"]))]),
            "differ",
        ),
    ];
    for (example, key, value, expected) in cases {
        let (_, mut json) = examples().swap_remove(example);
        json[key] = value;
        let error = serde_json::from_value::<Claim>(json).unwrap_err().to_string();
        assert!(error.contains(expected), "{error}");
    }
}

#[test]
fn any_changed_byte_changes_or_invalidates_the_statement() {
    let (bristol, ..) = evaluations(&[]);
    for (claim, _) in examples() {
        let bytes = claim.to_bytes();
        for (at, bit) in (0..bytes.len()).flat_map(|at| (0..8).map(move |bit| (at, bit))) {
            let mut changed = bytes.clone();
            changed[at] ^= 1 << bit;
            let Ok(other) = Claim::from_bytes(&changed) else { continue };
            assert_eq!(other.to_bytes(), changed);
            let Ok(statement) = other.statement(Some(&bristol)) else { continue };
            assert_ne!(other, claim);
            assert_eq!(statement.to_bytes(), changed);
            let count = statement.count();
            assert_eq!(statement.rules(count.saturating_sub(2)..count).is_empty(), count == 0);
        }
        assert!((0..bytes.len()).all(|end| Claim::from_bytes(&bytes[..end]).is_err()));
        assert!(matches!(
            Claim::from_bytes(&[&bytes[..], &[0]].concat()),
            Err(Error::Malformed(_))
        ));
    }
}

#[test]
fn names_and_their_boundaries_are_bound() {
    let splits = [[None, None], [Some(""), None], [None, Some("")], [Some("ab"), Some("c")]];
    let splits = splits.into_iter().chain([[Some("a"), Some("bc")], [Some("a"), Some("bc\0")]]);
    let encode = |names: [Option<&str>; 2]| {
        let messages =
            names.map(|name| name.into_iter().fold(Message::new(0, [0; 32]), Message::with_name));
        Claim::from(Preimages::new(Hash::Sha256, messages.to_vec()).unwrap()).to_bytes()
    };
    assert_eq!(splits.map(encode).collect::<BTreeSet<_>>().len(), 6);
}
