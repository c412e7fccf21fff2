//! The program of a node, written once over [`Hints`].
//!
//! It has four *slots*: a node, two leaves and a node. Each may be empty. It verifies each child,
//! merges all their claims on each matrix, and ends with the digest of its own *state*:
//!
//! | Words | Meaning |
//! |---|---|
//! | 2 | The *log*: a digest of which slots have a child, and of each child's ticket or log |
//! | For each matrix | The claim that it carries |
//!
//! So the top's log fixes the whole tree and every ticket in it.

use std::cell::RefCell;

use flock_transcript::{Machine, Rejection, Value};

use crate::claim::Claim;
use crate::hints::{Ask, Hints, Slot, chain, hash};
use crate::matrix::Size;
use crate::merge::Merging;
use crate::protocol::LeafProtocol;
use crate::rows::NodeProtocol;
use crate::ticket::Deferred;

/// Whether each slot is for a leaf.
pub(crate) const IS_LEAF: [bool; 4] = [false, true, true, false];

/// All that the program depends on.
pub(crate) struct Node<'a> {
    pub(crate) leaf: &'a LeafProtocol<'a>,
    pub(crate) child: &'a NodeProtocol,
    /// The matrices: each part of a leaf, both parts of a node, and the program.
    pub(crate) sizes: &'a [Size],
}

/// What a run of the program ends with.
pub(crate) struct Outcome<V> {
    pub(crate) state: Vec<V>,
    /// The fields of the ticket of each leaf slot.
    pub(crate) tickets: Vec<Vec<Vec<V>>>,
}

/// What one slot leaves to the rest of the program.
struct Child<V> {
    enable: V,
    log: [V; 2],
    transcript: [V; 2],
    /// Each claim, with its matrix.
    claims: Vec<(usize, Claim<V>)>,
}

pub(crate) fn state_words(sizes: &[Size]) -> usize {
    2 + sizes.iter().map(|size| size.carried_words()).sum::<usize>()
}

pub(crate) fn state_digest<V: Value>(state: &[V]) -> [V; 2] {
    hash("flock 2 state", state)
}

pub(crate) fn ticket_digest<V: Value>(ticket: &[V]) -> [V; 2] {
    hash("flock 2 ticket", ticket)
}

/// The log of a node, from each slot's enable bit and its child's log.
pub(crate) fn log<V: Value>(slots: [(V, [V; 2]); 4]) -> [V; 2] {
    hash(
        "flock 2 log",
        slots.map(|(enable, log)| [enable, enable * log[0], enable * log[1]]).as_flattened(),
    )
}

/// The claim on each matrix that a `state` carries.
pub(crate) fn carried<V: Value>(sizes: &[Size], state: &[V]) -> Vec<Claim<V>> {
    let mut rest = &state[2..];
    let take = |&size: &Size| {
        Claim::carried(size, rest.split_off(..size.carried_words()).expect("a whole state"))
    };
    sizes.iter().map(take).collect()
}

impl Node<'_> {
    pub(crate) fn run<H: Hints>(&self, hints: &RefCell<H>) -> Result<Outcome<H::Value>, Rejection> {
        let (mut children, mut tickets) = (Vec::new(), Vec::new());
        for (index, is_leaf) in IS_LEAF.into_iter().enumerate() {
            let enable = hints.borrow_mut().hint(Ask::Enable(index))[0];
            hints.borrow_mut().require(enable, enable + Value::one(), "enable bit");
            children.push(if is_leaf {
                self.leaf(hints, enable, &mut tickets)?
            } else {
                self.node(hints, enable)?
            });
        }

        // A child's transcript has all of its claims but the values that were hinted.
        let mut merges = Slot { hints, chain: chain(b"flock 2 merge"), enable: Value::one() };
        merges.ask(Ask::StartMerges);
        for Child { enable, transcript, claims, .. } in &children {
            merges.absorb_words(&[*enable, transcript[0], transcript[1]]);
            claims.iter().for_each(|(_, claim)| merges.absorb_words(&[claim.value]));
        }
        let mut state =
            log(std::array::from_fn(|slot| (children[slot].enable, children[slot].log))).to_vec();
        for (matrix, &size) in self.sizes.iter().enumerate() {
            let claims = children.iter().flat_map(|child| {
                let own = child.claims.iter().filter(|(of, _)| *of == matrix);
                own.map(|(_, claim)| (child.enable, claim.clone()))
            });
            state.extend(Merging::new(matrix, claims.collect()).run(
                self.child.opening.budget.bits(),
                size,
                &mut merges,
            )?);
        }
        Ok(Outcome { state, tickets })
    }

    fn leaf<H: Hints>(
        &self,
        hints: &RefCell<H>,
        enable: H::Value,
        tickets: &mut Vec<Vec<Vec<H::Value>>>,
    ) -> Result<Child<H::Value>, Rejection> {
        let mut slot = Slot { hints, chain: chain(&self.leaf.domain()), enable };
        let mut contents = Deferred::new(hints, (0, self.sizes), Some(&slot.receive_words(2)?));
        self.leaf.verify(&mut contents, &mut slot)?;
        let ticket = contents.ticket.unwrap_or_default();
        let (log, claims) =
            (ticket_digest(&ticket.concat()), contents.claims.into_iter().enumerate().collect());
        tickets.push(ticket);
        Ok(Child { enable, log, transcript: slot.finish(), claims })
    }

    fn node<H: Hints>(
        &self,
        hints: &RefCell<H>,
        enable: H::Value,
    ) -> Result<Child<H::Value>, Rejection> {
        let mut slot = Slot { hints, chain: chain(&self.child.domain), enable };
        let (state, first) = (slot.read_words(state_words(self.sizes))?, self.sizes.len() - 3);
        let mut contents = Deferred::new(hints, (first, self.sizes), None);
        let on_program = self.child.verify(state_digest(&state), &mut contents, &mut slot)?;
        let own = (first..).zip(contents.claims.into_iter().chain([on_program]));
        let claims = own.chain(carried(self.sizes, &state).into_iter().enumerate()).collect();
        Ok(Child { enable, log: [state[0], state[1]], transcript: slot.finish(), claims })
    }
}
