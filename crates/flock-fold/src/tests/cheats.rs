//! Provers that fold a false child, or lie inside a node and stay consistent.

use std::cell::RefCell;

use flock_field::{Engine, F128};
use flock_transcript::{Rejection, Value};

use super::{FOLDING, PROOFS, SYSTEMS, failed, leaf, tree, verify};
use crate::evaluate::Assignment;
use crate::hints::{Ask, Hints};
use crate::node::{Node, state_digest};
use crate::prompter::{Prompter, Script};
use crate::prover::Prompted;
use crate::recorder::{INPUT_WORDS, TOWERS};
use crate::{Children, Error, Folded, Leaf, Tier};

fn evaluate(engine: &Engine, hints: &[F128]) -> Assignment {
    FOLDING.program.evaluate(engine, FOLDING.inner.sizes, hints)
}

/// Whether every row holds, for the node with this state.
fn satisfies(assignment: &Assignment, state: &[F128]) -> bool {
    let side = |side| FOLDING.program.matrix.side(side, &assignment.wires);
    let public =
        [F128::ONE].into_iter().chain(state_digest(state)).chain(std::iter::repeat(F128::ZERO));
    side(0).zip(side(1)).zip(side(2).zip(public)).all(|((a, b), (c, public))| a * b + c == public)
}

/// The node with these columns, whatever they satisfy.
fn forced(engine: &Engine, folded: Folded, assignment: Assignment) -> Folded {
    Folded { proof: FOLDING.prove(engine, &FOLDING.inner, &folded.state, assignment), ..folded }
}

#[test]
fn the_program_is_satisfied_exactly_when_the_leaf_verifies() {
    let (engine, honest, mut checks) = (Engine::default(), &PROOFS[3], Vec::new());
    let is_nonce = |word: &usize| honest[16 * word + 8..][..8] == [0; 8];
    let words = honest.len() / 16;
    let changed =
        (0..words).step_by(words / 12).chain((0..words).rfind(is_nonce)).chain([words - 1]);
    for word in changed.map(Some).chain([None]) {
        let mut proof = honest.clone();
        word.iter().for_each(|word| proof[16 * word + 9] ^= 1);
        let leaves = [leaf(0), Leaf::new(&SYSTEMS[3], b"leaf", &proof)];
        let Prompted { folded, hints, verdict } =
            FOLDING.prompt(&engine, Children::new().with_leaves(&leaves)).unwrap();
        assert_eq!(
            (verdict.is_ok(), satisfies(&evaluate(&engine, &hints), &folded.state)),
            (word.is_none(), word.is_none()),
            "{word:?}"
        );
        checks.extend(verdict.err());
    }
    for check in ["grinding", "Merkle path", "bus layer", "opening"] {
        assert!(checks.contains(&Rejection::Check(check)), "{check} is not among {checks:?}");
    }
}

#[test]
fn a_node_over_a_false_leaf_is_rejected() {
    let (engine, leaves) = (Engine::default(), [Leaf::new(&SYSTEMS[3], b"leaf", &PROOFS[6])]);
    let children = Children::new().with_leaves(&leaves);
    assert!(matches!(FOLDING.fold(&engine, children, Tier::Inner), Err(Error::Rejected(_))));
    let Prompted { folded, hints, .. } = FOLDING.prompt(&engine, children).unwrap();
    assert_eq!(
        verify(&forced(&engine, folded, evaluate(&engine, &hints)), Tier::Inner, [3]),
        failed("program")
    );
}

#[test]
fn no_hint_of_a_full_node_is_free() {
    let engine = Engine::default();
    let (node, leaves) = (tree(&engine, 0..1, Tier::Inner).unwrap(), [leaf(1), leaf(2)]);
    let children = Children::new().with_nodes(Some(&node), Some(&node)).with_leaves(&leaves);
    let Prompted { folded, hints, .. } = FOLDING.prompt(&engine, children).unwrap();
    assert!(satisfies(&evaluate(&engine, &hints), &folded.state));
    for at in (0..4).chain((4..hints.len()).step_by(hints.len() / 60)).chain([hints.len() - 1]) {
        let mut hints = hints.clone();
        hints[at] += F128::GAMMA;
        assert!(!satisfies(&evaluate(&engine, &hints), &folded.state), "hint {at}");
    }
}

