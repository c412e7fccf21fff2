//! What is refused before any proving, or before any rule is made.

use flock_signer::{Signed, Signer};
use flock_statement::encoding::Reader;
use flock_statement::{Compound, Error, Extent};

use super::{MESSAGE, check, compute, entry};
use crate::{Collector, Signatures};

fn reason(signed: &Signed, change: impl FnOnce(&mut Signed)) -> String {
    let mut signed = signed.clone();
    change(&mut signed);
    entry(&signed).and_then(|entry| entry.verify(&signed.signature)).unwrap_err().to_string()
}

#[test]
fn lengths_and_type_codes_are_exact() {
    let mut signer = Signer::new(1);
    let (hss, xmss) = (signer.hss(&[(5, 3); 2], MESSAGE), signer.xmss(1, MESSAGE));
    let slh_dsa = signer.slh_dsa("slh-dsa-sha2-128f", MESSAGE, b"");
    type Case<'a> = (&'a Signed, fn(&mut Signed), &'a str);
    let cases: [Case; 15] = [
        (&hss, |s| s.signature.push(0), "the signature must have 4756 bytes, but has 4757"),
        (&hss, |s| s.signature.truncate(2400), "the signature is too short: it has 2400 bytes"),
        (&hss, |s| s.key.push(0), "the key must have 60 bytes, but has 61"),
        (&hss, |s| s.key[3] = 9, "an HSS key has 1 to 8 levels, but this has 9"),
        (&hss, |s| s.key[7] = 25, "0x19 is no LMS type"),
        (&hss, |s| s.key[11] = 7, "its types have different hashes, which SP 800-208 forbids"),
        (&hss, |s| s.signature[3] = 0, "the signature's level count is not the key's"),
        (&hss, |s| s.signature[11] = 2, "the signature's LM-OTS type is not the key's"),
        (&hss, |s| s.signature[2191] = 6, "the signature's LMS type is not the key's"),
        (&xmss, |s| s.key[3] = 0, "0x0 is no XMSS type"),
        (&xmss, |s| s.key.clear(), "the key is too short: it has 0 bytes"),
        (
            &xmss,
            |s| s.scheme = "XMSS^MT".into(),
            "the signature must have 4963 bytes, but has 2500",
        ),
        (&xmss, |s| s.context.push(0), "only SLH-DSA has a context"),
        (
            &slh_dsa,
            |s| s.context = vec![0; 256],
            "the context may have at most 255 bytes, but has 256",
        ),
        (
            &slh_dsa,
            |s| (s.scheme, s.message) = ("lean-xmss-keccak256".into(), vec![0]),
            "the message must have 32 bytes, but has 1",
        ),
    ];
    for (signed, change, expected) in cases {
        assert_eq!(reason(signed, change), expected);
    }
}

#[test]
fn a_verifier_takes_no_sizes_but_those_that_the_hints_imply() {
    let (statement, witness) = compute(&[Signer::new(2).hss(&[(5, 3); 2], MESSAGE)]);
    let sizes = check(&statement, witness);
    let rules = |sizes: &[u64]| Extent::whole(&statement)?.with_sizes(sizes)?.local_rules();
    rules(&sizes).unwrap();
    for (index, by) in (0..sizes.len()).flat_map(|i| [1, 20, u64::MAX, 1 << 63].map(|by| (i, by))) {
        let mut sizes = sizes.clone();
        sizes[index] = sizes[index].wrapping_add(by);
        rules(&sizes).unwrap_err();
    }
    (0..sizes.len()).for_each(|len| drop(rules(&sizes[..len]).unwrap_err()));
    rules(&[&sizes[..], &[0]].concat()).unwrap_err();
}

#[test]
fn a_statement_is_read_by_the_same_checks() {
    let signed = [3, 4].map(|seed| Signer::new(seed).hss(&[(5, 3)], MESSAGE));
    let (statement, _) = compute(&signed);
    let decode = |bytes: &[u8]| {
        let mut reader = Reader::new(bytes);
        assert_eq!(reader.text()?, Signatures::KIND);
        Signatures::decode(&mut reader)
    };
    let mut bytes = statement.claim_bytes();
    assert_eq!(decode(&bytes).unwrap(), statement);

    // The second entry has four flags, and its strings. Only those bytes stand for it.
    let (first, second) = (18 + 8, bytes.len() - 4 - signed[1].key.len() - MESSAGE.len());
    let repeated = [&bytes[..second], &bytes[first..first + 12], &bytes[second + 1..]].concat();
    assert!(decode(&repeated).unwrap_err().to_string().contains("repeats the scheme"));
    let unstated = [&bytes[..first], &bytes[second..], &bytes[second..]].concat();
    assert!(decode(&unstated).unwrap_err().to_string().contains("lacks its scheme"));

    // The key's count of levels.
    bytes[first + 12 + 9 + 3] = 9;
    assert!(matches!(decode(&bytes), Err(Error::FalseSignature { index: 0, .. })));
}

#[test]
fn a_signature_that_changes_between_the_two_readings_is_named() {
    let signed = Signer::new(4).lms((5, 3), MESSAGE);
    let changes: [fn(&mut Vec<u8>); 3] = [|s| s[20] ^= 1, |s| s[99] ^= 1, |s| s.truncate(2300)];
    for change in changes {
        let (mut collector, mut signature) = (Collector::new(), signed.signature.clone());
        collector.push(entry(&signed).unwrap(), &signature).unwrap();
        change(&mut signature);
        let (statement, mut witness) = collector.finish([Ok(signature)].into_iter()).unwrap();
        let error = Extent::whole(&statement).unwrap().read(&mut witness, &mut Vec::new());
        assert!(matches!(error, Err(Error::FalseSignature { index: 0, .. })));
    }
}
