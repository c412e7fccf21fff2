//! Statements whose `rules` lose a row at a cut, and what the prover says of a false witness.

use flock_circuits::Error::{DroppedRow, Surplus};
use flock_circuits::{Mismatch, Records, Statement, blake3};
use flock_prover::{Cut, Job, Prover};
use flock_verifier::file::Segment;
use flock_verifier::segments::{self, Crossing};
use flock_verifier::{Error, Header, verify_with};

use crate::assemble;
use crate::steps::{Links, STEPS, Steps, scheme};

fn prove(steps: &Steps, size: u64) -> Result<Vec<u8>, flock_prover::Error> {
    let (scheme, mut file) = (scheme(), Vec::new());
    let job = Job::custom(&scheme, steps).with_segment_size(size);
    job.prove(&Prover::new(), steps.witness(), &mut file).map(|_| file)
}

/// The file of a prover that checks nothing, unless the relation of some segment is false. No row of
/// a careless chain is seen to cross a cut, so there are no crossing values to choose.
fn forge(steps: &Steps, size: u64) -> Option<Vec<u8>> {
    let cut = Cut::new(STEPS, size);
    let header = Header::new(None, cut, &steps.to_bytes());
    let parts = Vec::from_iter((0..cut.segments()).map(|index| {
        let [before, after] =
            [index, index + 1].map(|i| Crossing::read(steps, cut.start(i), &[]).unwrap());
        let inputs =
            &steps.inputs[112 * before.position() as usize..112 * after.position() as usize];
        let relation = segments::relation(steps, &before, &after).unwrap();
        (index, relation, header.context(index, &before, &after), inputs)
    }));
    parts.iter().try_for_each(|(_, relation, _, inputs)| relation.check(inputs)).ok()?;
    let segments = Vec::from_iter(parts.iter().map(|(index, relation, context, inputs)| {
        let proof = Prover::new().prove_relation(&scheme(), relation, context, inputs);
        Segment::new(*index, Vec::new(), proof.unwrap())
    }));
    Some(assemble(&header, &segments))
}

#[test]
fn a_careless_chain_with_a_false_link_is_rejected_under_every_cut() {
    for links in [Links::Inside, Links::Starting] {
        for (broken, size) in (1..STEPS).flat_map(|i| (1..=STEPS).map(move |size| (i, size))) {
            let steps = Steps::new(links, Some(broken));
            match prove(&steps, size).unwrap_err() {
                flock_prover::Error::Statement(DroppedRow { .. }) if size < STEPS => {}
                flock_prover::Error::BrokenRule { .. } if size == STEPS => {}
                other => panic!("{links:?} in segments of {size}: {other}"),
            }
            // The forger gets as far as a file exactly when the false link is on a cut.
            let forged = forge(&steps, size);
            assert_eq!(forged.is_some(), broken % size == 0);
            if let Some(file) = forged {
                let verdict = verify_with(&scheme(), &steps, &file[..]);
                assert_fails!(verdict, Error::Statement(DroppedRow { .. }));
            }
        }
    }
}

#[test]
fn a_careful_chain_verifies_under_every_cut() {
    for (links, size) in (1..=STEPS).flat_map(|size| [(Links::All, size), (Links::Touching, size)])
    {
        let steps = Steps::new(links, None);
        verify_with(&scheme(), &steps, &prove(&steps, size).unwrap()[..]).unwrap();
    }
}

/// Release 0.1 wrote these files, and accepts all four.
#[test]
fn files_of_release_0_1_verify_unless_their_cut_drops_a_row() {
    let verify =
        |links, broken, file: &[u8]| verify_with(&scheme(), &Steps::new(links, broken), file);
    let regrouped = verify(Links::Touching, None, include_bytes!("proofs/touching.proof"));
    assert_eq!(regrouped.unwrap().segments(), 2);
    verify(Links::Inside, None, include_bytes!("proofs/inside-uncut.proof")).unwrap();
    for verdict in [
        verify(Links::Inside, Some(4), include_bytes!("proofs/inside-false.proof")),
        verify(Links::Starting, Some(4), include_bytes!("proofs/starting-false.proof")),
    ] {
        assert_eq!(
            verdict.unwrap_err().to_string(),
            "the statement's `rules(4..5)` leaves out the row on outputs 0..256 (`next`) of instance \
             3 and inputs 0..256 (`state`) of instance 4, so a proof in these segments would not \
             enforce it; return all the rules for any range"
        );
    }
}

#[test]
fn a_false_link_is_reported_alike_under_every_cut() {
    let steps = Steps::new(Links::Touching, Some(6));
    let due = blake3::circuit().evaluate(&steps.inputs[5 * 112..6 * 112]);
    for size in 1..=STEPS {
        let error = prove(&steps, size).unwrap_err();
        assert!(
            error.is_false_claim() && error.to_string().contains("(`state`) of instance 6 are")
        );
        let flock_prover::Error::BrokenRule {
            segment,
            source: flock_r1cs::Error::Mismatch(report),
        } = error
        else {
            panic!("{error}");
        };
        let Mismatch { rule, row, instance, ports, found, expected, .. } = *report;
        assert_eq!((segment, rule, row, instance), (6 / size, 1, 1, 6));
        assert_eq!(ports, blake3::circuit().ports("state"));
        assert_eq!((&found[..], &expected), (&steps.inputs[6 * 112..][..32], &due));
    }
}

#[test]
fn surplus_records_are_refused_before_anything_is_written() {
    let (steps, mut file) = (Steps::new(Links::All, None), Vec::new());
    let mut witness =
        Records::new(steps.circuit(), [&steps.inputs[..], &[0; 112]].concat()).unwrap();
    let refused =
        Job::custom(&scheme(), &steps).prove(&Prover::new(), Box::new(&mut witness), &mut file);
    assert_fails!(
        refused,
        flock_prover::Error::Statement(Surplus { records: 9, instances: 8, .. })
    );
    assert!(file.is_empty());

    let ((short, _), (_, long)) = (crate::chain(1, 3), crate::chain(1, 4));
    let refused = Prover::new().prove_with(&scheme(), &short, long);
    assert_fails!(refused, flock_prover::Error::Statement(Surplus { .. }));
}
