//! The flags that say how values are written, and which are expected.

use serde_json::json;

use crate::{ADDER, Desk, ZERO};

#[test]
fn a_hash_has_its_usual_spellings() {
    let desk = Desk::new();
    for (spelling, name) in
        [("sha-256", "sha256"), ("SHA2-256", "sha256"), ("SHA3_256", "sha3-256")]
    {
        assert_eq!(desk.json(&format!("security --hash {spelling} --count 1"))["hash"], name);
    }
    desk.fails("security --hash sha-512 --count 1", 2, "possible values: sha256, ");
}

#[test]
fn a_chain_starts_and_ends_in_base58() {
    let desk = Desk::new();
    let end = "cad28a6e5319dc7f4bdfa0ca453e2c90563c85714b29b026e7eb87f05db6b30f";
    let start = "BcjexCHghJDrY6G6EFURX54fXyuf8L14iSbV5E6FPk1E";
    let prove = format!("prove chain --hash sha256 --start {start} -o p");
    desk.fails(&format!("{prove} --steps 64 --end {start}"), 1, &format!("its end is {end}"));
    assert!(desk.files().is_empty());
    desk.write("ticks", "num_hashes\n60\n4");
    for length in ["--steps 64", "--entries ticks"] {
        desk.ok(&format!("{prove} {length} --end {end}"));
        assert!(desk.ok(&format!("verify p --end 0x{end}")).contains(&format!("end   {end}")));
        desk.fails(&format!("verify p --end {start}"), 1, "which --end is not");
    }
    desk.fails(&format!("verify p --root {end}"), 1, "has no root");
    desk.fails("prove chain --hash blake3 --entries ticks -o p", 2, "needs --hash sha256");
}

#[test]
fn entries_with_mix_ins_verify() {
    let desk = Desk::new();
    desk.write("entries", include_str!("../../../flock-input/tests/readers/files/entries.json"));
    let start = "c5301b05a9e18988cda56108d2f32a7bbedbe75f0524b576648a2910d91ae989";
    let prove = format!("prove chain --hash sha256 --start {start} --entries entries -o p");
    desk.write("statement", desk.ok(&format!("{prove} --segment-size 13 --json")));
    let statement = desk.json("verify p --statement statement")["statement"].take();
    assert_eq!(
        statement["entries"],
        serde_json::from_slice::<serde_json::Value>(&desk.read("entries")).unwrap()
    );
}

#[test]
fn a_root_is_required_before_proving_and_when_verifying() {
    let desk = Desk::new();
    let deposits = [
        "3e46d3cf5aa0e5637507f5ee01cafb89a4d708425261f27a09172dd4bc7adf6e",
        "19a67e5d3ef56343acf722b42feb95973a2c0bafaacf5ad35eba6eca5cde3bd2",
        "adace2dab53722615995817bf9241e96fa0767afa5689940f8b7599ee3159a9a",
    ];
    let root = "31c5d7296a58c10d0b10ab010dbb32969214c777ffddc8a77472531face2cc26";
    desk.write("deposits", deposits.join("\n"));
    let prove = "prove merkle-tree deposits -o p --scheme";
    desk.fails(
        &format!("{prove} ssz-list --depth 31 --root {root}"),
        1,
        &format!("and not {root}"),
    );
    desk.fails(&format!("{prove} ssz-list --depth 1"), 2, "3 leaves at this depth is past");
    desk.fails(&format!("{prove} sha256 --depth 2"), 2, "--depth is for --scheme ssz-list");
    assert_eq!(desk.files(), ["deposits"]);
    desk.ok(&format!("{prove} ssz-list --depth 32 --root {root}"));
    assert!(desk.ok(&format!("verify p --root {root}")).contains("(ssz-list, depth 32)"));
    desk.fails(&format!("verify p --root {ZERO}"), 1, &format!("its root is {root}"));

    desk.write("dump", include_str!("../../../flock-input/tests/readers/files/oz-standard.json"));
    let root = "0xff3cb8a9d284b928b630ac13ae1b68a990fc7b991e5b39a5aaf604268b4187ee";
    for kind in ["merkle-tree", "merkle-paths"] {
        let prove = format!("prove {kind} --scheme openzeppelin dump -o p");
        desk.fails(&format!("{prove} --root {ZERO}"), 1, "which --root is not");
        desk.ok(&prove);
        desk.ok(&format!("verify p --root {root}"));
    }
}

#[test]
fn each_run_says_its_bit_order() {
    let desk = Desk::new();
    desk.write("adder", ADDER);
    desk.write("rows", "10 10");
    // From the top, both inputs have only their first wire set, and the sum has only its second.
    for (order, other, sum) in [("lsb", "msb", "0"), ("msb", "lsb", "1")] {
        let said = format!("the bit order is {order}");
        let prove = format!("prove circuit adder rows --radix 2 --bit-order {order} -o p");
        assert!(desk.run(&prove, &[], 0).1.contains(&said));
        assert!(desk.run("verify p --circuit adder", &[], 0).1.contains(&said));
        let verified = desk.json(&format!("verify p --circuit adder --bit-order {order}"));
        assert_eq!(verified["statement"]["rows"][0]["outputs"], json!([sum]));
        assert_eq!(verified["bit_order"], order);
        desk.fails(&format!("verify p --circuit adder --bit-order {other}"), 1, "another circuit");
    }
}

#[test]
fn inputs_are_counted_as_the_header_counts_them() {
    let desk = Desk::new();
    desk.write("adder", ADDER.replace("2 2 2", "3 0 2 2"));
    desk.write("rows", "n,key,secret\n9,1,2");
    let prove = "prove circuit adder rows --columns key,secret --public-input 1 -o p";
    assert_eq!(desk.json(prove)["statement"]["rows"][0]["inputs"], json!(["1", null]));
}
