//! The program of a node, written once over [`Hints`].
//!
//! It has four *slots*: a node, two leaves and a node. Each may be empty. It verifies each child, joins
//! their stretches of leaves, merges all their claims on each matrix, and ends with its own
//! [state](crate::state).

use std::cell::RefCell;

use flock_r1cs::System;
use flock_transcript::{Machine, Rejection, Value};

use crate::Shape;
use crate::claim::Claim;
use crate::hints::{Ask, Hints, Slot, chain};
use crate::matrix::Size;
use crate::merge::Merging;
use crate::protocol::LeafProtocol;
use crate::rows::NodeProtocol;
use crate::state::{self, Stretch, from_bits};
use crate::ticket::{self, Deferred, Rules};

/// Whether each slot is for a leaf.
pub(crate) const IS_LEAF: [bool; 4] = [false, true, true, false];

/// All that the program depends on.
pub(crate) struct Node<'a> {
    pub(crate) shape: &'a Shape<'a>,
    pub(crate) leaf: LeafProtocol<'a>,
    pub(crate) child: &'a NodeProtocol,
    /// The matrices: each part of a leaf, both parts of a node, and the program.
    pub(crate) sizes: &'a [Size],
}

/// What one slot leaves to the rest of the program.
struct Child<V> {
    enable: V,
    stretch: Stretch<V>,
    /// The low bits of its height. A leaf has none.
    height: Vec<V>,
    transcript: [V; 2],
    /// Each claim, with its matrix.
    claims: Vec<(usize, Claim<V>)>,
}

pub(crate) fn state_words(shape: &Shape, sizes: &[Size]) -> usize {
    let claims = sizes.iter().map(|size| size.carried_words()).sum::<usize>();
    Stretch::<flock_field::F128>::len(shape.link_len()) + 1 + claims
}

/// The claim on each matrix that a `state` carries.
pub(crate) fn carried<V: Value>(sizes: &[Size], state: &[V]) -> Vec<Claim<V>> {
    let mut rest = &state[state.len() - sizes.iter().map(|s| s.carried_words()).sum::<usize>()..];
    let take = |&size: &Size| {
        Claim::carried(size, rest.split_off(..size.carried_words()).expect("a whole state"))
    };
    sizes.iter().map(take).collect()
}

/// The bits of a `word`, which must be below 2^64.
fn integer<H: Hints>(slot: &mut Slot<H>, word: H::Value, check: &'static str) -> Vec<H::Value> {
    let bits = word.split(0..64);
    slot.require(Value::one(), word + from_bits(bits.iter().copied()), check);
    bits
}

