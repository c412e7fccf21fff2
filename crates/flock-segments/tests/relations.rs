//! Cuts, shards and a segment's rules, against `docs/proof-file.md`.

use std::ops::Range;

use flock_circuits::{Statement, blake3};
use flock_r1cs::{Circuit, Instances, Port, Rule};
use flock_segments::{Crossing, Cut, Error, Shard, relation};

#[test]
fn shards_share_the_segments_in_order() {
    let cut = Cut::new(100, 9);
    assert_eq!(
        (cut.segments(), cut.start(11), cut.start(12), cut.start(u64::MAX)),
        (12, 99, 100, 100)
    );
    assert_eq!(cut.share(None), 0..12);
    assert_eq!(
        [0, 1, 2, 3, 4].map(|i| cut.share(Shard::new(i, 5))),
        [0..2, 2..4, 4..7, 7..9, 9..12]
    );
    let shard = Shard::new(4, 5).unwrap();
    assert_eq!((shard.index(), shard.count(), shard.to_string()), (4, 5, "4/5".into()));
    assert_eq!(Shard::new(5, 5), None);
}

/// Twenty instances, whose rules are all given for any range.
struct Fixed(Vec<Rule>);

impl Statement for Fixed {
    fn circuit(&self) -> &Circuit {
        blake3::circuit()
    }

    fn count(&self) -> u64 {
        20
    }

    fn rules(&self, _: Range<u64>) -> Vec<Rule> {
        self.0.clone()
    }

    fn to_bytes(&self) -> Vec<u8> {
        b"fixed".into()
    }
}

fn rule(rows: u64, terms: &[Instances]) -> Rule {
    terms.iter().cloned().fold(Rule::new(8, rows), |rule, term| rule.term(Port::Input(0), term))
}

#[test]
fn a_segment_keeps_the_rows_inside_it_and_runs_where_it_can() {
    let (run, list) = (Instances::run, |list: &[u64]| Instances::List(list.into()));
    let by_two = |start| Instances::Run { start, log_step: 1 };
    let cases = [
        (rule(9, &[by_two(1)]).equals([7]), 4..12, rule(4, &[by_two(1)]).equals([7])),
        (rule(3, &[run(6)]), 4..12, rule(3, &[run(2)])),
        (rule(3, &[run(6)]), 0..8, rule(2, &[run(6)])),
        (
            rule(4, &[run(10), list(&[10, 13, 11, 12])]).equals_each([1, 2, 3, 4]),
            11..14,
            rule(3, &[run(0), list(&[2, 0, 1])]).equals_each([2, 3, 4]),
        ),
        (
            rule(4, &[run(10), list(&[12, 2, 11, 19])]).equals_each([1, 2, 3, 4]),
            10..14,
            rule(2, &[list(&[0, 2]), list(&[2, 1])]).equals_each([1, 3]),
        ),
    ];
    for (whole, range, expected) in cases {
        let statement = Fixed(vec![whole]);
        let [before, after] =
            [range.start, range.end].map(|at| Crossing::zero(&statement, at).unwrap());
        let relation = relation(&statement, &before, &after).unwrap();
        assert_eq!(relation.rules()[0], expected);
    }
}

#[test]
fn crossing_values_fit_their_rows_and_pass_over_a_segment_unchanged() {
    let far = Rule::new(12, 1).term(Port::Input(0), Instances::run(0));
    let statement = Fixed(vec![far.term(Port::Input(0), Instances::run(19))]);
    let read = |at, bytes: &[u8]| Crossing::read(&statement, at, bytes);
    for unfit in [&[0xff][..], &[0xff, 0x10], &[0xff, 0x0f, 0]] {
        assert!(matches!(read(5, unfit), Err(Error::Unfit)), "{unfit:?}");
    }
    let before = read(5, &[0xff, 0x0f]).unwrap();
    let passing = |bytes: &[u8]| relation(&statement, &before, &read(9, bytes).unwrap());
    assert!(passing(&[0xff, 0x0f]).unwrap().rules().is_empty());
    assert!(matches!(passing(&[0xff, 0x0e]), Err(Error::Changed)));
}
