//! Hash functions, as instances of a compression function or a permutation.

use flock_gadgets::{sha256, sha512};
use flock_r1cs::{Instances, Port, Rule};

use crate::wiring::Input::Is;
use crate::wiring::{Bits, Draft, Instance, Public, Unit};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Hash {
    Sha256,
    Sha512,
    Shake128,
    Shake256,
    Keccak256,
}

impl Hash {
    pub(crate) fn unit(self) -> Unit {
        match self {
            Self::Sha256 => Unit::Sha256,
            Self::Sha512 => Unit::Sha512,
            _ => Unit::Keccak,
        }
    }

    pub(crate) fn is_sponge(self) -> bool {
        self.unit() == Unit::Keccak
    }

    /// The bytes of a state.
    pub(crate) fn state(self) -> usize {
        self.unit().ports().1
    }

    /// The bytes of a block.
    pub(crate) fn block(self) -> usize {
        match self {
            Self::Sha256 => 64,
            Self::Sha512 => 128,
            Self::Shake128 => 168,
            Self::Shake256 | Self::Keccak256 => 136,
        }
    }

    /// The bytes that fill the last block of `len` bytes.
    pub(crate) fn rest_of_block(self, len: usize) -> usize {
        len.next_multiple_of(self.block()) - len
    }

    /// The blocks of a message of `len` bytes.
    pub(crate) fn blocks(self, len: usize) -> usize {
        (len + if self.is_sponge() { 0 } else { self.block() / 8 }) / self.block() + 1
    }

    /// What follows a message of `len` bytes.
    pub(crate) fn padding(self, len: usize) -> Vec<u8> {
        let first = match self {
            Self::Sha256 => return sha256::padding(len as u64),
            Self::Sha512 => return sha512::padding(len as u64),
            Self::Shake128 | Self::Shake256 => 0x1f,
            Self::Keccak256 => 0x01,
        };
        let mut padding = vec![0; self.block() - len % self.block()];
        padding[0] = first;
        *padding.last_mut().expect("a byte") |= 0x80;
        padding
    }

    /// The first `len` bytes of the hash of `data`.
    pub(crate) fn digest(self, draft: &mut Draft, data: &[&Bits], len: usize) -> Bits {
        self.finish(draft, self.first_state(), 0, data).output(0..len)
    }

    /// The state after one `block`.
    pub(crate) fn midstate(self, draft: &mut Draft, block: &Bits) -> Bits {
        self.absorb(draft, self.first_state(), block).output(0..self.state())
    }

    /// Like [`digest`](Self::digest), of a midstate's block and then `data`.
    pub(crate) fn resume(
        self,
        draft: &mut Draft,
        midstate: &Bits,
        data: &[&Bits],
        len: usize,
    ) -> Bits {
        self.finish(draft, midstate.bytes(0..self.state()), self.block(), data).output(0..len)
    }

    /// Like [`digest`](Self::digest), of `prefix` and then the public text, of any length.
    pub(crate) fn digest_text(self, draft: &mut Draft, prefix: &[&Bits], len: usize) -> Bits {
        let prefix = Bits::concat(prefix.iter().copied());
        let lead = draft.public(0..self.rest_of_block(prefix.len()), Public::Text);
        let state = self.absorb(draft, self.first_state(), &Bits::concat([&prefix, &lead]));
        // Only a list can name each message's last block, so it is named just once.
        let last = draft.tail(self, prefix.len(), &state);
        draft.hold(&last.output(0..len))
    }

    fn first_state(self) -> Bits {
        match self {
            Self::Sha256 => Bits::constant(&sha256::IV),
            Self::Sha512 => Bits::constant(&sha512::IV),
            _ => Bits::zeros(self.state()),
        }
    }

    fn finish(self, draft: &mut Draft, state: Bits, done: usize, data: &[&Bits]) -> Instance {
        let len: usize = data.iter().map(|bits| bits.len()).sum();
        let padding = Bits::constant(&self.padding(done + len));
        self.absorb(draft, state, &Bits::concat(data.iter().copied().chain([&padding])))
    }

    /// Takes in whole `blocks`, and returns the last one's instance.
    fn absorb(self, draft: &mut Draft, mut state: Bits, blocks: &Bits) -> Instance {
        let mut last = None;
        for block in blocks.digits(8 * self.block()) {
            let instance = match self.is_sponge() {
                true => draft.instance(self.unit(), &[Is(&state.xor(&block.widen(self.state())))]),
                false => draft.instance(self.unit(), &[Is(&state), Is(&block)]),
            };
            state = last.insert(instance).output(0..self.state());
        }
        last.expect("a block")
    }

    /// The inputs of the instance that takes a known `block` into `state`.
    pub(crate) fn record(self, state: &[u8], block: &[u8]) -> Vec<u8> {
        if !self.is_sponge() {
            return [state, block].concat();
        }
        state.iter().zip(block.iter().chain(std::iter::repeat(&0))).map(|(a, b)| a ^ b).collect()
    }

    /// The same as rules: the instances of `part` from `first` on take `blocks` into the states that
    /// the instances `before` leave.
    pub(crate) fn rules<'a>(
        self,
        part: usize,
        before: Vec<u64>,
        first: u64,
        blocks: impl Iterator<Item = &'a [u8]>,
    ) -> Vec<Rule> {
        let rows = before.len() as u64;
        let inputs = |start: usize, len: usize| {
            Rule::new(8 * len, rows).term_in(part, Port::Input(8 * start), Instances::run(first))
        };
        let carried = |start: usize, len: usize| {
            inputs(start, len).term_in(
                part,
                Port::Output(8 * start),
                Instances::List(before.clone()),
            )
        };
        let (state, block, text) = (self.state(), self.block(), Vec::from_iter(blocks).concat());
        match self.is_sponge() {
            true => vec![carried(0, block).equals_each(text), carried(block, state - block)],
            false => vec![carried(0, state), inputs(state, block).equals_each(text)],
        }
    }
}
