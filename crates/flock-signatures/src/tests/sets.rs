//! Valid signatures, in every parameter set.

use flock_prover::{Config, Fold, Job, Prover, Shard, merge};
use flock_signer::{Signed, Signer};
use flock_statement::{Compound, Extent, ItemWitness};

use super::{MESSAGE, check, compute, entry, system};
use crate::schemes::WRONG_ROOT;
use crate::{Invalid, Scheme};

fn slh_dsa() -> impl Iterator<Item = &'static str> {
    Scheme::ALL
        .iter()
        .copied()
        .filter(|scheme| matches!(scheme, Scheme::SlhDsa(_)))
        .map(Scheme::name)
}

#[test]
fn every_parameter_set_accepts_its_signature_and_no_changed_one() {
    let mut signer = Signer::new(1);
    let types = (0..80).map(|i| (5 + i / 4, 1 + i / 20 * 4 + i % 4));
    let mut all = Vec::from_iter(types.map(|types| signer.lms(types, MESSAGE)));
    all.extend((1..=21).map(|code| signer.xmss(code, MESSAGE)));
    all.extend((1..=56).map(|code| signer.xmss_mt(code, MESSAGE)));
    all.extend(slh_dsa().map(|name| signer.slh_dsa(name, MESSAGE, b"context")));
    for mut signed in all {
        let entry = entry(&signed).unwrap();
        assert_eq!(entry.verify(&signed.signature), Ok(()), "{:?}", entry.set);
        *signed.signature.last_mut().unwrap() ^= 1;
        assert_eq!(entry.verify(&signed.signature), Err(Invalid::Rule(WRONG_ROOT)));
    }
}

#[test]
fn the_records_of_every_family_satisfy_one_system() {
    let mut signer = Signer::new(2);
    let types = (0..16).map(|i| (5 + i / 4 * 5 + i % 5, 1 + i));
    let mut all = Vec::from_iter(types.map(|types| signer.lms(types, MESSAGE)));
    all.extend((0..7).map(|family| signer.xmss(1 + 3 * family + family % 3, MESSAGE)));
    all.extend([2, 3].map(|code| signer.xmss_mt(code, MESSAGE)));
    all.extend(slh_dsa().map(|name| signer.slh_dsa(name, MESSAGE, b"")));
    all.extend(
        [[(6, 3), (5, 2), (9, 1)], [(6, 3), (7, 3), (5, 3)]].map(|l| signer.hss(&l, MESSAGE)),
    );
    all.push(signer.hss(&[(20, 15); 8], MESSAGE));
    let (statement, witness) = compute(&all);
    assert_eq!(statement.parts().len(), 11);
    check(&statement, witness);
}

#[test]
fn messages_of_any_length_share_their_rules() {
    let mut signer = Signer::new(3);
    let text = Vec::from_iter(0..=255);
    // Each range passes a length at which the padding takes one more block.
    let mut all = Vec::from_iter((0..12).chain(64..68).map(|len| signer.lms((5, 2), &text[..len])));
    all.extend((80..84).chain([255]).map(|len| signer.lms((15, 10), &text[..len])));
    all.extend([0, 111, 112].map(|len| signer.xmss(4, &text[..len])));
    all.extend(
        [0, 255].map(|len| signer.slh_dsa("slh-dsa-shake-128s", &text[..len], &text[..len])),
    );
    let rules = |all: &[Signed]| {
        let (statement, witness) = compute(all);
        check(&statement, witness);
        system(&Extent::whole(&statement).unwrap()).unwrap().rules().len()
    };
    assert_eq!(rules(&all), rules(&[0, 16, 21, 24].map(|first| all[first].clone())));
}

#[test]
fn the_hashes_are_those_that_a_verifier_needs() {
    let signed = Signer::new(4).lms((6, 3), MESSAGE);
    let steps = entry(&signed).unwrap().profile(&signed.signature).unwrap().steps;
    let (statement, witness) = compute(&[signed]);
    // The message, the chains' ends, the leaf and ten nodes.
    let fixed = 2 + 34 + 1 + 2 * 10;
    assert_eq!(witness.hashes(), [(flock_gadgets::sha256::circuit(), fixed + steps)]);
    assert_eq!(
        [statement.parts()[0].count(), check(&statement, witness)[0]],
        [fixed + 990, fixed + steps]
    );
}

#[test]
fn padded_counts_show_neither_digits_nor_index() {
    let sizes = |seed, is_padded| {
        let mut signer = Signer::new(seed);
        let (statement, mut witness) =
            compute(&[signer.hss(&[(5, 3), (6, 2)], MESSAGE), signer.xmss(13, MESSAGE)]);
        if is_padded {
            witness.pad();
        }
        let sizes = check(&statement, witness);
        let extent = Extent::whole(&statement).unwrap().with_sizes(&sizes).unwrap();
        assert_eq!(extent.check_worst_case().is_ok(), is_padded);
        sizes
    };
    assert_ne!(sizes(5, false), sizes(6, false));
    assert_eq!(sizes(5, true), sizes(6, true));
}

#[test]
fn shards_of_segments_with_different_parts_merge_and_verify() {
    let mut signer = Signer::new(7);
    let all =
        [(5, 3), (5, 2), (20, 15), (20, 15), (5, 3)].map(|types| signer.hss(&[types; 2], MESSAGE));
    let (prover, mut parts, mut proof) = (Prover::new(), [Vec::new(), Vec::new()], Vec::new());
    for (index, part) in (0..).zip(&mut parts) {
        let (statement, witness) = compute(&all);
        let job =
            Job::new(Config::default(), &statement).with_segment_size(2).with_fold(Fold::Apart);
        assert_eq!(job.shortfall().unwrap(), None);
        job.with_shard(Shard::new(index, 2)).prove(&prover, witness, part).unwrap();
    }
    merge(2, |i| Ok(&parts[i][..]), &mut proof).unwrap();
    flock_verifier::verify(&compute(&all).0, &proof[..]).unwrap();
    flock_verifier::verify(&compute(&all[..4]).0, &proof[..]).unwrap_err();
}
