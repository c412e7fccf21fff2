//! Statements of several circuits: honest jobs, and what a false witness is told.

use std::io::{Read, Seek, Write};

use flock_circuits::conformance::check_ranged_rules;
use flock_circuits::{
    Compound, Error as Refusal, Extent, Records, check_witness, unconstrained_in,
    unconstrained_inputs,
};
use flock_prover::{Config, Error, Footprint, Format, Job, Prover, Shard, merge};
use flock_ringswitch::RingSwitch;
use flock_verifier::{ProofFile, verify, verify_dense};

use crate::take_apart;
use crate::walks::{ECHOES, ENDS, STEPS, Walked, Walks, prove, scheme};

#[test]
fn every_cut_verifies_and_stores_its_elastic_counts() {
    let walks = Walks::new();
    check_ranged_rules(&walks).unwrap();
    check_witness(&walks, Walked::new(&ENDS)).unwrap();
    assert_eq!(unconstrained_inputs(&walks).unwrap(), []);
    for size in 1..=6 {
        let file = prove(&walks, Walked::new(&ENDS), size).unwrap();
        let summary = verify_dense(&scheme(), &walks, &file[..]).unwrap();
        assert_eq!((summary.format(), summary.segments()), (Format::Two, 6u64.div_ceil(size)));
        let steps = Vec::from_iter(take_apart(&file).1.iter().map(|segment| segment.sizes()[0]));
        assert!(steps.iter().sum::<u64>() == 13 && (size > 1 || steps == [3, 0, 4, 1, 0, 5]));
    }
}

#[test]
fn the_default_configuration_gives_format_2_and_a_boolean_scheme_is_refused() {
    let (walks, prover) = (Walks::new(), Prover::new());
    let file = prover.prove(Config::default(), &walks, Walked::new(&ENDS)).unwrap();
    let summary = verify(&walks, &file[..]).unwrap();
    assert_eq!(summary.config(), Some(Config::default().with_format(Format::Two)));
    let inspection = ProofFile::open(&file[..]).unwrap().inspect_compound(Some(&walks)).unwrap();
    assert!(inspection.is_traced() && *inspection.summary() == summary);

    let refused = prover.prove_with(&RingSwitch::new(scheme()), &walks, Walked::new(&ENDS));
    assert_fails!(refused, Error::Segments(flock_verifier::Error::OtherFormat { .. }));
}

#[test]
fn shards_and_resumed_runs_give_the_bytes_of_one_run() {
    let (walks, scheme, prover) = (Walks::new(), scheme(), Prover::new());
    let whole = prove(&walks, Walked::new(&ENDS), 1).unwrap();
    let job = || Job::dense(&scheme, &walks).with_segment_size(1);
    let (mut parts, mut merged) = (vec![Vec::new(); 7], Vec::new());
    for (index, part) in (0..).zip(&mut parts) {
        job().with_shard(Shard::new(index, 7)).prove(&prover, Walked::new(&ENDS), part).unwrap();
    }
    merge(parts.len(), |i| Ok(&parts[6 - i][..]), &mut merged).unwrap();
    assert!(merged == whole);

    let (mut file, mut resumed) = (tempfile::tempfile().unwrap(), Vec::new());
    file.write_all(&whole[..whole.len() * 3 / 4]).unwrap();
    let later = job().with_observer(|index| assert!(index > 2, "segment {index} again"));
    let summary = later.resume(&prover, Walked::new(&ENDS), &file).unwrap();
    file.rewind().and_then(|()| file.read_to_end(&mut resumed)).unwrap();
    assert!(resumed == whole && summary == verify_dense(&scheme, &walks, &whole[..]).unwrap());
}

