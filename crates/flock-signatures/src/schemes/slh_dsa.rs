//! SLH-DSA (FIPS 205).

use super::WRONG_ROOT;
use crate::SlhDsaSet;
use crate::parts::{Family, Hash, Parent, Place, Step, Style};
use crate::wiring::{Bits, Draft, Public, Routine};

/// FIPS 205's n, h', d, a and k, from 128s to 256f.
const SIZES: [[usize; 5]; 6] = [
    [16, 9, 7, 12, 14],
    [16, 3, 22, 6, 33],
    [24, 9, 7, 14, 17],
    [24, 3, 22, 8, 33],
    [32, 8, 8, 14, 22],
    [32, 4, 17, 9, 35],
];

const CHAIN: u8 = 0;
const CHAIN_ENDS: u8 = 1;
const TREE: u8 = 2;
const FORS_TREE: u8 = 3;
const FORS_ROOTS: u8 = 4;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct SlhDsa {
    pub(super) family: Family,
    /// The height of one layer.
    height: usize,
    layers: usize,
    fors_height: usize,
    fors_trees: usize,
}

impl SlhDsa {
    pub(super) fn new(set: SlhDsaSet) -> Self {
        let [n, height, layers, fors_height, fors_trees] = SIZES[set as usize % SIZES.len()];
        let hash = if (set as usize) < SIZES.len() { Hash::Sha256 } else { Hash::Shake256 };
        let family = Family { style: Style::SlhDsa, hash, n };
        Self { family, height, layers, fors_height, fors_trees }
    }

    pub(super) fn verify(self) -> Routine {
        let (Self { family, height, fors_height, .. }, n) = (self, self.family.n);
        let (mut draft, _) = Draft::new(n, 0);
        let (number, public) = (draft.number(), draft.public(0..2 * n, Public::Key));
        let (picks, index) = self.digest(&mut draft, &public);
        let key = keys(family, &mut draft, &public.bytes(0..n));
        let place = |layer: usize| {
            let (low, high) = (height * layer, height * (layer + 1));
            Place::new(&number, layer, [index.above(high), index.bits(low..high)], &key)
        };
        let (fors, mut roots) = (place(0).big_endian(&mut draft), Vec::new());
        for (tree, pick) in picks.iter().enumerate() {
            // Leaves are numbered on across the trees.
            let leaf = Bits::concat([pick, &Bits::little(tree, 1)]).widen(4);
            roots.push(fors.call(
                &mut draft,
                ("FORS tree", (family, fors_height), n),
                fors_root,
                &leaf,
            ));
        }
        let mut node = compress(family, &mut draft, &split(family, &fors)[1], FORS_ROOTS, &roots);
        for layer in 0..self.layers {
            let routine = ("SLH-DSA layer", (family, height), n);
            node = place(layer).call(&mut draft, routine, root_of_layer, &node);
        }
        draft.require_zero(&node.xor(&public.bytes(n..2 * n)), WRONG_ROOT);
        draft.finish(&Bits::default())
    }

    /// The leaf of each FORS tree, and the index in the hypertree.
    fn digest(self, draft: &mut Draft, key: &Bits) -> (Vec<Bits>, Bits) {
        let (hash, n) = (wide(self.family), self.family.n);
        let tree_bits = self.height * (self.layers - 1);
        let [picks, tree, leaf] = [self.fors_height * self.fors_trees, tree_bits, self.height]
            .map(|bits| bits.div_ceil(8));
        let (len, randomizer) = (picks + tree + leaf, draft.read(n));
        let digest = if hash.is_sponge() {
            hash.digest_text(draft, &[&randomizer, key], len)
        } else {
            let (inner, seed) =
                (hash.digest_text(draft, &[&randomizer, key], hash.state()), key.bytes(0..n));
            let mgf1 = |i| {
                hash.digest(draft, &[&randomizer, &seed, &inner, &Bits::big(i, 4)], hash.state())
            };
            Bits::concat(&Vec::from_iter((0..len.div_ceil(hash.state())).map(mgf1)))
        };
        let tree = digest.bytes(picks..picks + tree).swap_bytes().bits(0..tree_bits);
        let leaf = digest.bytes(len - leaf..len).swap_bytes().bits(0..self.height);
        let index = draft.hold(&Bits::concat([&leaf, &tree]).widen(9));
        let mut picks = digest.bytes(0..picks).digits_from_top(self.fors_height);
        picks.truncate(self.fors_trees);
        (picks, index.bits(0..self.height + tree_bits))
    }
}

