//! Witnesses that go past the native check, each with a fault that a verifier of these schemes has had or
//! could have. The verifier gets a whole proof of each, and must reject it.

use flock_signer::{Signed, Signer};
use flock_transcript::Rejection;

use super::forger::{Outcome, Twist, forge, prove};
use super::{MESSAGE, entry};
use crate::schemes::LARGE_INDEX;
use crate::schemes::lean::NO_CODEWORD;
use crate::wiring::{Fork, Link, Run};

const LINK: Link = Link { n: 32 };
const FORK: Fork = Fork { n: 32 };
const XMSS: &str = "XMSS layer";
const SLH_DSA: &str = "SLH-DSA layer";
const RULE: Result<(), Rejection> = Err(Rejection::Check("glue"));
const BUS: Result<(), Rejection> = Err(Rejection::Check("bus balance"));

/// Two layers of height 10.
fn xmss(signer: &mut Signer) -> Signed {
    signer.xmss_mt(1, MESSAGE)
}

fn slh_dsa(signer: &mut Signer) -> Signed {
    signer.slh_dsa("slh-dsa-sha2-128s", MESSAGE, b"context")
}

fn hss(signer: &mut Signer) -> Signed {
    signer.hss(&[(5, 3); 2], MESSAGE)
}

fn is_invalid(signed: &Signed) -> bool {
    entry(signed).unwrap().verify(&signed.signature).is_err()
}

/// The signature is invalid, its twisted run meets every requirement, and this is the verdict.
#[track_caller]
fn assert_twist(sign: fn(&mut Signer) -> Signed, verdict: Result<(), Rejection>, twist: Twist) {
    let (signed, outcome) = forge(sign, twist);
    assert!(is_invalid(&signed));
    assert_eq!(outcome, Outcome { faults: Vec::new(), verdict });
}

