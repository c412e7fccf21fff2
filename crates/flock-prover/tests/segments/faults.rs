//! A segment is dropped, repeated, reordered, foreign, or at odds with its neighbour.

use std::ops::Range;

use flock_circuits::{Batch, Chain, ChainHash, Records, Statement, Witness, blake3};
use flock_pcs_basefold::BaseFold;
use flock_pcs_ligerito::Ligerito;
use flock_prover::{Config, Pcs, Prover};
use flock_r1cs::{Circuit, Instances, Port, Rule};
use flock_ringswitch::RingSwitch;
use flock_verifier::file::Segment;
use flock_verifier::segments::{self, Crossing};
use flock_verifier::{Cut, Error, Header, verify};

use crate::{assemble, chain, prove_under, take_apart};

fn configs() -> impl Iterator<Item = Config> {
    Pcs::ALL.iter().map(|&pcs| Config::default().with_pcs(pcs))
}

fn renumber(segment: &Segment, index: u64) -> Segment {
    Segment::new(index, segment.crossing().into(), segment.proof().into())
}

/// A sound proof of one segment, between crossing values of the prover's choice.
fn segment(
    s: &dyn Statement,
    header: &Header,
    index: u64,
    ends: [&[u8]; 2],
    inputs: &[u8],
) -> Segment {
    let crossing = |i| Crossing::read(s, header.cut().start(index + i), ends[i as usize]).unwrap();
    let (before, after) = (crossing(0), crossing(1));
    let relation = segments::relation(s, &before, &after).unwrap();
    let (config, prover) = (header.config().unwrap(), Prover::new());
    let context = header.context(index, &before, &after);
    let proof = if config.pcs() == Pcs::BaseFold {
        let scheme = RingSwitch::new(BaseFold::new(config.parameters()));
        prover.prove_relation(&scheme, &relation, &context, inputs)
    } else {
        let scheme = RingSwitch::new(Ligerito::new(config.parameters()));
        prover.prove_relation(&scheme, &relation, &context, inputs)
    };
    Segment::new(index, ends[1].into(), proof.unwrap())
}

fn header(config: Config, statement: &dyn Statement, size: u64) -> Header {
    Header::new(Some(config), Cut::new(statement.count(), size), &statement.to_bytes())
}

#[test]
fn segments_cannot_be_dropped_repeated_or_reordered() {
    for config in configs() {
        // With no rules all segments have one relation, so only their contexts tell them apart.
        let batch = Batch::new(blake3::circuit(), 12).unwrap();
        let witness = Records::new(blake3::circuit(), vec![7; 12 * 112]).unwrap();
        let (header, all) = take_apart(&prove_under(config, &batch, witness, 4));
        let kept = |order: &[usize]| {
            verify(&batch, &assemble(&header, order.iter().map(|&i| &all[i]))[..])
        };
        let renumbered = |order: [usize; 3]| {
            let segments =
                Vec::from_iter((0..).zip(order).map(|(index, i)| renumber(&all[i], index)));
            verify(&batch, &assemble(&header, &segments)[..])
        };
        assert_eq!(kept(&[0, 1, 2]).unwrap().segments(), 3);
        assert_fails!(kept(&[]), Error::Truncated);
        assert_fails!(kept(&[0, 1]), Error::Truncated);
        assert_fails!(kept(&[0, 2]), Error::Misplaced { expected: 1, found: 2 });
        assert_fails!(kept(&[0, 0, 1, 2]), Error::Misplaced { expected: 1, found: 0 });
        assert_fails!(kept(&[0, 1, 2, 2]), Error::Malformed(_));
        assert_fails!(kept(&[1, 0, 2]), Error::Misplaced { expected: 0, found: 1 });
        assert_fails!(renumbered([0, 0, 2]), Error::Rejected { segment: 1, .. });
        assert_fails!(renumbered([0, 2, 1]), Error::Rejected { segment: 1, .. });

        let fewer = Header::new(header.config(), Cut::new(8, 4), header.statement());
        assert_fails!(verify(&batch, &assemble(&fewer, &all[..2])[..]), Error::OtherStatement);
    }
}

#[test]
fn a_segment_of_another_statement_fails_although_its_relation_is_the_same() {
    for config in configs() {
        let ((short, witness), (long, longer)) = (chain(1, 8), chain(1, 12));
        let (header, mut segments) = take_apart(&prove_under(config, &short, witness, 4));
        let foreign = take_apart(&prove_under(config, &long, longer, 4)).1.remove(0);
        assert_eq!(foreign.crossing(), segments[0].crossing());
        segments[0] = foreign;
        let file = assemble(&header, &segments);
        assert_fails!(verify(&short, &file[..]), Error::Rejected { segment: 0, .. });
    }
}

#[test]
fn halves_of_two_chains_do_not_join() {
    for config in configs() {
        let ((first, mut early), (second, mut late)) = (chain(1, 4), chain(2, 4));
        let joined = Chain::new(ChainHash::Blake3, first.start(), 8, second.end()).unwrap();
        let header = header(config, &joined, 4);
        let left =
            segment(&joined, &header, 0, [&[], first.end()], &early.next_records(4).unwrap());
        let right =
            segment(&joined, &header, 1, [second.start(), &[]], &late.next_records(4).unwrap());

        let file = assemble(&header, [&left, &right]);
        assert_fails!(verify(&joined, &file[..]), Error::Rejected { segment: 1, .. });
        let left = Segment::new(0, second.start().into(), left.proof().into());
        let file = assemble(&header, [&left, &right]);
        assert_fails!(verify(&joined, &file[..]), Error::Rejected { segment: 0, .. });
    }
}

/// Three instances, of which the first and the one named share four input bits.
struct Ends(u64);

impl Statement for Ends {
    fn circuit(&self) -> &Circuit {
        blake3::circuit()
    }

    fn count(&self) -> u64 {
        3
    }

    fn rules(&self, _: Range<u64>) -> Vec<Rule> {
        let [first, last] = [0, self.0].map(Instances::run);
        vec![Rule::new(4, 1).term(Port::Input(0), first).term(Port::Input(0), last)]
    }

    fn to_bytes(&self) -> Vec<u8> {
        b"ends".into()
    }
}

#[test]
fn a_value_cannot_change_while_its_row_passes_over_a_segment() {
    for config in configs() {
        let (ends, header) = (Ends(2), header(config, &Ends(2), 1));
        let first = segment(&ends, &header, 0, [&[], &[5]], &[5; 112]);
        let middle = segment(&ends, &header, 1, [&[5], &[5]], &[0; 112]);
        let join = |value: &[u8], last| {
            let middle = Segment::new(1, value.into(), middle.proof().into());
            let last = segment(&ends, &header, 2, [&[last], &[]], &[last; 112]);
            verify(&ends, &assemble(&header, [&first, &middle, &last])[..])
        };
        assert!(join(&[5], 5).is_ok());
        assert_fails!(join(&[6], 6), Error::Crossing);
        for unfit in [&[][..], &[5, 0], &[0x15]] {
            assert_fails!(join(unfit, 5), Error::Malformed(_));
        }
    }
}

#[test]
fn a_row_that_names_a_dead_instance_is_refused_and_not_lost() {
    for config in configs() {
        let witness = Records::new(blake3::circuit(), vec![0; 3 * 112]).unwrap();
        let file = prove_under(config, &Ends(2), witness.clone(), 3);
        assert_fails!(verify(&Ends(3), &file[..]), Error::Statement(_));
        let refused = Prover::new().prove(config, &Ends(3), witness);
        assert_fails!(refused, flock_prover::Error::Statement(_));
    }
}
