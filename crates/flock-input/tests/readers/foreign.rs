//! The Merkle files of other tools.

use flock_circuits::{Hash, MerklePaths, Scheme};
use flock_input::ErrorKind::{Ambiguous, FalseClaim, Malformed};
use flock_input::Text;
use flock_input::merkle::{self, Options};
use serde_json::{Value, json};

use crate::{digest, file, leaves, paths, refused, text, tree};

const OZ: Scheme = Scheme::OpenZeppelin;

fn parse(text: &str) -> Value {
    serde_json::from_str(text).unwrap()
}

fn at(json: &Value) -> [u8; 32] {
    digest(json.as_str().unwrap())
}

fn places(paths: &MerklePaths) -> Vec<(u64, u64)> {
    paths.paths().iter().map(|path| (path.index(), path.depth())).collect()
}

#[test]
fn openzeppelin_dumps_are_trees_and_paths() {
    for name in ["oz-standard.json", "oz-types.json", "oz-simple.json", "oz-unsorted.json"] {
        let (dump, options) = (file(name), Options::new(OZ));
        let (nodes, values) = (&parse(&dump)["tree"], parse(&dump)["values"].take());
        // A note would say that some value was not checked.
        let strict = Text::new(dump.as_bytes()).with_notes(|note| panic!("{note}"));
        let (tree, paths) = (merkle::tree(strict, &options).unwrap().0, paths(OZ, &dump).unwrap());
        assert_eq!([tree.root(), paths.root()], [at(&nodes[0]); 2]);
        let leaf = |value: &Value| at(&nodes[value["treeIndex"].as_u64().unwrap() as usize]);
        let expected = Vec::from_iter(values.as_array().unwrap().iter().map(leaf));
        assert_eq!(Vec::from_iter(paths.paths().iter().map(|path| path.leaf())), expected);
        assert_eq!(tree.leaves(), expected.len() as u64);
    }
    let dump = file("oz-standard.json");
    assert_eq!(places(&paths(OZ, &dump).unwrap()), [(1, 2), (7, 3), (2, 2), (0, 2), (6, 3)]);
    refused(tree(OZ, &dump.replace("\"238", "\"239")), FalseClaim, "value 0 does not hash");
    refused(paths(OZ, &dump.replace("0xff3c", "0xff3d")), FalseClaim, "node 0 of its `tree`");
    refused(paths(OZ, &dump.replace("Index\":5", "Index\":3")), Malformed, "the index of a leaf");
    refused(tree(Scheme::Keccak256, &dump), Malformed, "--scheme openzeppelin");
    let custom = file("oz-simple.json").replacen('{', "{\"hash\":\"custom\",", 1);
    refused(tree(OZ, &custom), Malformed, "custom `nodeHash`");
}

#[test]
fn a_plain_list_is_sorted_as_openzeppelin_does_unless_the_root_says_otherwise() {
    let [sorted, given] =
        ["oz-simple.json", "oz-unsorted.json"].map(|n| at(&parse(&file(n))["tree"][0]));
    let list = Vec::from_iter(leaves(6).iter().map(hex::encode)).join("\n");
    let read =
        |root| merkle::tree(text(&list), &Options::new(OZ).with_root(root)).map(|t| t.0.root());
    assert_eq!(
        [None, Some(sorted), Some(given)].map(|r| read(r).unwrap()),
        [sorted, sorted, given]
    );
    refused(read(Some([0; 32])), FalseClaim, "the leaves have the root");
}

