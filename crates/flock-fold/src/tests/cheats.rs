//! Provers that fold a false child, or lie inside a node and stay consistent.

use std::cell::RefCell;

use flock_field::{Engine, F128};
use flock_r1cs::{Instances, Port, Rule, System, Tuple};
use flock_transcript::{Format, Rejection, Value, Writer};

use super::{FOLDING, LEAVES, SYSTEMS, failed, inner, system, verify};
use crate::evaluate::Assignment;
use crate::hints::{Ask, Hints};
use crate::prompter::Prompter;
use crate::protocol::LeafProtocol;
use crate::prover::{Prompted, parent};
use crate::recorder::{INPUT_WORDS, TOWERS};
use crate::{Error, Folding, Link, Tier, Tree, state, ticket};

fn evaluate(folding: &Folding, hints: &[F128]) -> Assignment {
    folding.program.evaluate(&Engine::default(), folding.inner.sizes, hints)
}

/// Whether every row holds, for the node with this state.
fn satisfies(folding: &Folding, hints: &[F128], state: &[F128]) -> bool {
    let wires = evaluate(folding, hints).0;
    let side =
        |side: usize| folding.program.matrix.sides[side].iter().map(|&wire| wires[wire as usize]);
    let public =
        [F128::ONE].into_iter().chain(state::digest(state)).chain(std::iter::repeat(F128::ZERO));
    side(0).zip(side(1)).zip(side(2).zip(public)).all(|((a, b), (c, public))| a * b + c == public)
}

/// The node with these columns, whatever they satisfy.
fn forced(folding: &Folding, node: Tree, assignment: Assignment) -> Tree {
    Tree {
        proof: folding.prove(&Engine::default(), &folding.inner, &node.head, assignment),
        ..node
    }
}

fn prompt(folding: &Folding, children: &[Tree]) -> Prompted {
    folding.prompt(&Engine::default(), children).unwrap()
}

/// The node over `children`, whether or not they verify.
pub(super) fn forced_fold(folding: &Folding, children: &[Tree]) -> Tree {
    let Prompted { node, hints, .. } = prompt(folding, children);
    forced(folding, node, evaluate(folding, &hints))
}

/// Changes each hint of each child's head, and so many `others`.
pub(super) fn no_hint_is_free(folding: &Folding, children: &[Tree], others: usize) {
    let Prompted { node, hints, .. } = prompt(folding, children);
    assert!(satisfies(folding, &hints, &node.head));
    let mut start = 0;
    let places = children.iter().flat_map(|child| {
        let words = [&child.head[..], &child.proof[..2]].concat();
        start += hints[start..].windows(words.len()).position(|own| own == words).unwrap() + 1;
        // The enable bit comes first. Of a node's carried claims and its proof, a few words do.
        let proof = (start + child.head.len()..).step_by(child.proof.len() / others).take(others);
        (start - 2..start - 1 + child.head.len().min(12)).chain(proof)
    });
    for at in Vec::from_iter(places).into_iter().chain([hints.len() - 2, hints.len() - 1]) {
        let mut hints = hints.clone();
        hints[at] += F128::GAMMA;
        assert!(!satisfies(folding, &hints, &node.head), "hint {at}");
    }
}

#[test]
fn the_program_is_satisfied_exactly_when_the_leaf_verifies() {
    let (honest, mut checks) = (&LEAVES[3].proof, Vec::new());
    let (is_nonce, words) = (|&word: &usize| honest[word].bits() >> 64 == 0, honest.len());
    let changed =
        (0..words).step_by(words / 12).chain((0..words).rfind(is_nonce)).chain([words - 1]);
    for word in changed.map(Some).chain([None]) {
        let mut leaves = [LEAVES[0].clone(), LEAVES[3].clone()];
        word.iter().for_each(|&word| leaves[1].proof[word] += F128::new(1 << 72));
        let Prompted { node, hints, verdict } = prompt(&FOLDING, &leaves);
        let verdicts = (verdict.is_ok(), satisfies(&FOLDING, &hints, &node.head));
        assert_eq!(verdicts, (word.is_none(), word.is_none()), "{word:?}");
        checks.extend(verdict.err());
    }
    for check in ["grinding", "Merkle path", "bus layer", "opening"] {
        assert!(checks.contains(&Rejection::Check(check)), "{check} is not among {checks:?}");
    }
}

