//! Statements of several circuits: provers that cheat across cuts, and statements that do not fit.

use std::ops::Range;

use flock_circuits::conformance::check_ranged_rules;
use flock_circuits::{
    Compound, Error as Refusal, Extent, Flow, Instances, Part, Port, Records, Rule, Tuple, blake3,
};
use flock_prover::{Config, Cut, Format, Header, Prover};
use flock_transcript::Rejection;
use flock_verifier::file::Segment;
use flock_verifier::segments::{self, Crossing};
use flock_verifier::{Error, verify, verify_dense};

use crate::walks::{ECHOES, ENDS, STEPS, Walked, Walks, prove, scheme};
use crate::{assemble, take_apart};

/// A file for `claimed` whose segments prove the systems of `proved`, in which no row crosses a cut.
fn forge(claimed: &Walks, proved: &Walks, mut witness: Walked, size: u64) -> Vec<u8> {
    let (cut, mut records) = (Cut::new(claimed.items(), size), Vec::new());
    let header = Header::custom(Format::Two, cut, &claimed.claim_bytes());
    let segments = Vec::from_iter((0..cut.segments()).map(|index| {
        let extent = Extent::new(proved, cut.range(index)).unwrap();
        let extent = extent.read(&mut witness, &mut records).unwrap();
        let [before, after] =
            [index, index + 1].map(|i| Crossing::read(proved, cut.start(i), &[]).unwrap());
        let system = segments::system(&extent, &before, &after).unwrap();
        let context = header.context_of(index, [&before, &after], &extent.sizes());
        let inputs = Vec::from_iter(extent.present().map(|part| &records[part][..]));
        let proof = Prover::new().prove_system(&scheme(), &system, &context, &inputs);
        Segment::new(index, Vec::new(), proof.unwrap()).with_sizes(extent.sizes())
    }));
    assemble(&header, &segments)
}

#[test]
fn a_cut_that_drops_a_row_across_parts_is_refused() {
    let (walks, mut witness) = (Walks { is_careless: true, ..Walks::new() }, Walked::new(&ENDS));
    assert_fails!(check_ranged_rules(&walks), Refusal::DroppedRow { .. });
    verify_dense(&scheme(), &walks, &forge(&walks, &walks, witness.clone(), 6)[..]).unwrap();
    witness.items[5][ECHOES][0] ^= 1;
    for size in 1..6 {
        let refused = prove(&walks, witness.clone(), size);
        assert_fails!(refused, flock_prover::Error::Statement(Refusal::DroppedRow { .. }));
        let verdict =
            verify_dense(&scheme(), &walks, &forge(&walks, &walks, witness.clone(), size)[..]);
        assert_fails!(verdict, Error::Statement(Refusal::DroppedRow { .. }));
    }
}

#[test]
fn every_public_tuple_counts_under_every_cut() {
    let proved = Walks { is_careless: true, ..Walks::new() };
    for (item, size) in (0..6).flat_map(|item| [1, 4, 6].map(|size| (item, size))) {
        let mut claimed = proved.clone();
        claimed.ends[item] += 1;
        let file = forge(&claimed, &proved, Walked::new(&ENDS), size);
        let verdict = verify_dense(&scheme(), &claimed, &file[..]);
        let due = item as u64 / size;
        assert!(matches!(verdict, Err(Error::Rejected { segment, .. }) if segment == due));
    }
}

#[test]
fn a_walk_whose_steps_lie_in_another_segment_has_no_proof() {
    let (walks, mut witness) = (Walks::new(), Walked::new(&ENDS));
    witness.items[1][STEPS] = witness.items[0][STEPS].split_off(3);
    verify_dense(&scheme(), &walks, &prove(&walks, witness.clone(), 2).unwrap()[..]).unwrap();
    assert_fails!(prove(&walks, witness, 1), flock_prover::Error::Unbalanced { segment: 0, .. });
}

#[test]
fn sizes_are_bounded_and_bound() {
    let walks = Walks { is_hinted: true, ..Walks::new() };
    let witness = Walked { hints: vec![9], ..Walked::new(&ENDS) };
    let (header, segments) = take_apart(&prove(&walks, witness, 1).unwrap());
    let resized = |index: usize, sizes: &[u64]| {
        let mut segments = segments.clone();
        segments[index] = segments[index].clone().with_sizes(sizes.into());
        verify_dense(&scheme(), &walks, &assemble(&header, &segments)[..])
    };
    resized(0, &[3, 9]).unwrap();
    for sizes in [[0, 9], [2, 9], [5, 9], [3, 8]] {
        assert_fails!(resized(0, &sizes), Error::Rejected { segment: 0, .. });
    }
    // No rule of this segment shows its hint, since it has no step.
    assert_fails!(resized(1, &[0, 8]), Error::Rejected { segment: 1, .. });
    for sizes in [&[][..], &[6, 9], &[u64::MAX, 9]] {
        assert_fails!(resized(0, sizes), Error::Malformed(_));
    }
    assert_fails!(resized(0, &[3, 9, 9]), Error::Statement(Refusal::Size { .. }));
}

