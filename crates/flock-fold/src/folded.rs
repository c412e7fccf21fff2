//! A node, with all that its verifier needs beside the leaves' systems.

use flock_field::F128;
use flock_transcript::{Rejection, Value, ensure};

use crate::Folding;
use crate::node::{self, IS_LEAF};

/// The most levels of nodes in a tree.
pub(crate) const MAX_DEPTH: usize = 64;

/// The proof that some leaves verify. It grows by one ticket for each.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Folded {
    pub(crate) state: Vec<F128>,
    pub(crate) proof: Vec<F128>,
    /// For each node, parents first and then left to right: bit `i` says that slot `i` has a child.
    pub(crate) slots: Vec<u8>,
    /// The words of each leaf's ticket, in order.
    pub(crate) tickets: Vec<F128>,
}

impl Folded {
    /// The tree's nodes after their number, and then the state, the tickets and the proof.
    pub fn to_bytes(&self) -> Vec<u8> {
        let words = [&self.state, &self.tickets, &self.proof].into_iter().flatten();
        let words = words.flat_map(|word| word.bits().to_le_bytes());
        (self.slots.len() as u64)
            .to_le_bytes()
            .into_iter()
            .chain(self.slots.iter().copied())
            .chain(words)
            .collect()
    }
}

impl Folding<'_> {
    /// Reads untrusted [bytes](Folded::to_bytes), in memory proportional to their length.
    pub fn read(&self, bytes: &[u8]) -> Result<Folded, Rejection> {
        let (nodes, rest) = bytes.split_first_chunk().ok_or(Rejection::Truncated)?;
        let nodes = usize::try_from(u64::from_le_bytes(*nodes)).unwrap_or(usize::MAX);
        let (slots, rest) = rest.split_at_checked(nodes).ok_or(Rejection::Truncated)?;
        let (mut words, spare) = rest.as_chunks();
        let mut take = |len: usize| {
            let words = words.split_off(..len).ok_or(Rejection::Truncated)?;
            Ok(words.iter().map(|&word| F128::new(u128::from_le_bytes(word))).collect::<Vec<_>>())
        };
        let leaves: usize = slots
            .iter()
            .map(|&mask| (0..4).filter(|&slot| IS_LEAF[slot] && mask >> slot & 1 == 1).count())
            .sum();
        let (state, tickets) = (
            take(node::state_words(&self.sizes))?,
            take(leaves.saturating_mul(self.ticket_words()))?,
        );
        let proof = take(rest.len() / 16 - state.len() - tickets.len())?;
        if spare.is_empty() {
            Ok(Folded { state, proof, slots: slots.into(), tickets })
        } else {
            Err(Rejection::Trailing)
        }
    }

    pub(crate) fn ticket_words(&self) -> usize {
        self.ticket.iter().sum()
    }

    /// Checks that the state of `folded` has the log of its tree and tickets, which is no deeper than `depth`.
    pub(crate) fn check_log(&self, folded: &Folded, depth: usize) -> Result<(), Rejection> {
        let (mut slots, mut tickets) = (&folded.slots[..], &folded.tickets[..]);
        let log = self
            .log(&mut slots, &mut tickets, depth)
            .filter(|_| slots.is_empty() && tickets.is_empty());
        ensure(folded.state.len() == node::state_words(&self.sizes), "state's length")?;
        ensure(log.is_some_and(|log| log == folded.state[..2]), "log")
    }

    fn log(&self, slots: &mut &[u8], tickets: &mut &[F128], depth: usize) -> Option<[F128; 2]> {
        let (depth, mask) = (
            depth.checked_sub(1)?,
            slots.split_off_first().filter(|mask| (1..16).contains(*mask))?,
        );
        let mut children = [(F128::ZERO, [F128::ZERO; 2]); 4];
        for slot in (0..4).filter(|slot| mask >> slot & 1 == 1) {
            let log = if IS_LEAF[slot] {
                node::ticket_digest(tickets.split_off(..self.ticket_words())?)
            } else {
                self.log(slots, tickets, depth)?
            };
            children[slot] = (F128::one(), log);
        }
        Some(node::log(children))
    }
}
