//! XMSS and XMSS^MT (RFC 8391), with the further parameter sets of SP 800-208.

use super::{LARGE_INDEX, WRONG_ROOT, word};
use crate::Invalid;
use crate::parts::Hash::{Sha256, Sha512, Shake128, Shake256};
use crate::parts::{Family, Hash, Parent, Place, Step, Style};
use crate::wiring::Input::Is;
use crate::wiring::{Bits, Draft, Public, Routine};

/// Type codes run through these, with every shape for each.
#[rustfmt::skip]
const FAMILIES: [(Hash, usize); 7] = [
    (Sha256, 32), (Sha512, 64), (Shake128, 32), (Shake256, 64),
    (Sha256, 24), (Shake256, 32), (Shake256, 24),
];
/// The height of all layers together, and their number.
const SHAPES: [(usize, usize); 3] = [(10, 1), (16, 1), (20, 1)];
const MT_SHAPES: [(usize, usize); 8] =
    [(20, 2), (20, 4), (40, 2), (40, 4), (40, 8), (60, 3), (60, 6), (60, 12)];

const CHAIN: u8 = 0;
const L_TREE: u8 = 1;
const TREE: u8 = 2;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Xmss {
    pub(super) family: Family,
    /// The height of one layer.
    height: usize,
    layers: usize,
}

impl Xmss {
    pub(super) fn new(key: &[u8], is_multi: bool) -> Result<Self, Invalid> {
        let (name, shapes) =
            if is_multi { ("XMSS^MT", &MT_SHAPES[..]) } else { ("XMSS", &SHAPES[..]) };
        let code = word("key", key, 0)?;
        let index = code.wrapping_sub(1) as usize;
        let &(hash, n) =
            FAMILIES.get(index / shapes.len()).ok_or(Invalid::TypeCode { name, code })?;
        let (total, layers) = shapes[index % shapes.len()];
        Ok(Self { family: Family { style: Style::Xmss, hash, n }, height: total / layers, layers })
    }

    /// The same with the highest trees.
    pub(super) fn tallest(self) -> Self {
        let shapes = SHAPES.iter().chain(&MT_SHAPES).filter(|&&(_, layers)| layers == self.layers);
        Self { height: shapes.map(|(total, layers)| total / layers).fold(0, usize::max), ..self }
    }

    pub(super) fn verify(self) -> Routine {
        let (Self { family, height, layers }, n) = (self, self.family.n);
        let (mut draft, _) = Draft::new(n, 0);
        let (number, key) = (draft.number(), draft.public(4..4 + 2 * n, Public::Key));
        let (root, mut key) = (key.bytes(0..n), key.bytes(n..2 * n));
        if has_midstate(family) {
            key = family.hash.midstate(&mut draft, &Bits::concat([&domain(family, 3), &key]));
        }
        let big_index = draft.read(if layers == 1 { 4 } else { (height * layers).div_ceil(8) });
        let index = draft.hold(&big_index.swap_bytes());
        draft.require_zero(&index.above(height * layers), LARGE_INDEX);
        let (randomizer, zeros) = (draft.read(n), Bits::zeros(n - index.len()));
        let prefix = [&domain(family, 2), &randomizer, &root, &zeros, &big_index];
        let mut node = family.hash.digest_text(&mut draft, &prefix, n);
        for layer in 0..layers {
            let (low, high) = (height * layer, height * (layer + 1));
            let place =
                Place::new(&number, layer, [index.above(high), index.bits(low..high)], &key);
            node =
                place.call(&mut draft, ("XMSS layer", (family, height), n), root_of_layer, &node);
        }
        draft.require_zero(&node.xor(&root), WRONG_ROOT);
        draft.finish(&Bits::default())
    }
}

fn root_of_layer(
    (family, height): (Family, usize),
    draft: &mut Draft,
    place: &Place,
    signed: &Bits,
) -> Bits {
    let (index, place) = (place.leaf.clone(), place.big_endian(draft));
    let (mut row, mut level) = (family.winternitz(draft, &place, signed, 4), 0);
    while row.len() > 1 {
        // The L-tree lifts an odd last node unchanged.
        let lift = |(i, nodes): (usize, &[Bits])| match nodes {
            [left, right] => {
                let at = [&Bits::little(level, 1), &Bits::little(2 * i, 4), left];
                family.parent(draft, (&place, L_TREE), at, Is(right)).result()
            }
            _ => nodes[0].clone(),
        };
        (row, level) = (row.chunks(2).enumerate().map(lift).collect(), level + 1);
    }
    family.climb(draft, (&place.without_leaf(), TREE), (row.remove(0), index), height).0
}

/// What each of the four functions starts with.
fn domain(family: Family, function: usize) -> Bits {
    Bits::big(function, if family.n == 24 { 4 } else { family.n })
}

/// Whether the PRF's domain and the seed fill a block. Then the state after it is the place's key.
fn has_midstate(family: Family) -> bool {
    domain(family, 3).len() + family.n == family.hash.block()
}

/// F of one value or H of two, under the key and the masks that the PRF gives for their address.
fn masked(
    family: Family,
    draft: &mut Draft,
    place: &Place,
    words: [&Bits; 3],
    data: &Bits,
) -> Bits {
    let (Family { hash, n, .. }, [kind, first, second]) = (family, words);
    let word = |bytes: &Bits| Bits::concat([&Bits::zeros(4 - bytes.len()), bytes]);
    let address =
        [&word(&place.layer), &place.tree, &word(kind), &place.leaf, &word(first), &word(second)];
    let mut prf = |which: usize| {
        let address = Bits::concat(address.into_iter().chain([&Bits::big(which, 4)]));
        match has_midstate(family) {
            true => hash.resume(draft, &place.key, &[&address], n),
            false => hash.digest(draft, &[&domain(family, 3), &place.key.bytes(0..n), &address], n),
        }
    };
    let key = prf(0);
    let masks = Vec::from_iter((1..=data.len() / n).map(prf));
    hash.digest(
        draft,
        &[&domain(family, masks.len() - 1), &key, &data.xor(&Bits::concat(&masks))],
        n,
    )
}

pub(crate) fn step(family: Family, draft: &mut Draft, place: &Place, step: &Step) -> Bits {
    masked(
        family,
        draft,
        place,
        [&Bits::constant(&[CHAIN]), &step.chain, &step.position],
        &step.value,
    )
}

/// The address has the children's level.
pub(crate) fn node(family: Family, draft: &mut Draft, place: &Place, parent: &Parent) -> Bits {
    masked(
        family,
        draft,
        place,
        [&parent.kind, &parent.levels[0], &parent.big_index],
        &parent.children,
    )
}
