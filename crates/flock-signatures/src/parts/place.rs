//! Where in which signature a hash is.

use std::fmt::Debug;

use crate::wiring::Input::Is;
use crate::wiring::{Bits, Draft, Routine};

/// One one-time key, or one tree, of one signature. Every scheme's addresses are made of these fields.
#[derive(Clone)]
pub(crate) struct Place {
    /// Four bytes that tell the signature from the others of its segment. No hash takes them.
    pub(crate) number: Bits,
    /// One byte, which tells the signature's one-time keys apart.
    pub(crate) layer: Bits,
    /// Eight bytes.
    pub(crate) tree: Bits,
    /// Four bytes.
    pub(crate) leaf: Bits,
    /// What keys the hashes: an identifier, a seed, or the state after one.
    pub(crate) key: Bits,
}

impl Place {
    /// The place that the little-endian `tree` and `leaf` give in one layer.
    pub(crate) fn new(number: &Bits, layer: usize, [tree, leaf]: [Bits; 2], key: &Bits) -> Self {
        let (layer, tree, leaf) = (Bits::little(layer, 1), tree.widen(8), leaf.widen(4));
        Self { number: number.clone(), layer, tree, leaf, key: key.clone() }
    }

    fn fields(&self) -> [&Bits; 5] {
        [&self.number, &self.layer, &self.tree, &self.leaf, &self.key]
    }

    pub(crate) fn pack(&self, len: usize) -> Bits {
        Bits::concat(self.fields()).widen(len)
    }

    /// The inverse of [`pack`](Self::pack), but that the key keeps the zeros after it.
    pub(crate) fn unpack(bits: &Bits) -> Self {
        let [number, layer, tree, leaf, key] =
            [0..4, 4..5, 5..13, 13..17, 17..bits.len()].map(|bytes| bits.bytes(bytes));
        Self { number, layer, tree, leaf, key }
    }

    /// The same place with its numbers big-endian. They are held, so each byte takes a rule only once.
    pub(crate) fn big_endian(&self, draft: &mut Draft) -> Self {
        let both = draft.hold(&Bits::concat([&self.tree.swap_bytes(), &self.leaf.swap_bytes()]));
        Self { tree: both.bytes(0..8), leaf: both.bytes(8..12), ..self.clone() }
    }

    /// The tree that the leaf is in.
    pub(crate) fn without_leaf(&self) -> Self {
        Self { leaf: Bits::zeros(4), ..self.clone() }
    }

    /// Calls `body` on this place and `value`, as a routine with this `name` on values of `n` bytes.
    /// All calls for one parameter `set` share their rules.
    pub(crate) fn call<S: Copy + Debug>(
        &self,
        draft: &mut Draft,
        (name, set, n): (&'static str, S, usize),
        body: fn(S, &mut Draft, &Self, &Bits) -> Bits,
        value: &Bits,
    ) -> Bits {
        let routine = Routine::shared(name, set, || {
            let len = self.fields().into_iter().map(Bits::len).sum();
            let (mut draft, all) = Draft::new(n, len + value.len());
            let result =
                body(set, &mut draft, &Self::unpack(&all.bytes(0..len)), &all.above(8 * len));
            draft.finish(&result)
        });
        let arguments = Vec::from_iter(self.fields().into_iter().chain([value]).map(Is));
        draft.call(&routine, &arguments).result()
    }
}
