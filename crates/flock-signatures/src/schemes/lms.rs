//! LMS and HSS (RFC 8554), in the parameter sets of SP 800-208.

use super::{LARGE_INDEX, WRONG_ROOT, word};
use crate::Invalid;
use crate::parts::{Family, Hash, Parent, Place, Step, Style};
use crate::wiring::{Bits, Draft, Public, Routine};

/// Type codes run through these, with five heights or four widths for each.
const FAMILIES: [(Hash, usize); 4] =
    [(Hash::Sha256, 32), (Hash::Sha256, 24), (Hash::Shake256, 32), (Hash::Shake256, 24)];
/// The pairs of a height and a width.
const TYPES: u64 = 20;
const MIXED: Invalid = Invalid::Rule("its types have different hashes, which SP 800-208 forbids");

/// The types of one tree.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Lms {
    pub(super) family: Family,
    /// Four times the height's place among the heights, plus the logarithm of a digit's width.
    types: u8,
}

impl Lms {
    /// Reads the two type codes from `at` on.
    fn new(what: &'static str, bytes: &[u8], at: usize) -> Result<Self, Invalid> {
        let index = |name, at, codes: std::ops::Range<u32>| match word(what, bytes, at)? {
            code if codes.contains(&code) => Ok((code - codes.start) as usize),
            code => Err(Invalid::TypeCode { name, code }),
        };
        let (tree, one_time) = (index("LMS", at, 5..25)?, index("LM-OTS", at + 4, 1..17)?);
        let (hash, n) = FAMILIES[tree / 5];
        let (family, types) = (Family { style: Style::Lms, hash, n }, tree % 5 * 4 + one_time % 4);
        if tree / 5 == one_time / 4 { Ok(Self { family, types: types as u8 }) } else { Err(MIXED) }
    }

    /// The LMS type and the LM-OTS type.
    fn codes(self) -> [usize; 2] {
        let before =
            FAMILIES.iter().take_while(|&&f| f != (self.family.hash, self.family.n)).count();
        [5 * before + 4 + self.height() / 5, 4 * before + 1 + usize::from(self.types % 4)]
    }

    fn height(self) -> usize {
        5 + 5 * usize::from(self.types / 4)
    }

    fn width(self) -> usize {
        1 << (self.types % 4)
    }

    /// The bytes of a signature before its LMS type, and in all.
    fn signature_bytes(self) -> (usize, usize) {
        let one_time = 8 + self.family.n * (1 + self.family.chain_count(self.width()));
        (one_time, one_time + 4 + self.family.n * self.height())
    }

    /// The root that the chains and the path lead to from `digest`.
    fn root(self, draft: &mut Draft, place: &Place, digest: &Bits) -> Bits {
        let (family, id, height) = (self.family, &place.key, self.height());
        let number = place.leaf.xor(&Bits::little(1 << height, 4));
        let place = place.big_endian(draft);
        let ends = Bits::concat(&family.winternitz(draft, &place, digest, self.width()));
        let key = hash(family, draft, [id, &place.leaf, &tag(0x80), &ends]);
        let leaf = hash(family, draft, [id, &number.swap_bytes(), &tag(0x82), &key]);
        draft.cursor += 4;
        let (root, number) = family.climb(draft, (&place, 0), (leaf, number), height);
        // The root is node 1 only if the leaf is below 2^height.
        draft.require_zero(&number.xor(&Bits::little(1, 4)), LARGE_INDEX);
        root
    }
}

fn tag(byte: u8) -> Bits {
    Bits::constant(&[byte; 2])
}

fn hash(family: Family, draft: &mut Draft, [key, number, tag, data]: [&Bits; 4]) -> Bits {
    family.hash.digest(draft, &[&key.bytes(0..16), number, tag, data], family.n)
}

pub(crate) fn step(family: Family, draft: &mut Draft, place: &Place, step: &Step) -> Bits {
    let data = Bits::concat([&step.position, &step.value]);
    hash(family, draft, [&place.key, &place.leaf, &step.chain, &data])
}

