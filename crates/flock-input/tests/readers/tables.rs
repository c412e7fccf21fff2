//! Tables and JSON arrays of leaves, messages and a circuit's inputs.

use flock_circuits::{Bristol, MerkleTree, Scheme};
use flock_input::ErrorKind::{Ambiguous, Limit, Malformed};
use flock_input::circuit::{self, Radix};
use flock_input::{Error, Text, limits};

use crate::{digest, refused, text, tree};

/// The records for a circuit with two inputs of a byte or, if `is_wide`, of two bytes.
fn rows_of(text: Text, radix: Option<Radix>, is_wide: bool) -> Result<Vec<u8>, Error> {
    let bits = if is_wide { 16 } else { 8 };
    let bristol = Bristol::parse(&format!("0 {}\n2 {bits} {bits}\n1 1", 2 * bits)).unwrap();
    circuit::records(text, &bristol, radix)
}

fn rows(file: &str) -> Result<Vec<u8>, Error> {
    rows_of(text(file), None, false)
}

#[test]
fn a_header_picks_and_orders_the_columns() {
    for file in [
        "x,y\n1,2\n3,4",
        "y,x\n2,1\n4,3",
        "in1\tin0\n2\t1\n4\t3",
        "Input 2;Input 1\n2;1\n4;3",
        "right left\n2 1\n4 3",
        "# y x\n2 1\n4 3",
        "My rows\ny,x\n2,1\n4,3",
        "id,b,a\n7,2,1\n8,4,3",
        "b0,a0,sum\n2,1,3\n4,3,7",
        ",x,y\n0,1,2\n1,3,4",
        "who,x,y\nAnn Lee,1,2\n\"Lee, \"\"Bo\"\"\n5,6,7\",3,4",
        "y,x,note\n2,1\n4,3,5",
        "key,remark,plaintext\n1,,2\n3,bad,4",
        "key,plaintext,expected\n1,2,3\n3,4,7",
        "| y | x |\n|---|---|\n| 2 | 1 |\n| 4 | 3 |",
        "[[1, \"2\"], [\"0x3\", 4]]",
        "[{\"id\": 9, \"b\": 2, \"a\": 1}, {\"a\": 3, \"b\": 4}]",
        "{\"x\": 1, \"y\": 2}\n{\"x\": 3, \"y\": 4}",
    ] {
        assert_eq!(rows(file).unwrap(), [1, 2, 3, 4], "{file}");
    }
    let named = |file, names: &[&str]| rows_of(text(file).with_columns(names), None, false);
    assert_eq!(named("Title\np,n,Key\n2,9,1", &["key", "p"]).unwrap(), [1, 2]);
    assert_eq!(named("a,b\n1,2", &["b", "a"]).unwrap(), [2, 1]);
    refused(named("x,y\n1,2", &["x", "z"]), Malformed, "under a header \"x,z\"");
    refused(named("x,y\n1,2", &["x"]), Malformed, "--columns has 1");
}

#[test]
fn what_has_two_meanings_is_refused_with_the_flag_that_settles_it() {
    for file in ["a,b\n1,2", "b,a\n1,2", "a0,b0\n0f,33", "d1 d2\n1 2", "ad,fe\n0x1,0x2"] {
        refused(rows(file), Ambiguous, "line 1: ");
        refused(rows(file), Ambiguous, "--columns");
    }
    refused(rows("p,q,r\n1,2,3"), Ambiguous, "--columns");
    assert_eq!(rows("ad,fe\n1,2").unwrap(), [0xad, 0xfe, 1, 2]);
    for (file, is_wide) in [("1 2\n0b1 0x3", false), ("0b1100 1", false), ("0b11 0b10", true)] {
        refused(rows_of(text(file), None, is_wide), Ambiguous, "--radix");
    }
    // Among plain hex of the same length, it is hex.
    assert_eq!(rows_of(text("0b11 1\n12ab 2"), None, true).unwrap()[..2], [0x11, 0x0b]);
}

#[test]
fn no_row_slips_into_another_column_or_into_the_title() {
    refused(rows("id,x,y\n1,2,3\n1,5,2,3"), Malformed, "line 3: expected 3 cells");
    refused(rows("x,y,note\n1,,2"), Malformed, "line 2: expected 2 values");
    refused(rows("id,x,y\n1,zz,3"), Malformed, "line 2: input 0 has 'z'");
    refused(rows("x,y,note\n1,2,\"open\n3,4,"), Malformed, "never closed");
    let wide = format!("{}\n{}", "k,".repeat(limits::SPARE_COLUMNS + 3), "1,".repeat(9));
    refused(rows(&wide), Limit, "columns");
}