/// The sumchecks run on a column that the committed ports do not have.
#[test]
fn a_port_column_is_tied_to_its_compression() {
    let (engine, leaves) = (Engine::default(), [leaf(0)]);
    let Prompted { folded, hints, .. } =
        FOLDING.prompt(&engine, Children::new().with_leaves(&leaves)).unwrap();
    for column in [INPUT_WORDS, TOWERS] {
        let mut assignment = evaluate(&engine, &hints);
        // No row reads the last port columns of the first compression's block, or a spare one's.
        let first = assignment.columns.len() / 2 + 16 * (FOLDING.inner.sizes.compressions - 1);
        assignment.columns[first + column] += F128::ONE;
        assert_eq!(
            verify(&forced(&engine, folded.clone(), assignment), Tier::Inner, [0]),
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
fn lying(
    engine: &Engine,
    slot: usize,
    script: Script,
    below: Option<&Folded>,
    lie: impl FnMut(&Ask<F128>) -> F128,
) -> Folded {
    let mut scripts = [const { None }; 4];
    scripts[slot] = Some(script);
    let liar = RefCell::new(Liar {
        honest: Prompter::new(&FOLDING, engine, &scripts),
        lie,
        messages: Vec::new(),
    });
    let outcome = Node { leaf: &FOLDING.leaf, child: &FOLDING.inner, sizes: &FOLDING.sizes }
        .run(&liar)
        .unwrap();
    let assignment = evaluate(engine, &liar.borrow().honest.hints);
    assert!(satisfies(&assignment, &outcome.state));
    let slots = [vec![1 << slot], below.map_or(Vec::new(), |node| node.slots.clone())].concat();
    let tickets = below.map_or(outcome.tickets[0].concat(), |node| node.tickets.clone());
    forced(engine, Folded { state: outcome.state, proof: Vec::new(), slots, tickets }, assignment)
}

fn leaf_script(n: usize, contents: usize) -> Script<'static> {
    let words = [
        SYSTEMS[contents].contents_digest(b"leaf").to_vec(),
        bytemuck::pod_collect_to_vec(&PROOFS[n]),
    ]
    .concat();
    Script { words, leaf: FOLDING.protocol(&SYSTEMS[n]).ok() }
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
    let mut node = lying(&engine, 1, leaf_script(0, 0), None, on_program);
    assert_eq!(verify(&node, Tier::Inner, [0]), failed("carried claim"));
    let honestly =
        FOLDING.fold(&engine, Children::new().with_nodes(Some(&node), None), Tier::Inner);
    assert_eq!(honestly.map(drop), failed("merge"));
    for slot in [0, 3] {
        let script = Script { words: [&node.state[..], &node.proof].concat(), leaf: None };
        node = lying(&engine, slot, script, Some(&node), |_| F128::zero());
        assert_eq!(verify(&node, Tier::Inner, [0]), failed("carried claim"));
    }
}

/// Each word of a ticket is bound by the log, and each value in it is computed again.
#[test]
fn every_word_of_a_ticket_is_checked() {
    let node = tree(&Engine::default(), 4..5, Tier::Inner).unwrap();
    let protocol = FOLDING.protocol(&SYSTEMS[4]).unwrap();
    let is_true = |mut words: &[F128]| {
        let fields =
            Vec::from_iter(FOLDING.ticket.iter().map(|&len| words.split_off(..len).unwrap()));
        crate::ticket::is_true(
            &fields,
            SYSTEMS[4].contents_digest(b"leaf"),
            true,
            &mut protocol.reduction().listed(),
        )
    };
    assert!(is_true(&node.tickets));
    for at in 0..node.tickets.len() {
        let mut forged = node.clone();
        forged.tickets[at] += F128::ONE;
        assert_eq!(verify(&forged, Tier::Inner, [4]), failed("log"));
        assert!(!is_true(&forged.tickets), "word {at}");
    }
}
