//! Paths that lack something, or that hold in another way than was asked.

use flock_circuits::Scheme;
use flock_input::ErrorKind::{Ambiguous, FalseClaim, Limit, Malformed};
use flock_input::merkle::{self, Options};
use serde_json::{Value, json};

use crate::{leaves, paths, refused, text, tree};

/// The path of the second of four leaves, with these of its leaf, siblings and root reversed.
fn path(scheme: Scheme, reversed: [bool; 3]) -> Value {
    let [a, b, c, d] = leaves(4).try_into().unwrap();
    let root = scheme.parent_of(scheme.parent_of(a, b), scheme.parent_of(c, d));
    let hex = |part: usize, mut value: [u8; 32]| {
        value[..if reversed[part] { 32 } else { 0 }].reverse();
        hex::encode(value)
    };
    let siblings = [hex(1, a), hex(1, scheme.parent_of(c, d))];
    json!({"root": hex(2, root), "leaf": hex(0, b), "index": 1, "siblings": siblings})
}

#[test]
fn a_reply_is_told_what_it_lacks_and_is_read_once_it_has_that() {
    let whole = path(Scheme::Rfc6962, [false; 3]);
    let mut reply = json!({"leaf_index": 1, "audit_path": whole["siblings"]});
    refused(paths(Scheme::Rfc6962, &reply.to_string()), Malformed, "lacks `root`, `size`, `leaf`:");
    (reply["tree_size"], reply["leaf"]) = (4.into(), whole["leaf"].clone());
    reply["sha256_root_hash"] = whole["root"].clone();
    assert_eq!(paths(Scheme::Rfc6962, &reply.to_string()).unwrap().size(), Some(4));

    let whole = path(Scheme::Bitcoin, [false; 3]);
    let mut reply =
        json!({"id": 1, "result": {"block_height": 9, "merkle": whole["siblings"], "pos": 1}});
    refused(paths(Scheme::Bitcoin, &reply.to_string()), Malformed, "lacks `root`, `leaf`:");
    reply["result"]["tx_hash"] = whole["leaf"].clone();
    let expected = paths(Scheme::Bitcoin, &whole.to_string()).unwrap();
    let options = Options::new(Scheme::Bitcoin).with_root(Some(expected.root()));
    assert_eq!(merkle::paths(text(&reply.to_string()), &options).unwrap().0, expected);
    refused(paths(Scheme::Bitcoin, &whole["siblings"].to_string()), Malformed, "lacks a leaf");
}

#[test]
fn a_false_path_is_told_how_it_would_hold() {
    let read = |path: Value| paths(Scheme::Bitcoin, &path.to_string());
    let all = "other byte order: reverse the leaf and the siblings and the root";
    refused(read(path(Scheme::Bitcoin, [true; 3])), FalseClaim, all);
    refused(read(path(Scheme::Bitcoin, [false, true, false])), FalseClaim, "reverse the siblings,");
    refused(read(path(Scheme::Blake3, [false; 3])), FalseClaim, "holds under --scheme blake3");
    let mut downwards = path(Scheme::Bitcoin, [false; 3]);
    downwards["siblings"].as_array_mut().unwrap().reverse();
    refused(read(downwards.clone()), FalseClaim, "from the leaf up");
    downwards["index"] = 0.into();
    assert!(read(downwards).unwrap_err().to_string().ends_with("does not reach the root"));

    let root = &path(Scheme::Bitcoin, [false, false, true])["root"];
    let backwards =
        leaves(4).into_iter().map(|leaf| hex::encode(Vec::from_iter(leaf.into_iter().rev())));
    let file = json!({"root": root, "leaves": Vec::from_iter(backwards)}).to_string();
    refused(tree(Scheme::Bitcoin, &file), FalseClaim, "the leaves and the root are in the other");
}

#[test]
fn a_doubtful_or_oversized_file_is_refused() {
    let mut whole = path(Scheme::Sha256, [false; 3]);
    let twice = whole.to_string().replacen('{', "{\"index\": 2,\n", 1);
    refused(paths(Scheme::Sha256, &twice), Ambiguous, "line 2: the key \"index\" is there twice");
    whole["siblings"] = json!(vec![&whole["leaf"]; 65]);
    refused(paths(Scheme::Sha256, &whole.to_string()), Limit, "at most 64 siblings");
    let deep = format!("{0}{{\"inclusionProof\": 1}}{1}", "[".repeat(100_000), "]".repeat(100_000));
    refused(paths(Scheme::Rfc6962, &deep), Malformed, "lacks an `inclusionProof`");
    refused(text("").with_length((2 << 30) + 1), Limit, "at most 2GiB");
}