#[test]
fn a_node_over_a_false_leaf_is_rejected() {
    let leaves = [Tree { proof: LEAVES[6].proof.clone(), ..LEAVES[3].clone() }];
    assert!(matches!(
        FOLDING.fold(&Engine::default(), &leaves, Tier::Inner),
        Err(Error::Rejected(_))
    ));
    let mut node = forced_fold(&FOLDING, &leaves);
    assert_eq!(verify(&node, Tier::Inner, [3]), failed("log"));
    node.entries[0].digest = [node.head[3], node.head[4]];
    assert_eq!(verify(&node, Tier::Inner, [3]), failed("program"));
}

#[test]
fn no_hint_of_a_full_node_is_free() {
    let node = inner(&LEAVES[..1]);
    no_hint_is_free(&FOLDING, &[node.clone(), LEAVES[1].clone(), LEAVES[2].clone(), node], 10);
}

/// The sumchecks run on a column that the committed ports do not have.
#[test]
fn a_port_column_is_tied_to_its_compression() {
    let Prompted { node, hints, .. } = prompt(&FOLDING, &LEAVES[..1]);
    for column in [INPUT_WORDS, TOWERS] {
        let mut assignment = evaluate(&FOLDING, &hints);
        // No row reads the port columns of a spare compression.
        let first = FOLDING.program.matrix.size.zero() as usize / 2
            + 16 * (FOLDING.inner.sizes.compressions - 1);
        assignment.0[first + column] += F128::ONE;
        assert_eq!(
            verify(&forced(&FOLDING, node.clone(), assignment), Tier::Inner, [0]),
            failed("glue")
        );
    }
}

/// Answers as the honest prover does, but for the values that `lie` changes. It then bends the last
/// value of each merge, so that the program is satisfied.
struct Liar<'a, L> {
    honest: Prompter<'a>,
    lie: L,
    /// The messages of the merge in progress.
    messages: Vec<[F128; 2]>,
}

impl<L: FnMut(&Ask<F128>) -> F128> Hints for Liar<'_, L> {
    type Value = F128;

    fn hint(&mut self, ask: Ask<F128>) -> Vec<F128> {
        let mut change = (self.lie)(&ask);
        let (is_round, merging) = (
            matches!(ask, Ask::MergeRound(_)),
            if let Ask::Merged(merging) = ask { Some(merging) } else { None },
        );
        let mut words = self.honest.hint(ask);
        if is_round {
            self.messages.push([words[0], words[1]]);
        }
        if let Some(merging) = merging {
            let sum = merging.claims.iter().map(|(factor, claim)| *factor * claim.value).sum();
            let rounds = self.messages.drain(..).zip(&merging.challenges);
            let sum = rounds.fold(sum, |sum, (message, &x)| {
                flock_sumcheck::product::next_claim(sum, message, x)
            });
            let (column, row) =
                merging.challenges.split_at(FOLDING.sizes[merging.matrix].log_columns);
            let weight: F128 = merging
                .claims
                .iter()
                .map(|(factor, claim)| *factor * claim.rows.at(row) * claim.columns.at(column))
                .sum();
            change +=
                if weight == F128::ZERO { F128::ZERO } else { sum * weight.inverse() + words[0] };
        }
        if change != F128::ZERO {
            let at = self.honest.hints.len() - words.len();
            words[0] += change;
            self.honest.hints[at] = words[0];
        }
        words
    }

    fn require(&mut self, enable: F128, value: F128, check: &'static str) {
        self.honest.require(enable, value, check);
    }
}

/// A node with one child in `slot`, whose program is satisfied.
fn lying(slot: usize, child: &Tree, lie: impl FnMut(&Ask<F128>) -> F128) -> Tree {
    let (engine, mut scripts) = (Engine::default(), [const { None }; 4]);
    scripts[slot] = Some([&child.head[..], &child.proof].concat());
    let honest = Prompter::new(&FOLDING, &engine, &scripts);
    let liar = RefCell::new(Liar { honest, lie, messages: Vec::new() });
    let state = FOLDING.node_program().run(&liar).unwrap();
    let hints = &liar.borrow().honest.hints;
    assert!(satisfies(&FOLDING, hints, &state));
    forced(&FOLDING, parent(std::slice::from_ref(child), state), evaluate(&FOLDING, hints))
}