#[test]
fn a_false_witness_is_reported_alike_under_every_cut() {
    let (walks, mut echo, mut step) = (Walks::new(), Walked::new(&ENDS), Walked::new(&ENDS));
    echo.items[5][ECHOES][0] = 6;
    // Walk 3 has lost its one step.
    step.items[3][STEPS].clear();
    let broken = "inputs 0..8 (`echo`) of instance 2 of part 1 are 06, but row 2 of rule 3 needs 07, \
                  from outputs 0..8 (`end`) of instance 2 of part 0";
    let lonely = "instance 3 of part 0 sends a tuple with tag 1 and fields (0x3, 0x7) that nothing \
                  receives";
    for (witness, report) in [(echo, broken), (step, lonely)] {
        let error = check_witness(&walks, witness.clone()).unwrap_err();
        assert!(error.is_false_claim() && error.to_string().ends_with(report), "{error}");
        for size in 1..=6 {
            let error = prove(&walks, witness.clone(), size).unwrap_err();
            assert!(error.is_false_claim() && error.to_string().ends_with(report), "{error}");
        }
    }
}

#[test]
fn records_that_do_not_fit_their_parts_are_refused() {
    let walks = Walks::new();
    let spoiled = |part: usize, bytes: usize| {
        let mut witness = Walked::new(&ENDS);
        witness.items[5][part].extend(vec![0; bytes]);
        prove(&walks, witness, 1)
    };
    assert_fails!(
        spoiled(ECHOES, 1),
        Error::Statement(Refusal::Size { expected: 1, found: 2, .. })
    );
    assert_fails!(spoiled(STEPS, 1), Error::Statement(Refusal::PartialRecord { .. }));
    assert_fails!(spoiled(STEPS, 3), Error::Statement(Refusal::Limit { found: 6, limit: 5, .. }));

    let each = |surplus: usize| {
        let (parts, items) = (walks.parts(), Walked::new(&ENDS).items);
        [0, 1, 2].map(|part| {
            let mut bytes = Vec::from_iter(items.iter().flat_map(|item| item[part].clone()));
            bytes.extend(vec![0; if part == ECHOES { surplus } else { 0 }]);
            Records::new(parts[part].circuit(), bytes).unwrap()
        })
    };
    assert!(prove(&walks, each(0), 6).unwrap() == prove(&walks, Walked::new(&ENDS), 6).unwrap());
    assert_fails!(
        prove(&walks, each(0), 3),
        Error::Statement(Refusal::Elastic { part: STEPS, .. })
    );
    assert_fails!(prove(&walks, each(1), 6), Error::Statement(Refusal::Surplus { records: 4, .. }));
    let [heads, ..] = each(0);
    assert_fails!(prove(&walks, heads, 6), Error::Statement(Refusal::Size { expected: 3, .. }));
}

#[test]
fn local_rules_follow_the_hints() {
    let walks = Walks { is_hinted: true, ..Walks::new() };
    let hinted = |hints: &[u64]| Walked { hints: hints.into(), ..Walked::new(&ENDS) };
    let whole = Extent::whole(&walks).unwrap().read(&mut hinted(&[9]), &mut Vec::new()).unwrap();
    assert_eq!(unconstrained_in(&whole).unwrap(), []);
    for size in [1, 4] {
        verify_dense(&scheme(), &walks, &prove(&walks, hinted(&[9]), size).unwrap()[..]).unwrap();
        let error = prove(&walks, hinted(&[8]), size).unwrap_err().to_string();
        assert!(error.contains("(`spare`) of instance 0 of part 2 are 09"), "{error}");
        assert_fails!(prove(&walks, hinted(&[]), size), Error::Statement(Refusal::Size { .. }));
    }
}

#[test]
fn the_budget_holds_the_heaviest_segment() {
    let walks = Walks { ends: vec![0; 5000], ..Walks::new() };
    let footprint = Footprint::new(Config::default(), &walks);
    // Each part's instances round up to a tile, so the smallest sizes cost alike.
    let bytes = [512, 1024, 1025, 4096, 5000].map(|size| footprint.bytes(size));
    assert!(bytes[0] < bytes[1] && bytes[1] < bytes[2] && bytes.is_sorted(), "{bytes:?}");
    assert_eq!(footprint.segment_size(bytes[1]), Some(1024));
    assert_eq!(footprint.segment_size(bytes[1] - 1), Some(896));
    assert_eq!(footprint.segment_size(bytes[4]), Some(5000));
    assert_eq!(footprint.segment_size(footprint.bytes(1) - 1), None);
}
