//! Winternitz chains, which cost only the steps that their digits need.
//!
//! A chain with digit `d` sends `(label, d, start)` on the bus and receives `(label, last, end)`. A step
//! receives `(label, j, v)` and sends `(label, j + 1, H(label, j, v))`. Positions only rise, so a
//! balanced bus is a set of paths, each from a chain's start to a chain's end. No two chains have one
//! label, so each path ends at its own chain, after exactly `last − d` steps.

use std::sync::Arc;

use super::{Family, Place};
use crate::wiring::Input::{Is, Read, Walked};
use crate::wiring::{Bits, Draft, Link, Routine, Unit};

/// What one step hashes, beside its place.
pub(crate) struct Step {
    /// Two bytes, big-endian.
    pub(crate) chain: Bits,
    /// One byte.
    pub(crate) position: Bits,
    pub(crate) value: Bits,
}

/// The chains of one one-time signature, so far.
pub(crate) struct Chains {
    family: Family,
    place: Bits,
    /// The position at which each ends.
    last: Bits,
    next: Bits,
    /// The sum of the digits, in two bytes.
    pub(crate) sum: Bits,
    pub(crate) ends: Vec<Bits>,
}

impl Chains {
    /// Reads the next chain's start from the signature, and walks from `digit` to its end.
    pub(crate) fn walk(&mut self, draft: &mut Draft, digit: Bits) {
        let (link, n) = (Link { n: self.family.n }, self.family.n);
        let (family, digit, enable) = (self.family.code(), digit.widen(1), Bits::constant(&[1]));
        let label = [Is(&self.place), Is(&self.next), Is(&family)];
        let rest = [Is(&self.last), Walked(n), Is(&digit), Read(n), Is(&self.sum), Is(&enable)];
        let chain = draft.walk(link, &self.family.step(), &[&label[..], &rest].concat());
        (self.next, self.sum) = (chain.output(Link::NEXT_CHAIN), chain.output(Link::NEXT_SUM));
        self.ends.push(chain.input(link.received()));
    }
}

impl Family {
    /// The routine of one step.
    pub(crate) fn step(self) -> Arc<Routine> {
        Routine::shared("step", self, || {
            let link = Link { n: self.n };
            let (mut draft, frame) = Draft::around(Unit::Link(link), self.n);
            let [place, chain, position, value] =
                [link.place(), link.chain(), link.from(), link.received()].map(|f| frame.input(f));
            let step = Step { chain, position, value };
            let (next, sent) = (
                frame.output(Link::NEXT_POSITION),
                self.hash_step(&mut draft, &Place::unpack(&place), &step),
            );
            draft.answer(link.family(), &self.code());
            draft.answer(link.to(), &next.bytes(0..1));
            draft.answer(link.sent(), &sent);
            draft.require_zero(&next.bytes(1..2), "a chain passes its end");
            draft.finish(&Bits::default())
        })
    }

    /// Starts the chains at `place`, for digits of `width` bits whose sum starts at `sum`.
    pub(crate) fn chains(self, place: &Place, width: usize, sum: u16) -> Chains {
        Chains {
            family: self,
            place: place.pack(Link { n: self.n }.place().len()),
            last: Bits::little((1 << width) - 1, 1),
            next: Bits::zeros(2),
            sum: Bits::constant(&sum.to_le_bytes()),
            ends: Vec::new(),
        }
    }

    /// The greatest checksum of digits of `width` bits, and how many digits that has.
    fn checksum(self, width: usize) -> (usize, usize) {
        let most = 8 * self.n / width * ((1 << width) - 1);
        (most, most.ilog2() as usize / width + 1)
    }

    /// The chains of a one-time signature with a checksum.
    pub(crate) fn chain_count(self, width: usize) -> usize {
        8 * self.n / width + self.checksum(width).1
    }

    /// The ends of the chains that sign `digest`: for its digits from the top, and then its checksum's.
    pub(crate) fn winternitz(
        self,
        draft: &mut Draft,
        place: &Place,
        digest: &Bits,
        width: usize,
    ) -> Vec<Bits> {
        // The checksum is `most − Σ digits`, which is the complement of `!most + Σ digits`.
        let (most, digits) = self.checksum(width);
        let mut chains = self.chains(place, width, !(most as u16));
        digest.digits_from_top(width).into_iter().for_each(|digit| chains.walk(draft, digit));
        let checksum = chains.sum.xor(&Bits::constant(&[0xff; 2])).bits(0..digits * width);
        checksum.digits(width).rev().for_each(|digit| chains.walk(draft, digit));
        // The digest's chains take as many steps as the checksum says.
        let last = (1 << width) - 1;
        let steps =
            |sum: usize| sum + (0..digits).map(|i| !sum >> (width * i) & last).sum::<usize>();
        draft.allow_steps((0..=most).map(steps).fold(0, usize::max));
        chains.ends
    }
}