/// The plain run of `signed` has just these `faults`, and is no proof of `claimed`.
#[track_caller]
fn assert_offer(
    claimed: &Signed,
    signed: &Signed,
    faults: &[&'static str],
    verdict: Result<(), Rejection>,
) {
    assert!(is_invalid(claimed));
    assert_eq!(
        prove(claimed, signed, || Run::new(&signed.signature)),
        Outcome { faults: faults.into(), verdict }
    );
}

#[test]
fn without_a_twist_the_forger_is_accepted() {
    for sign in [xmss, slh_dsa, hss] {
        assert_eq!(forge(sign, &|_, _| ()).1, Outcome { faults: Vec::new(), verdict: Ok(()) });
    }
}

#[test]
fn a_chain_must_start_at_its_digit_and_lead_to_its_end() {
    assert_twist(xmss, RULE, &|site, link| {
        if site.routine == XMSS && site.target == "link" && site.column < 4 {
            link[LINK.to().start] = 15;
        }
    });
    assert_twist(xmss, BUS, &|site, link| {
        if site.is(XMSS, "link", 3) {
            link[LINK.received()].fill(7);
        }
    });
}

#[test]
fn a_step_serves_only_its_signature_layer_chain_and_position() {
    // The first byte is of the signature's number, which no hash takes. So the value changes with it.
    for byte in [0, 4, LINK.chain().end - 1, LINK.from().start] {
        assert_twist(xmss, BUS, &|site, link| {
            let is_chosen = link[LINK.chain()] == [0, 64] && link[LINK.from()] == [14];
            if site.is("step", "link", 0) && is_chosen {
                link[byte] ^= 1;
                link[LINK.received().start] ^= u8::from(byte == 0);
            }
        });
    }
}

#[test]
fn two_signatures_with_one_key_and_leaf_cannot_trade_chains() {
    // Only the number tells their labels apart, and with another the bus still balances.
    let renumber: Twist = &|site, arguments| arguments[0] |= u8::from(site.target == XMSS);
    assert_eq!(forge(xmss, renumber).1, Outcome { faults: Vec::new(), verdict: RULE });
}

#[test]
fn the_checksum_is_derived_and_its_chains_are_walked() {
    assert_twist(xmss, RULE, &|site, link| {
        if site.is(XMSS, "link", 64) {
            link[LINK.to().start] = 15;
        }
    });
    assert_twist(xmss, RULE, &|site, link| {
        if site.is(XMSS, "link", 0) {
            link[LINK.sum().start] |= 0x80;
        }
    });
}

#[test]
fn lean_digits_must_be_a_codeword() {
    let codewords: [fn(usize, u128) -> bool; 2] =
        [|sum, top| sum > 106 && top == 0, |sum, top| sum == 106 && top > 0];
    for is_codeword in codewords {
        let mut signer = Signer::new(1);
        signer.is_codeword = is_codeword;
        let signed = signer.lean(MESSAGE).next().unwrap();
        assert_offer(&signed, &signed, &[NO_CODEWORD; 2], RULE);
    }
}

#[test]
fn digits_are_read_from_the_top_bit() {
    assert_twist(xmss, RULE, &|site, frame| {
        if site.is(XMSS, "fork", 0) {
            frame[49..81].iter_mut().for_each(|byte| *byte = byte.rotate_left(4));
        }
    });
    assert_twist(slh_dsa, RULE, &|site, arguments| {
        if site.is("signature", "FORS tree", 0) {
            let pick = u16::from_le_bytes([arguments[49], arguments[50]]);
            arguments[49..51].copy_from_slice(&(pick.reverse_bits() >> 4).to_le_bytes());
        }
    });
}

#[test]
fn the_index_is_bounded_and_the_same_in_the_path_and_the_addresses() {
    let mut signer = Signer::new(1);
    signer.index = Some(2 << 20 | 5);
    for signed in [signer.lms((5, 3), MESSAGE), signer.xmss(1, MESSAGE), xmss(&mut signer)] {
        assert_offer(&signed, &signed, &[LARGE_INDEX], RULE);
    }
    assert_twist(xmss, RULE, &|site, node| {
        // The L-tree has the first 66 nodes.
        if site.is(XMSS, "node", 66) {
            node[FORK.index().start] ^= 1;
        }
    });
}

#[test]
fn a_lower_level_has_the_types_that_its_parent_signed() {
    assert_twist(hss, RULE, &|site, record| {
        // The state, 54 bytes before the child's key, and its LMS type.
        if site.is("signature", "hash", 0) {
            record[32 + 54 + 3] = 6;
        }
    });
}

#[test]
fn no_level_can_be_left_out() {
    let signed = Signer::new(1).hss(&[(5, 3)], MESSAGE);
    let mut claimed = signed.clone();
    claimed.key[3] = 2;
    assert_offer(&claimed, &signed, &[], Err(Rejection::Check("sizes")));
}

#[test]
fn no_byte_can_be_appended() {
    let signed = Signer::new(1).lms((5, 3), &[&MESSAGE[..], &[0x80]].concat());
    assert_offer(&Signed { message: MESSAGE.into(), ..signed.clone() }, &signed, &[], RULE);
    assert_twist(hss, RULE, &|site, record| {
        // The child's key ends at byte 46 of the second block. This hashes one more.
        if site.is("signature", "hash", 1) {
            (record[32 + 47], record[95]) = (0x80, record[95] + 8);
        }
    });
}

#[test]
fn the_scheme_is_part_of_the_statement() {
    let sizes = Err(Rejection::Check("sizes"));
    let signed = Signer::new(1).xmss(1, MESSAGE);
    assert_offer(&Signed { scheme: "xmssmt".into(), ..signed.clone() }, &signed, &[], sizes);
    let signed = slh_dsa(&mut Signer::new(1));
    assert_offer(
        &Signed { scheme: "slh-dsa-sha2-128f".into(), ..signed.clone() },
        &signed,
        &[],
        sizes,
    );
    // A chain asks for the steps of another family, which gets only those of its own.
    let borrow: Twist = &|site, link| {
        if site.is(XMSS, "link", 64) {
            link[LINK.family().start] = 0;
        }
    };
    assert_eq!(forge(xmss, borrow).1, Outcome { faults: Vec::new(), verdict: BUS });
}

#[test]
fn a_change_of_type_keeps_the_key_pair() {
    assert_twist(slh_dsa, RULE, &|site, record| {
        // After the state come the layer, the tree and the type of the chains' ends.
        if site.is(SLH_DSA, "hash", 0) {
            record[32 + 10..32 + 14].fill(0);
        }
    });
}

#[test]
fn indices_are_masked_and_fors_leaves_are_numbered_on() {
    // The top of the tree's index, and the bit above the leaf's nine.
    for (byte, bit) in [(5 + 6, 0x40), (13 + 1, 2)] {
        assert_twist(slh_dsa, RULE, &|site, arguments| {
            if site.target == SLH_DSA {
                arguments[byte] |= bit;
            }
        });
    }
    assert_twist(slh_dsa, RULE, &|site, arguments| {
        if site.is("signature", "FORS tree", 13) {
            arguments[50] &= 0x0f;
        }
    });
}

#[test]
fn the_context_and_its_prefix_are_signed() {
    // A pre-hash signature's text starts with 1.
    assert_twist_text(1, 7);
    // The context's last byte counts as the message's first.
    assert_twist_text(0, 6);
    let signed = slh_dsa(&mut Signer::new(1));
    assert_offer(&Signed { context: Vec::new(), ..signed.clone() }, &signed, &[], RULE);
}

/// Signs a text with these first two bytes, and hashes that.
fn assert_twist_text(first: u8, second: u8) {
    let sign = |signer: &mut Signer| {
        signer.text = Some([&[first, second], &b"context"[..], MESSAGE].concat());
        slh_dsa(signer)
    };
    let (signed, outcome) = forge(sign, &|site, record| {
        if site.is("signature", "hash", 0) {
            record[32 + 48..][..2].copy_from_slice(&[first, second]);
        }
    });
    assert!(is_invalid(&signed));
    assert_eq!(outcome, Outcome { faults: Vec::new(), verdict: RULE });
}

#[test]
fn an_l_tree_lifts_an_odd_node_unchanged_and_addresses_have_the_right_level() {
    assert_twist(xmss, RULE, &|site, node| {
        // The 17th node of the second level takes the 67th chain's end.
        if site.is(XMSS, "node", 33 + 16) {
            node[FORK.sibling()].reverse();
        }
    });
    for (sign, layer) in [(xmss as fn(&mut Signer) -> Signed, XMSS), (slh_dsa, SLH_DSA)] {
        assert_twist(sign, RULE, &|site, node| {
            if site.is(layer, "node", 0) {
                node[FORK.level().start] += 1;
            }
        });
    }
}