#[test]
fn a_distributors_claims_give_their_leaves() {
    let claims = file("claims.json");
    let read = paths(OZ, &claims).unwrap();
    assert_eq!(read.root(), at(&parse(&claims)["merkleRoot"]));
    assert_eq!(places(&read), [(6, 3), (4, 3), (1, 2), (7, 3), (0, 2), (5, 3)]);
    for amount in ["\"14677\"", "14677.0", "{\"type\": \"BigNumber\", \"hex\": \"0x3955\"}"] {
        assert_eq!(paths(OZ, &claims.replace("\"0x3955\"", amount)).unwrap(), read);
    }
    refused(paths(OZ, &claims.replace("0x1978", "0x1979")), FalseClaim, "path 1 is false");
    assert_eq!(paths(OZ, &claims.replace("0x317d", "0X317D")).unwrap(), read);
    let mut listed = Vec::from_iter(parse(&claims)["claims"].as_object().unwrap().clone());
    listed.reverse();
    let listed = Vec::from_iter(listed.iter().map(|(key, claim)| format!("{key:?}: {claim}")));
    let reversed = format!(r#"{{"root": {:?}, "claims": {{{}}}}}"#, read.root(), listed.join(","));
    assert_eq!(paths(OZ, &reversed).unwrap(), read);
    // Six leaves in layers make a complete tree.
    assert_eq!(tree(OZ, &claims).unwrap().root(), read.root());
}

#[test]
fn murky_pads_with_zeros_and_repeats_the_root() {
    let ([a, b, c], zero) = (leaves(3).try_into().unwrap(), [0; 32]);
    let hash = |x: [u8; 32], y: [u8; 32]| Hash::Keccak256.digest(&[x.min(y), x.max(y)].concat());
    let (root, hex) =
        (hash(hash(a, b), hash(c, zero)), |value| format!("0x{}", hex::encode(value)));
    let item = |leaf, proof: [[u8; 32]; 2]| json!({"inputs": ["1"], "proof": proof.map(hex), "root": hex(root), "leaf": hex(leaf)});
    let mut output = json!([item(a, [b, hash(c, zero)]), item(c, [zero, hash(a, b)])]);
    let read = paths(OZ, &output.to_string()).unwrap();
    assert_eq!((read.root(), read.paths()[1].leaf()), (root, c));
    refused(tree(OZ, &output.to_string()), Malformed, "prove them with `merkle-paths`");
    output[1]["root"] = hex(a).into();
    refused(paths(OZ, &output.to_string()), Ambiguous, "pick one with --root");
    let picked = merkle::paths(text(&output.to_string()), &Options::new(OZ).with_root(Some(root)));
    assert_eq!(picked.unwrap().0.paths().len(), 1);
}

#[test]
fn merkletreejs_gives_its_own_root_or_the_option_is_named() {
    let expected = [
        (Scheme::Sha256, None),
        (Scheme::Sha256, None),
        (Scheme::Bitcoin, None),
        (Scheme::Sha256, None),
        (OZ, None),
        (OZ, Some("`sortPairs` without `complete`")),
        (Scheme::Sha256, Some("`duplicateOdd`")),
        (Scheme::Sha256, Some("`complete`")),
        (Scheme::Sha256, Some("`sortPairs`")),
    ];
    let trees = file("merkletreejs.jsonl");
    for (marshalled, (scheme, option)) in trees.lines().zip(expected) {
        let (root, json) = (at(&parse(marshalled)["root"]), parse(marshalled));
        let all = paths(scheme, marshalled).unwrap();
        assert_eq!(
            (all.root(), all.paths().len()),
            (root, json["leaves"].as_array().unwrap().len())
        );
        match option {
            None => assert_eq!(tree(scheme, marshalled).unwrap().root(), root),
            Some(option) => refused(tree(scheme, marshalled), Malformed, option),
        }
        let forged = marshalled.replace(&hex::encode(root), &"00".repeat(32));
        refused(tree(scheme, &forged), FalseClaim, "and not its own");
    }
    refused(tree(Scheme::Blake3, trees.lines().next().unwrap()), Malformed, "--scheme sha256");
    assert_eq!(places(&paths(Scheme::Sha256, &file("merkletreejs-proof.json")).unwrap()), [(2, 3)]);
}

#[test]
fn a_bitcoin_block_is_read_at_every_verbosity() {
    let (block, scheme) = (file("getblock.json"), Scheme::Bitcoin);
    let (mut verbose, read) = (parse(&block), tree(scheme, &block).unwrap());
    assert_eq!((read.root(), read.leaves()), (at(&verbose["merkleroot"]), 7));
    assert_eq!(places(&paths(scheme, &block).unwrap())[6], (6, 3));
    for tx in verbose["tx"].as_array_mut().unwrap() {
        *tx = json!({"hash": "00".repeat(32), "txid": tx.clone(), "vin": []});
    }
    let reply = json!({"result": verbose, "error": null, "id": 1});
    assert_eq!(tree(scheme, &reply.to_string()).unwrap(), read);
    refused(tree(scheme, &block.replace("11fe", "11ff")), FalseClaim, "the leaves have the root");
    refused(tree(scheme, &block.replace("nTx\": 7", "nTx\": 8")), FalseClaim, "`nTx` is 8");
    refused(tree(scheme, r#"{"result": null, "error": "no block"}"#), Malformed, "no block");

    let raw = tree(scheme, &file("block.hex")).unwrap();
    let root = digest("48e66055b03652be561f6adcea49d399ec65a0dff6a2cf5e06a2008c6086db50");
    assert_eq!((raw.root(), raw.leaves()), (root, 5));
}

#[test]
fn gettxoutproof_gives_a_path_for_each_marked_transaction() {
    let (proof, scheme) = (file("txoutproof.hex"), Scheme::Bitcoin);
    let (read, block) = (paths(scheme, &proof).unwrap(), parse(&file("getblock.json")));
    assert_eq!((read.root(), read.size()), (at(&block["merkleroot"]), Some(7)));
    assert_eq!((read.paths()[0].leaf(), places(&read)), (at(&block["tx"][6]), vec![(6, 3)]));
    let wrapped = format!("{}\r\n{}", &proof[..80], &proof[80..]);
    for form in
        [wrapped, json!({"result": proof.trim()}).to_string(), json!(proof.trim()).to_string()]
    {
        assert_eq!(paths(scheme, &form).unwrap(), read);
    }
    assert_eq!(places(&paths(scheme, &file("two-transactions.hex")).unwrap()), [(1, 3), (4, 3)]);

    refused(paths(scheme, &proof.replace("3a5f", "3a5e")), FalseClaim, "the root in its header");
    // With a count of 8, the last leaf would need a sibling of its own.
    let longer = proof.replace("0700000003", "0800000003");
    for damaged in [&proof[..300], &format!("{}00", proof.trim()), &longer] {
        refused(paths(scheme, damaged), Malformed, "cut short or damaged");
    }
    refused(tree(scheme, &proof), Malformed, "is for `merkle-paths`");
}

#[test]
fn a_log_entry_is_found_in_a_bundle_or_a_reply() {
    let (bundle, scheme) = (file("artifact.sigstore.json"), Scheme::Rfc6962);
    let read = paths(scheme, &bundle).unwrap();
    let leaf = digest("cbc76fbea4483ebe3a812b25070ecd89540f80822788e4f51ca05d8ba438b928");
    assert_eq!(
        (read.size(), read.paths()[0].leaf(), places(&read)),
        (Some(21), leaf, vec![(18, 4)])
    );

    let mut entry = parse(&bundle)["verificationMaterial"]["tlogEntries"][0].take();
    let proof = &entry["inclusionProof"];
    let hashes =
        Vec::from_iter(proof["hashes"].as_array().unwrap().iter().map(|h| hex::encode(at(h))));
    let rekor = json!({"24296fb2": {"body": entry["canonicalizedBody"], "logIndex": 5018,
        "verification": {"inclusionProof": {"checkpoint": proof["checkpoint"]["envelope"],
            "hashes": hashes, "logIndex": 18, "rootHash": hex::encode(read.root()), "treeSize": 21}}}});
    let registry = json!({"attestations": [{"bundle": parse(&bundle)}]});
    for form in [rekor, registry] {
        assert_eq!(paths(scheme, &form.to_string()).unwrap(), read);
    }
    refused(paths(scheme, &bundle.replace("\\n21\\n", "\\n22\\n")), FalseClaim, "checkpoint");
    refused(paths(scheme, &bundle.replace("eyJh", "eyJi")), FalseClaim, "path 0 is false");
    entry["inclusionProof"].take();
    refused(paths(scheme, &entry.to_string()), Malformed, "lacks an `inclusionProof`");

    // The only entry of a log has no index and no hashes.
    let root = hex::encode(Hash::Sha256.digest(b"\0abc"));
    let first =
        json!({"canonicalizedBody": "YWJj", "inclusionProof": {"rootHash": root, "treeSize": "1"}});
    assert_eq!(places(&paths(scheme, &first.to_string()).unwrap()), [(0, 0)]);
}
