//! LMS and HSS.

use crate::tree::{Hash, be, climb, walk, winternitz};
use crate::{Signed, Signer};

impl Signer {
    /// A bare tree with these LMS and LM-OTS `types`.
    pub fn lms(&mut self, types: (u64, u64), message: &[u8]) -> Signed {
        let (key, signature) = self.lms_tree(types, message, true);
        Signed::new("lms", key, message, signature)
    }

    /// A hierarchy with these types on its `levels`, from the top.
    pub fn hss(&mut self, levels: &[(u64, u64)], message: &[u8]) -> Signed {
        let (mut signed, mut rest) = (message.to_vec(), Vec::new());
        for (level, &types) in levels.iter().enumerate().rev() {
            let (key, signature) = self.lms_tree(types, &signed, level == 0);
            let child = if rest.is_empty() { &[] } else { &signed[..] };
            (rest, signed) = ([&signature, child, &rest].concat(), key);
        }
        let count = levels.len() as u64;
        Signed::new(
            "hss",
            [be(count, 4), signed].concat(),
            message,
            [be(count - 1, 4), rest].concat(),
        )
    }

    fn lms_tree(
        &mut self,
        (lms, ots): (u64, u64),
        message: &[u8],
        is_top: bool,
    ) -> (Vec<u8>, Vec<u8>) {
        let (height, width) = (5 + 5 * (lms as usize % 5), 1 << ((ots - 1) % 4));
        let hash = if lms < 15 { Hash::Sha256 } else { Hash::Shake256 };
        let n = if lms / 5 % 2 == 1 { 32 } else { 24 };
        let (id, randomizer, leaf) = (self.bytes(16), self.bytes(n), self.index(height));
        let hash = |number, tag, data: &[u8]| hash.of(&[&id, &be(number, 4), &be(tag, 2), data], n);

        let digest = hash(leaf, 0x8181, &[&randomizer, message].concat());
        let digits =
            winternitz(self.top_input.as_ref().filter(|_| is_top).unwrap_or(&digest), width);
        let (starts, path) = (self.bytes(n * digits.len()), self.bytes(n * height));
        let step = |chain, j, value: &[u8]| hash(leaf, chain, &[&be(j, 1), value].concat());
        let ends = walk(&starts, &digits, &vec![(1 << width) - 1; digits.len()], &step);
        let number = (1 << height) + leaf;
        let node = hash(number, 0x8282, &hash(leaf, 0x8080, &ends));
        let root = climb(node, number, &path, &|_, number, pair| hash(number, 0x8383, pair));
        let signature = [be(leaf, 4), be(ots, 4), randomizer, starts, be(lms, 4), path];
        ([be(lms, 4), be(ots, 4), id, root].concat(), signature.concat())
    }
}