#[test]
fn a_false_carried_claim_stays_false_in_each_slot_and_at_each_depth() {
    let engine = Engine::default();
    // No child of this node has a claim on the program, so its merge takes any value.
    let on_program = |ask: &Ask<F128>| {
        F128::new(
            matches!(ask, Ask::Merged(merging) if merging.matrix == FOLDING.sizes.len() - 1).into(),
        )
    };
    let mut node = lying(1, &LEAVES[0], on_program);
    assert_eq!(verify(&node, Tier::Inner, [0]), failed("carried claim"));
    let honestly = FOLDING.fold(&engine, std::slice::from_ref(&node), Tier::Inner);
    assert_eq!(honestly.map(drop), failed("merge"));
    for slot in [0, 3] {
        node = lying(slot, &node, |_| F128::zero());
        assert_eq!(verify(&node, Tier::Inner, [0]), failed("carried claim"));
    }
}

#[test]
fn every_word_of_an_entry_is_checked() {
    let node = inner(&LEAVES[4..6]);
    let forged = |change: &dyn Fn(&mut Tree)| {
        let mut forged = node.clone();
        change(&mut forged);
        verify(&forged, Tier::Inner, 4..6)
    };
    assert_eq!(forged(&|_| ()), Ok(()));
    for at in 0..node.entries[1].points.len() {
        assert_eq!(
            forged(&|node| node.entries[1].points[at] += F128::ONE),
            failed("ticket"),
            "{at}"
        );
    }
    assert_eq!(forged(&|node| node.entries[1].points.push(F128::ZERO)), failed("ticket's length"));
    assert_eq!(forged(&|node| node.entries[1].digest[1] += F128::ONE), failed("log"));
    assert_eq!(forged(&|node| node.entries[1].joins = 0), failed("log"));
    assert_eq!(forged(&|node| node.entries[1].joins = 2), failed("log"));
    assert_eq!(forged(&|node| node.entries.swap(0, 1)), failed("log"));
}

/// A leaf that proves `SYSTEMS[1]` in the transcript of a `claimed` system, with each hint of its ticket
/// fitted to what it proves.
fn fitted(claimed: &System) -> Tree {
    let (engine, protocol) = (Engine::default(), FOLDING.protocol(&SYSTEMS[1]).unwrap());
    let LeafProtocol::Plain(opening, reduction) = &protocol else { unreachable!() };
    let mut transcript = Writer::with_format(Format::Two, &protocol.domain());
    transcript.absorb_words(&claimed.contents_digest(b"leaf"));
    let witnesses = reduction.witnesses(&engine, &[&[1, 0xff], &[1]]).unwrap();
    let argue = |filled: flock_r1cs::reduction::Filled, transcript: &mut Writer| {
        filled.prove(transcript, &|_| ()).unwrap()
    };
    opening.prove(&engine, &witnesses, argue, &mut transcript);
    let proof = transcript.finish();
    let (points, values) =
        FOLDING.note(&protocol, claimed.contents_digest(b"leaf"), &proof).unwrap();
    let head = ticket::head(claimed, b"leaf", &values);
    let entry = crate::tree::Entry {
        digest: ticket::digest(&head, &points),
        points,
        joins: 0,
        note: Vec::new(),
    };
    Tree {
        is_node: false,
        head,
        proof: crate::tree::to_words(&proof).unwrap(),
        entries: vec![entry],
    }
}

/// The node is honest, and so is every round. Only the final verifier can know that the hints are false.
#[test]
fn a_share_or_a_product_that_is_fitted_to_a_false_leaf_is_found() {
    let (rules, tuples) = system(1).into_contents();
    let pin =
        |bit, value| Rule::new(1, 1).term(Port::Input(bit), Instances::run(0)).equals([value]);
    let cases = [
        (rules[1].clone(), tuples[0].clone(), Ok(())),
        (pin(8, 0), tuples[0].clone(), failed("ticket")),
        (pin(1, 1), tuples[0].clone(), failed("ticket")),
        (rules[1].clone(), Tuple::receive(1).field(2u8), failed("ticket")),
    ];
    for (rule, tuple, verdict) in cases {
        let claimed =
            FOLDING.shape.listed([rules[0].clone(), rule], [tuple], [&Link::default(); 2]).unwrap();
        let node = inner(&[fitted(&claimed)]);
        assert_eq!(FOLDING.verify(&node, Tier::Inner).unwrap().leaf(&claimed, b"leaf"), verdict);
    }
}
