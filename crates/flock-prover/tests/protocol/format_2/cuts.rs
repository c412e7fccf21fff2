//! A prover that lets a cut renumber rows.

use std::ops::Range;

use flock_circuits::{Builder, Circuit, Compound, Extent, Instances, Part, Port, Rule};
use flock_pcs::SchemeProver;
use flock_prover::{Cut, Format, Header};
use flock_transcript::Rejection;
use flock_verifier::file::Segment;
use flock_verifier::segments::{self, Crossing};
use flock_verifier::{Error, verify_dense};

use super::{Fit, Oracle};

const ITEMS: u64 = 5;

/// Item `i` is one instance of part 0 and two of part 1. The first and the last of them hold `i`.
struct Numbered(Circuit);

impl Compound for Numbered {
    fn parts(&self) -> Vec<Part<'_>> {
        vec![Part::new(&self.0, ITEMS), Part::new(&self.0, 2 * ITEMS)]
    }

    fn claim_bytes(&self) -> Vec<u8> {
        b"numbered".into()
    }

    fn items(&self) -> u64 {
        ITEMS
    }

    fn first_instance(&self, part: usize, item: u64) -> u64 {
        item << part
    }

    fn rules_near(&self, _: Range<u64>) -> Vec<Rule> {
        let numbers = |part: usize| {
            let instances = Instances::Run { start: part as u64, log_step: part as u32 };
            Rule::new(8, ITEMS).term_in(part, Port::Input(0), instances).equals_numbers(0)
        };
        vec![numbers(0), numbers(1)]
    }
}

/// The segment and the check at which the file fails. From the second segment on, the numbers in the
/// `restarting` parts start again at 0, and the prover chooses the values in `fits`.
fn failure(
    scheme: &impl SchemeProver,
    size: u64,
    restarting: &[usize],
    fits: &[Fit],
) -> Option<(u64, Rejection)> {
    let (statement, cut) = (Numbered(Builder::new(8).build().unwrap()), Cut::new(ITEMS, size));
    let (header, mut file) =
        (Header::custom(Format::Two, cut, &statement.claim_bytes()), Vec::new());
    header.write(None, &mut file).unwrap();
    for index in 0..cut.segments() {
        let items = cut.range(index);
        let [before, after] =
            [items.start, items.end].map(|at| Crossing::read(&statement, at, &[]).unwrap());
        let extent = Extent::new(&statement, items.clone()).unwrap();
        let system = segments::system(&extent, &before, &after).unwrap();
        let inputs = [0, 1].map(|part| {
            let origin = if restarting.contains(&part) { items.start } else { 0 };
            Vec::from_iter(items.clone().flat_map(|item| vec![(item - origin) as u8; 1 << part]))
        });
        let prover = Oracle { fits: fits.into(), ..Oracle::new(&system, &inputs) };
        let proof = prover.prove(scheme, &header.context_of(index, [&before, &after], &[]));
        Segment::new(index, Vec::new(), proof).with_sizes(Vec::new()).write(&mut file).unwrap();
    }
    verify_dense(scheme, &statement, &file[..]).err().map(|error| match error {
        Error::Rejected { segment, reason, .. } => (segment, reason),
        other => panic!("{other}"),
    })
}

#[test]
fn row_numbers_do_not_restart_at_any_cut() {
    let at_second = |check| Some((1, Rejection::Check(check)));
    each_dense!(scheme => {
        // Without a cut, the cheat's witness is the true one.
        assert_eq!(failure(&scheme, ITEMS, &[0, 1], &[]), None);
        for size in 1..ITEMS {
            assert_eq!(failure(&scheme, size, &[], &[]), None);
            for restarting in [&[0][..], &[1], &[0, 1]] {
                assert_eq!(failure(&scheme, size, restarting, &[]), at_second("glue"));
            }
        }
        let fits = [Fit::Ports(1), Fit::Values(1)];
        assert_eq!(failure(&scheme, 3, &[0, 1], &fits[..1]), at_second("lincheck"));
        assert_eq!(failure(&scheme, 3, &[0, 1], &fits), at_second("opening"));
    });
}