pub(crate) fn node(family: Family, draft: &mut Draft, place: &Place, parent: &Parent) -> Bits {
    hash(family, draft, [&place.key, &parent.big_index, &tag(0x83), &parent.children])
}

/// A hierarchy of trees, or one bare tree.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Hss {
    pub(super) top: Lms,
    levels: u32,
    /// The bytes of the level count, in a key and in a signature.
    header: usize,
}

impl Hss {
    pub(super) fn new(key: &[u8], has_levels: bool) -> Result<Self, Invalid> {
        let (levels, header) = if has_levels { (word("key", key, 0)?, 4) } else { (1, 0) };
        if !(1..=8).contains(&levels) {
            return Err(Invalid::Levels(levels));
        }
        Ok(Self { top: Lms::new("key", key, header)?, levels, header })
    }

    pub(super) fn key_bytes(self) -> usize {
        self.header + 24 + self.top.family.n
    }

    /// The same with the highest top tree.
    pub(super) fn tallest(self) -> Self {
        Self { top: Lms { types: TYPES as u8 - 4 + self.top.types % 4, ..self.top }, ..self }
    }

    pub(super) fn shapes(self) -> u64 {
        TYPES.pow(self.levels - 1)
    }

    /// The types of the lower levels, as the digits of one number. Checks every type code.
    pub(super) fn shape(self, signature: &[u8]) -> Result<u64, Invalid> {
        let expect = |at, value: usize, fault| match word("signature", signature, at)? as usize {
            found if found == value => Ok(()),
            _ => Err(Invalid::Rule(fault)),
        };
        if self.header > 0 {
            expect(0, self.levels as usize - 1, "the signature's level count is not the key's")?;
        }
        let (mut tree, mut at, mut shape) = (self.top, self.header, 0);
        for level in 0..self.levels {
            if level > 0 {
                tree = Lms::new("signature", signature, at)?;
                if tree.family != self.top.family {
                    return Err(MIXED);
                }
                shape += u64::from(tree.types) * TYPES.pow(level - 1);
                at += 24 + tree.family.n;
            }
            let ([lms, lm_ots], (one_time, len)) = (tree.codes(), tree.signature_bytes());
            expect(at + 4, lm_ots, "the signature's LM-OTS type is not the key's")?;
            expect(at + one_time, lms, "the signature's LMS type is not the key's")?;
            at += len;
        }
        Ok(shape)
    }

    /// Type codes are constants of the routine. Those that no hash takes are skipped, since a prover who
    /// knows the other bytes knows a signature with the right ones.
    pub(super) fn verify(self, mut shape: u64) -> Routine {
        let (mut tree, Family { hash, n, .. }) = (self.top, self.top.family);
        let (mut draft, _) = Draft::new(n, 0);
        let number = draft.number();
        let mut key = draft.public(self.header + 8..self.key_bytes(), Public::Key);
        draft.cursor = self.header;
        for level in 0..self.levels {
            let end = draft.cursor + tree.signature_bytes().1;
            let (id, root, leaf) = (key.bytes(0..16), key.above(128), draft.read(4));
            draft.cursor += 4;
            let prefix = Bits::concat([&id, &leaf, &tag(0x81), &draft.read(n)]);
            let (signer, chains) = (tree, draft.cursor);
            let (digest, next) = if level + 1 == self.levels {
                (hash.digest_text(&mut draft, &[&prefix], n), end)
            } else {
                // The message is the next level's key, which follows this level's signature.
                (tree.types, shape, draft.cursor) = ((shape % TYPES) as u8, shape / TYPES, end + 8);
                key = draft.read(16 + n);
                let [lms, lm_ots] = tree.codes().map(|code| Bits::big(code, 4));
                (hash.digest(&mut draft, &[&prefix, &lms, &lm_ots, &key], n), draft.cursor)
            };
            draft.cursor = chains;
            let place =
                Place::new(&number, level as usize, [Bits::default(), leaf.swap_bytes()], &id);
            let found = place.call(&mut draft, ("LMS tree", signer, n), Lms::root, &digest);
            draft.require_zero(&found.xor(&root), WRONG_ROOT);
            draft.cursor = next;
        }
        draft.finish(&Bits::default())
    }
}
