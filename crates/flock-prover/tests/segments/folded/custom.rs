//! Statements of a user's own: false patterns, row numbers, and padding on the bus.

use std::ops::Range;
use std::sync::LazyLock;

use flock_circuits::{
    Builder, Circuit, Compound, Extent, Flow, Instances, Part, Port, Records, Rule, Statement,
    Tuple,
};
use flock_prover::{Cut, Error, Fold, Job, Prover, Unfoldable};
use flock_verifier::folded::Leaves;
use flock_verifier::segments::Crossing;
use flock_verifier::{Error as Refusal, Header, verify};

use super::{config, fold};
use crate::walks::{Walked, Walks};

static BYTES: LazyLock<Circuit> = LazyLock::new(|| Builder::new(16).build().unwrap());

/// "Eight instances have one first byte, and satisfy this further rule." It calls every segment regular.
struct Alike(Option<Rule>);

impl Statement for Alike {
    fn circuit(&self) -> &Circuit {
        &BYTES
    }

    fn count(&self) -> u64 {
        8
    }

    fn rules(&self, _: Range<u64>) -> Vec<Rule> {
        let same = Rule::new(8, 7).term(Port::Input(0), Instances::run(0));
        [same.term(Port::Input(0), Instances::run(1))].into_iter().chain(self.0.clone()).collect()
    }

    fn regular_segments(&self, _: u64) -> Vec<Range<u64>> {
        vec![2..u64::MAX, 0..3]
    }

    fn to_bytes(&self) -> Vec<u8> {
        b"alike".into()
    }
}

fn witness() -> Records<'static> {
    Records::new(&BYTES, [7, 0].repeat(8)).unwrap()
}

fn on_second_byte(rows: u64, first: u64) -> Rule {
    Rule::new(8, rows).term(Port::Input(8), Instances::run(first))
}

/// Each proof is honest for a statement that differs only in a segment that leaves no ticket.
#[test]
fn a_segment_that_is_called_regular_must_have_the_pattern() {
    for config in [config(), config().with_zero_knowledge(true)] {
        let file = fold(config, &Alike(None), witness(), 2);
        assert_eq!(super::take_apart(&file).2.tree().notes().len(), 2);
        verify(&Alike(None), &file[..]).unwrap();
        let stricter = Alike(Some(on_second_byte(1, 5).equals([1])));
        assert_fails!(verify(&stricter, &file[..]), Refusal::Irregular(2));
    }
    // Numbers differ in every segment, so a witness cannot start them again.
    let numbered = Alike(Some(on_second_byte(8, 0).equals_numbers(0)));
    let job = Job::new(config(), &numbered).with_segment_size(2);
    let restarted = Records::new(&BYTES, [7, 0, 7, 1].repeat(4)).unwrap();
    assert_fails!(
        job.prove(&Prover::new(), restarted, Vec::new()),
        Error::Segments(Refusal::Irregular(2))
    );
}

/// Nothing in a regular leaf could hold such a row's value the same at both ends.
#[test]
fn a_row_that_passes_over_a_segment_leaves_no_pattern() {
    let far = Alike(Some(on_second_byte(1, 0).term(Port::Input(8), Instances::run(7))));
    let header = Header::folded(config(), Fold::Folded, Cut::new(8, 2), b"alike");
    let listed =
        |statement| Leaves::new(&header, statement, (&[2, 0], [0; 2])).unwrap().listed().count();
    assert_eq!([listed(&Alike(None)), listed(&far)], [2, 4]);
}

#[test]
fn a_false_witness_is_named_in_a_regular_segment_too() {
    let mut records = [7, 0].repeat(8);
    records[6] = 8;
    let job = Job::new(config(), &Alike(None)).with_segment_size(2);
    let refusal = job.prove(&Prover::new(), Records::new(&BYTES, records).unwrap(), Vec::new());
    assert_fails!(
        refusal,
        Error::BrokenRule { segment: 1, source: flock_r1cs::Error::Mismatch(_) }
    );
}

/// "Each of these bytes is sent by some instance whose second byte is odd." Each is an item.
struct Sent([u8; 3]);

impl Compound for Sent {
    fn parts(&self) -> Vec<Part<'_>> {
        vec![Part::new(&BYTES, 3)]
    }

    fn claim_bytes(&self) -> Vec<u8> {
        self.0.into()
    }

    fn items(&self) -> u64 {
        3
    }

    fn rules_near(&self, _: Range<u64>) -> Vec<Rule> {
        vec![Rule::new(1, 3).term(Port::Input(7), Instances::run(0))]
    }

    fn flows(&self) -> Vec<Flow> {
        vec![Flow::send(0, 1).when(Port::Input(8)).field(Port::Input(0), 8)]
    }

    fn tuples(&self, item: u64) -> Vec<Tuple> {
        vec![Tuple::receive(1).field(self.0[item as usize])]
    }
}

#[test]
fn padding_stays_off_the_bus() {
    let records = Records::new(&BYTES, vec![1, 1, 2, 1, 3, 1]).unwrap();
    let file = fold(config(), &Sent([1, 2, 3]), records, 2);
    verify(&Sent([1, 2, 3]), &file[..]).unwrap();

    // No instance of the statement can send 200, but no rule of its own names the padding.
    let lie = Sent([1, 2, 200]);
    let header = Header::folded(config(), Fold::Folded, Cut::new(3, 2), &lie.claim_bytes());
    let leaves = Leaves::new(&header, &lie, (&[2, 0], [0, 2])).unwrap();
    let ends = [2, 3].map(|at| Crossing::zero(&lie, at).unwrap());
    let (system, _) =
        leaves.system((1, &Extent::new(&lie, 2..3).unwrap()), ends.each_ref()).unwrap();
    assert_fails!(system.check(&[&[0, 0, 200, 1]]), flock_r1cs::Error::BrokenRule { rule: 1, .. });
}

#[test]
fn a_part_with_a_flow_that_nothing_turns_off_is_never_padded() {
    let walks = Walks::new();
    let (job, mut file) = (Job::new(config(), &walks).with_segment_size(3), Vec::new());
    assert_eq!(job.unfoldable(), Some(Unfoldable::Uneven(crate::walks::STEPS)));
    job.prove(&Prover::new(), Walked::new(&walks.ends), &mut file).unwrap();
    assert_eq!(verify(&walks, &file[..]).unwrap().fold(), Fold::Apart);

    // Nor does a verifier take such a leaf from a prover that pads it anyway.
    let header = Header::folded(config(), Fold::Folded, Cut::new(6, 6), &walks.claim_bytes());
    let extent = Extent::whole(&walks).unwrap().with_sizes(&[13]).unwrap();
    let ends = [0, 6].map(|at| Crossing::zero(&walks, at).unwrap());
    let fits = |steps| {
        let leaves = Leaves::new(&header, &walks, (&[6, 4, steps, 0], [6, 0])).unwrap();
        leaves.system((0, &extent), ends.each_ref()).is_ok()
    };
    assert_eq!([12, 13, 14].map(fits), [false, true, false]);
}