impl Node<'_> {
    /// Returns the node's state.
    pub(crate) fn run<H: Hints>(&self, hints: &RefCell<H>) -> Result<Vec<H::Value>, Rejection> {
        let mut children = Vec::new();
        for (index, is_leaf) in IS_LEAF.into_iter().enumerate() {
            let enable = hints.borrow_mut().hint(Ask::Enable(index))[0];
            hints.borrow_mut().require(enable, enable + Value::one(), "enable bit");
            children.push(if is_leaf {
                self.leaf(hints, enable)
            } else {
                self.node(hints, enable)
            }?);
        }
        let stretches = children.iter().map(|child| (child.enable, child.stretch.clone()));
        let require = |enable, value, check| hints.borrow_mut().require(enable, value, check);
        let mut state = Stretch::join(self.shape.link_len(), stretches, require).words();
        let higher = children[0].height.iter().zip(&children[3].height);
        let higher = higher.map(|(&left, &right)| left.between(right, Value::one()));
        state.push(from_bits(std::iter::once(Value::one()).chain(higher)));

        // A child's transcript has all of its claims but the values that were hinted.
        let mut merges = Slot { hints, chain: chain(b"flock 2 merge"), enable: Value::one() };
        merges.ask(Ask::StartMerges);
        for Child { enable, transcript, claims, .. } in &children {
            merges.absorb_words(&[*enable, transcript[0], transcript[1]]);
            claims.iter().for_each(|(_, claim)| merges.absorb_words(&[claim.value]));
        }
        let bits = self.child.opening.budget.bits();
        for (matrix, &size) in self.sizes.iter().enumerate() {
            let claims = children.iter().flat_map(|child| {
                let own = child.claims.iter().filter(|(of, _)| *of == matrix);
                own.map(|(_, claim)| (child.enable, claim.clone()))
            });
            state.extend(Merging::new(matrix, claims.collect()).run(bits, size, &mut merges)?);
        }
        Ok(state)
    }

    fn leaf<H: Hints>(
        &self,
        hints: &RefCell<H>,
        enable: H::Value,
    ) -> Result<Child<H::Value>, Rejection> {
        let (shape, link, one) = (self.shape, self.shape.link_len(), H::Value::one());
        let mut slot = Slot { hints, chain: chain(&self.leaf.domain()), enable };
        let head = slot.read_words(1 + 2 * link + 2 + ticket::value_count(shape))?;
        let (record, rest) = head.split_at(1 + 2 * link);
        let (listed, (start, end), values) = (record[0], record[1..].split_at(link), &rest[2..]);
        let bound = [record, &shape.pattern_digest.map(Into::into)].concat();
        slot.absorb_words(&System::extend_digest([rest[0], rest[1]], &bound));

        let is_regular = listed + one;
        slot.require(if shape.pattern.is_some() { listed } else { one }, is_regular, "listed bit");
        if shape.pattern.is_some() {
            // Adding one flips each bit up to the lowest zero.
            let bits = integer(&mut slot, start[0], "leaf's number");
            let flips =
                bits.iter().scan(one, |carry, &bit| Some(*carry * bit).inspect(|c| *carry = *c));
            let next = start[0] + from_bits(std::iter::once(one).chain(flips));
            slot.require(is_regular, next + end[0], "next number");
            values.iter().for_each(|&value| slot.require(is_regular, value, "regular leaf's hint"));
        }

        let rules = Rules {
            shape,
            glue_variables: self.leaf.reduction().glue_variables(),
            is_regular: if shape.pattern.is_some() { is_regular } else { Value::zero() },
            links: [start, end],
            values,
            pattern: None,
            points: Vec::new(),
        };
        let mut contents =
            Deferred { hints, matrices: (0, self.sizes), rules: Some(rules), claims: Vec::new() };
        self.leaf.verify(&mut contents, &mut slot)?;
        let log = ticket::digest(&head, &contents.rules.expect("a leaf's rules").points);
        Ok(Child {
            enable,
            stretch: Stretch { start: start.into(), end: end.into(), any: listed, log },
            height: Vec::new(),
            transcript: slot.finish(),
            claims: contents.claims.into_iter().enumerate().collect(),
        })
    }

    fn node<H: Hints>(
        &self,
        hints: &RefCell<H>,
        enable: H::Value,
    ) -> Result<Child<H::Value>, Rejection> {
        let (link, first) = (self.shape.link_len(), self.sizes.len() - 3);
        let mut slot = Slot { hints, chain: chain(&self.child.domain), enable };
        let state = slot.read_words(state_words(self.shape, self.sizes))?;
        let height = integer(&mut slot, enable * state[Stretch::<H::Value>::len(link)], "height");

        let mut contents =
            Deferred { hints, matrices: (first, self.sizes), rules: None, claims: Vec::new() };
        let on_program = self.child.verify(state::digest(&state), &mut contents, &mut slot)?;
        let own = (first..).zip(contents.claims.into_iter().chain([on_program]));
        let claims = own.chain(carried(self.sizes, &state).into_iter().enumerate()).collect();
        let stretch = Stretch::read(link, &state);
        Ok(Child { enable, stretch, height, transcript: slot.finish(), claims })
    }
}
