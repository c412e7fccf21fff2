//! Ethereum's draft leanXMSS under Keccak-256: two layers of height 16, little-endian throughout.
//!
//! There is no checksum. The signer finds a digest whose digits have a fixed sum.

use super::WRONG_ROOT;
use crate::parts::{Family, Hash, Parent, Place, Step, Style};
use crate::wiring::{Bits, Draft, Public, Routine};

pub(super) const FAMILY: Family = Family { style: Style::Lean, hash: Hash::Keccak256, n: N };
pub(crate) const MESSAGE_BYTES: usize = 32;
pub(crate) const NO_CODEWORD: &str = "the digest's digits are not a codeword";

const N: usize = 16;
const HEIGHT: usize = 16;
const CHAINS: usize = 58;
const SUM: usize = 106;

const CHAIN: usize = 1;
const CHAIN_ENDS: usize = 2;
const TREE: usize = 3;
const DIGEST: usize = 12;

pub(super) fn verify() -> Routine {
    let (mut draft, _) = Draft::new(N, 0);
    let (number, key) = (draft.number(), draft.public(0..2 * N, Public::Key));
    let (mut node, index) = (draft.public(0..MESSAGE_BYTES, Public::Text), draft.read(4));
    for layer in 0..2 {
        let leaf = index.above(HEIGHT * layer);
        let place = Place::new(&number, layer, [Bits::default(), leaf], &key.bytes(N..2 * N));
        let salted = Bits::concat([&node, &draft.read(N)]);
        let digest = at_leaf(&mut draft, &place, DIGEST, &salted);
        node = place.call(&mut draft, ("leanXMSS layer", (), N), root_of_layer, &digest);
    }
    draft.require_zero(&node.xor(&key.bytes(0..N)), WRONG_ROOT);
    draft.finish(&Bits::default())
}

fn root_of_layer((): (), draft: &mut Draft, place: &Place, digest: &Bits) -> Bits {
    let mut chains = FAMILY.chains(place, 2, 0);
    digest.digits(2).take(CHAINS).for_each(|digit| chains.walk(draft, digit));
    draft.require_zero(&digest.above(2 * CHAINS), NO_CODEWORD);
    draft.require_zero(&chains.sum.xor(&Bits::little(SUM, 2)), NO_CODEWORD);
    draft.allow_steps(3 * CHAINS - SUM);
    let leaf = at_leaf(draft, place, CHAIN_ENDS, &Bits::concat(&chains.ends));
    FAMILY.climb(draft, (place, 0), (leaf, place.leaf.clone()), HEIGHT).0
}

/// The address is `index + level·2^32 + layer·2^55 + kind·2^56 + position·2^61`.
fn tweak(
    draft: &mut Draft,
    place: &Place,
    kind: usize,
    [index, level, position]: [&Bits; 3],
    data: &Bits,
) -> Bits {
    let (level, layer) = (level.clone().widen(3).bits(0..23), place.layer.bits(0..1));
    let address =
        Bits::concat([index, &level, &layer, &Bits::little(kind, 1).bits(0..5), position]);
    FAMILY.hash.digest(draft, &[&place.key.bytes(0..N), &address.widen(N), data], N)
}

fn at_leaf(draft: &mut Draft, place: &Place, kind: usize, data: &Bits) -> Bits {
    tweak(draft, place, kind, [&place.leaf, &Bits::default(), &Bits::default()], data)
}

pub(crate) fn step(draft: &mut Draft, place: &Place, step: &Step) -> Bits {
    let data = Bits::concat([&step.value, &step.chain.swap_bytes().widen(N)]);
    tweak(draft, place, CHAIN, [&place.leaf, &Bits::default(), &step.position], &data)
}

pub(crate) fn node(draft: &mut Draft, place: &Place, parent: &Parent) -> Bits {
    tweak(
        draft,
        place,
        TREE,
        [&parent.index, &parent.levels[1], &Bits::default()],
        &parent.children,
    )
}