fn fors_root(
    (family, height): (Family, usize),
    draft: &mut Draft,
    place: &Place,
    index: &Bits,
) -> Bits {
    let ([narrow, wide], secret) = (split(family, place), draft.read(family.n));
    let words = [&Bits::constant(&[FORS_TREE]), &Bits::default(), &index.swap_bytes()];
    let leaf = tweak(family, draft, &narrow, words, &secret);
    family.climb(draft, (&wide, FORS_TREE), (leaf, index.clone()), height).0
}

fn root_of_layer(
    (family, height): (Family, usize),
    draft: &mut Draft,
    place: &Place,
    signed: &Bits,
) -> Bits {
    let [narrow, wide] = split(family, &place.big_endian(draft));
    let ends = family.winternitz(draft, &narrow, signed, 4);
    let leaf = compress(family, draft, &wide, CHAIN_ENDS, &ends);
    family.climb(draft, (&wide.without_leaf(), TREE), (leaf, place.leaf.clone()), height).0
}

/// The hash of all but single values.
fn wide(family: Family) -> Hash {
    if family.hash == Hash::Sha256 && family.n > 16 { Hash::Sha512 } else { family.hash }
}

/// What keys the hashes: the seed, or the state after it in each hash that is used.
fn keys(family: Family, draft: &mut Draft, seed: &Bits) -> Bits {
    let mut midstate = |hash: Hash| hash.midstate(draft, &seed.clone().widen(hash.block()));
    match wide(family) {
        Hash::Sha256 => midstate(Hash::Sha256),
        Hash::Sha512 => Bits::concat(&[Hash::Sha256, Hash::Sha512].map(midstate)),
        _ => seed.clone(),
    }
}

/// The place with only the key for single values, and with only the key for more.
fn split(family: Family, place: &Place) -> [Place; 2] {
    let all = 0..place.key.len();
    let keys = if wide(family) == Hash::Sha512 { [0..32, 32..96] } else { [all.clone(), all] };
    keys.map(|bytes| Place { key: place.key.bytes(bytes), ..place.clone() })
}

/// F, H or T. Each call has a whole address of its own: the place, a type and the last two words.
fn tweak(family: Family, draft: &mut Draft, place: &Place, words: [&Bits; 3], data: &Bits) -> Bits {
    let ([kind, first, second], n) = (words, family.n);
    let word = |bytes: &Bits| Bits::concat([&Bits::zeros(4 - bytes.len()), bytes]);
    let rest = Bits::concat([&place.leaf, &word(first), &word(second), data]);
    let hash = if data.len() > n { wide(family) } else { family.hash };
    if hash.is_sponge() {
        let (seed, layer) = (place.key.bytes(0..n), word(&place.layer));
        hash.digest(draft, &[&seed, &layer, &Bits::zeros(4), &place.tree, &word(kind), &rest], n)
    } else {
        hash.resume(draft, &place.key, &[&place.layer, &place.tree, kind, &rest], n)
    }
}

fn compress(family: Family, draft: &mut Draft, place: &Place, kind: u8, values: &[Bits]) -> Bits {
    let words = [&Bits::constant(&[kind]), &Bits::default(), &Bits::default()];
    tweak(family, draft, place, words, &Bits::concat(values))
}

pub(crate) fn step(family: Family, draft: &mut Draft, place: &Place, step: &Step) -> Bits {
    tweak(
        family,
        draft,
        place,
        [&Bits::constant(&[CHAIN]), &step.chain, &step.position],
        &step.value,
    )
}

/// The address has the parent's level.
pub(crate) fn node(family: Family, draft: &mut Draft, place: &Place, parent: &Parent) -> Bits {
    tweak(
        family,
        draft,
        place,
        [&parent.kind, &parent.levels[1], &parent.big_index],
        &parent.children,
    )
}