/// Parts of BLAKE3 instances, and whatever a test gives them.
#[derive(Default)]
struct Odd {
    counts: Vec<u64>,
    elastic: u64,
    /// The first instance of each item after the first.
    starts: Vec<u64>,
    rules: Vec<Rule>,
    flows: Vec<Flow>,
    tuples: Vec<Tuple>,
}

impl Compound for Odd {
    fn parts(&self) -> Vec<Part<'_>> {
        let elastic = (self.elastic > 0).then(|| Part::elastic(blake3::circuit(), self.elastic));
        self.counts
            .iter()
            .map(|&count| Part::new(blake3::circuit(), count))
            .chain(elastic)
            .collect()
    }

    fn claim_bytes(&self) -> Vec<u8> {
        b"odd".into()
    }

    fn rules_near(&self, _: Range<u64>) -> Vec<Rule> {
        assert!(self.counts[0] < 1000, "a short file made the verifier list rules");
        self.rules.clone()
    }

    fn flows(&self) -> Vec<Flow> {
        self.flows.clone()
    }

    fn tuples(&self, _: u64) -> Vec<Tuple> {
        self.tuples.clone()
    }

    fn items(&self) -> u64 {
        self.starts.len() as u64 + 1
    }

    fn first_instance(&self, _: usize, item: u64) -> u64 {
        self.starts[item as usize - 1]
    }
}

#[test]
fn a_statement_that_does_not_fit_together_is_refused_with_the_reason() {
    let two = || Odd { counts: vec![2], ..Odd::default() };
    let flow = |part| vec![Flow::send(part, 1).field(Port::Input(0), 8)];
    let idle = |tuples| Odd { elastic: 1, flows: flow(1), tuples, ..two() };
    let on_elastic = Rule::new(8, 1).term_in(1, Port::Input(0), Instances::run(0));
    let (send, receive) = (Tuple::send(1).field(7u8), Tuple::receive(1).field(7u8));
    let run = |odd: &Odd| {
        let records =
            |part: Part| vec![0; 112 * if part.is_elastic() { 0 } else { part.count() } as usize];
        let witness =
            odd.parts().into_iter().map(|p| Records::new(p.circuit(), records(p)).unwrap());
        prove(odd, Vec::from_iter(witness), 1)
    };
    for (odd, reason) in [
        (Odd { counts: vec![1; 17], ..two() }, "17 parts is past the limit of 16"),
        (Odd { counts: vec![0], ..two() }, "an item has no instance"),
        (Odd { starts: vec![3], ..two() }, "passes the part's count"),
        (Odd { counts: vec![3], starts: vec![2, 1], ..two() }, "`first_instance` falls"),
        (Odd { flows: flow(1), ..two() }, "flow 0 is malformed: it names no part"),
        (Odd { tuples: vec![send.clone()], ..two() }, "no flow has its tag"),
        (Odd { rules: vec![on_elastic], ..idle(vec![]) }, "it names an elastic part"),
        (idle(vec![receive.clone()]), "the statement receives a tuple with tag 1"),
    ] {
        let error = run(&odd).unwrap_err().to_string();
        assert!(error.contains(reason), "{reason}: {error}");
    }

    // With their flow's part absent, public tuples still need partners.
    let paired = idle(vec![send, receive.clone()]);
    let file = run(&paired).unwrap();
    verify_dense(&scheme(), &paired, &file[..]).unwrap();
    let verdict = verify_dense(&scheme(), &idle(vec![receive]), &file[..]);
    assert!(matches!(verdict, Err(Error::Statement(error)) if error.is_false_claim()));
    let most = Odd { counts: vec![1; 16], ..two() };
    verify_dense(&scheme(), &most, &run(&most).unwrap()[..]).unwrap();
}

#[test]
fn a_short_file_lists_no_rules_and_format_1_holds_no_parts() {
    let verdict = |format, count, len| {
        let config = Config::default().with_format(format);
        let header = Header::new(Some(config), Cut::new(1, 1), b"odd");
        let segment = Segment::new(0, Vec::new(), vec![0; len]).with_sizes(Vec::new());
        verify(
            &Odd { counts: vec![count; 2], ..Odd::default() },
            &assemble(&header, [&segment])[..],
        )
    };
    assert_fails!(
        verdict(Format::Two, 3200, 199),
        Error::Rejected { reason: Rejection::Truncated, .. }
    );
    assert_fails!(verdict(Format::Two, 1 << 40, 1 << 16), Error::Statement(Refusal::Relation(_)));
    assert_fails!(verdict(Format::One, 1, 199), Error::OtherFormat { .. });
}