#[test]
fn the_radix_is_that_of_values_with_no_prefix() {
    let read = |file, radix| rows_of(text(file), Some(radix), false);
    assert_eq!(read("0b1100 1_0\n0x10 0o17", Radix::Binary).unwrap(), [12, 2, 16, 15]);
    assert_eq!(read("a,b\n10 0b11\n255 0x10", Radix::Decimal).unwrap(), [10, 3, 255, 16]);
    assert_eq!(read("0b1 10", Radix::Hex).unwrap(), [0xb1, 16]);
    assert_eq!(rows("[[10, \"10\"]]").unwrap(), [10, 16]);
    refused(read("256 0", Radix::Decimal), Malformed, "input 0 does not fit in 8 bits");
    refused(read("1 12", Radix::Binary), Malformed, "'2', which is not a digit of base 2");
    refused(read("[[10, 1]]", Radix::Binary), Ambiguous, "decimal unless it is in quotes");
    refused(read(&format!("1 {}", "9".repeat(1 << 22)), Radix::Decimal), Malformed, "not fit");
}

#[test]
fn an_input_of_no_bits_needs_no_value_and_may_have_a_zero() {
    let bristol = Bristol::parse("0 8\n3 4 0 4\n1 1").unwrap();
    let read = |file| circuit::records(text(file), &bristol, None);
    assert_eq!(read("1 2\n3 0 4").unwrap(), [0x21, 0x43]);
    refused(read("1 2 3"), Malformed, "input 1 does not fit in 0 bits");
}

const HEX: &str = "9dbc6d4f92564f7841e7f02cdb7f9ffabdbc1d7003c5c37add18262be6997ec9";
const BASE58: &str = "BcjexCHghJDrY6G6EFURX54fXyuf8L14iSbV5E6FPk1E";
const BASE64: &str = "nbxtT5JWT3hB5/As23+f+r28HXADxcN63RgmK+aZfsk=";

fn root(leaves: &[[u8; 32]]) -> [u8; 32] {
    MerkleTree::compute(Scheme::Sha256, leaves).unwrap().0.root()
}

#[test]
fn leaves_are_read_in_every_form_and_none_is_dropped() {
    let (url, bytes) = (BASE64.replace('/', "_").replace('+', "-"), digest(HEX));
    for file in [
        format!("{BASE58}\n{HEX}"),
        format!("{BASE64}\n{}", url.trim_end_matches('=')),
        format!("{HEX}  a b, c.txt\n\\{HEX} *d\\n"),
        format!("Sums\nSHA256 (a) = {HEX}\nsha256:{HEX}"),
        format!("name,parent,leaf\nAnn,{0},{HEX}\nBo,{0},{BASE64}", "00".repeat(32)),
        format!("leaf;value\n0;{HEX}\n1;{HEX}").replace("leaf", "n"),
        format!("[{bytes:?}, {{\"type\": \"Buffer\", \"data\": {bytes:?}}}]"),
        format!("[{{\"n\": 1, \"hash\": \"{HEX}\"}}, {{\"hash\": \"{BASE58}\"}}]"),
        format!("{{\"leaves\": [\"{HEX}\", \"{HEX}\"]}}"),
    ] {
        assert_eq!(tree(Scheme::Sha256, &file).unwrap().root(), root(&[bytes; 2]), "{file}");
    }
    let read = |file: String| tree(Scheme::Sha256, &file);
    refused(read(format!("{}\n{HEX}", &BASE64[2..])), Malformed, "line 1: ");
    refused(read(format!("{HEX}  {HEX}")), Malformed, "expected 1 value");
    refused(read(format!("SHA256 (a) = {HEX}\nBLAKE3 (a) = {HEX}")), Ambiguous, "several hashes");
}

#[test]
fn the_other_leaves_settle_one_that_is_both_base58_and_base64() {
    let both = "z".repeat(41) + "zA";
    let [base58, base64] =
        [flock_input::value::state(&both).unwrap(), digest(&format!("{both}=")).into()];
    assert_ne!(base58, base64);
    for (other, first) in [(BASE58, base58), (BASE64, base64)] {
        let expected = root(&[first.try_into().unwrap(), digest(HEX)]);
        for file in [format!("{both}\n{other}"), format!("[\"{both}\", \"{other}\"]")] {
            assert_eq!(tree(Scheme::Sha256, &file).unwrap().root(), expected);
        }
    }
    refused(tree(Scheme::Sha256, &format!("{HEX}\n{both}")), Ambiguous, "line 2: ");
}

#[test]
fn messages_come_from_a_column_or_an_array() {
    let read = |file| {
        let mut messages = Vec::new();
        let add = |bytes: &[u8]| {
            messages.push(bytes.to_vec());
            Ok(())
        };
        flock_input::messages(text(file), add).map(|()| messages)
    };
    for file in ["id,message\n10,6162\n11,0x", "[\"0x6162\", \"\"]", "[[97, 98], []]"] {
        assert_eq!(read(file).unwrap(), [&b"ab"[..], b""], "{file}");
    }
    refused(read("aGVsbG8=\n6162"), Malformed, "line 1: ");
}
