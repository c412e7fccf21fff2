//! SLH-DSA.

use crate::tree::{Hash, be, bits, climb, walk, winternitz};
use crate::{Signed, Signer};

struct Hashes {
    is_sha2: bool,
    seed: Vec<u8>,
}

/// A layer, a tree and a leaf.
type Place = [u64; 3];

impl Hashes {
    fn tweak(
        &self,
        [layer, tree, leaf]: Place,
        [kind, first, second]: [u64; 3],
        data: &[u8],
    ) -> Vec<u8> {
        let (n, seed) = (self.seed.len(), &self.seed[..]);
        let words =
            [if kind == 2 { 0 } else { leaf }, first, second].map(|word| be(word, 4)).concat();
        if !self.is_sha2 {
            return Hash::Shake256
                .of(&[seed, &be(layer, 4), &be(tree, 12), &be(kind, 4), &words, data], n);
        }
        let (hash, block) =
            if n > 16 && data.len() > n { (Hash::Sha512, 128) } else { (Hash::Sha256, 64) };
        hash.of(
            &[seed, &be(0, block - n), &be(layer, 1), &be(tree, 8), &be(kind, 1), &words, data],
            n,
        )
    }

    fn walk(&self, place: Place, values: &[u8], from: &[u64], to: &[u64]) -> Vec<u8> {
        walk(values, from, to, &|chain, j, value| self.tweak(place, [0, chain, j], value))
    }

    /// The root from the chains' values at `digits`, which a path follows in `bytes`.
    fn root(&self, place: Place, digits: &[u64], bytes: &[u8]) -> Vec<u8> {
        let (starts, path) = bytes.split_at(self.seed.len() * digits.len());
        let leaf = self.tweak(
            place,
            [1, 0, 0],
            &self.walk(place, starts, digits, &vec![15; digits.len()]),
        );
        climb(leaf, place[2], path, &|level, i, pair| self.tweak(place, [2, level, i], pair))
    }

    fn digest(&self, randomizer: &[u8], root: &[u8], text: &[u8]) -> Vec<u8> {
        let all = [randomizer, &self.seed, root, text];
        let (hash, len) = match (self.is_sha2, self.seed.len()) {
            (false, _) => return Hash::Shake256.of(&all, 64),
            (true, 16) => (Hash::Sha256, 32),
            (true, _) => (Hash::Sha512, 64),
        };
        let inner = hash.of(&all, len);
        (0..2).flat_map(|i| hash.of(&[randomizer, &self.seed, &inner, &be(i, 4)], len)).collect()
    }
}

impl Signer {
    /// Pure SLH-DSA in the set with this `name`, such as `slh-dsa-sha2-128s`.
    pub fn slh_dsa(&mut self, name: &str, message: &[u8], context: &[u8]) -> Signed {
        let (n, total, count, a, k): (usize, usize, usize, usize, usize) =
            match &name[name.len() - 4..] {
                "128s" => (16, 63, 7, 12, 14),
                "128f" => (16, 66, 22, 6, 33),
                "192s" => (24, 63, 7, 14, 17),
                "192f" => (24, 66, 22, 8, 33),
                "256s" => (32, 64, 8, 14, 22),
                "256f" => (32, 68, 17, 9, 35),
                other => panic!("no set is called {other}"),
            };
        let (hashes, height) =
            (Hashes { is_sha2: name.contains("sha2"), seed: self.bytes(n) }, total / count);
        let (zeros, fors) = (vec![0; 2 * n + 3], self.bytes(n * k * (1 + a)));
        let bytes = Vec::from_iter((0..count).map(|_| self.bytes(n * (zeros.len() + height))));
        let (top, lower) = bytes.split_last().expect("a layer");
        let top_place = [count as u64 - 1, 0, self.rng.u64(..1 << height)];
        let root = hashes.root(top_place, &zeros, top);

        // Only the top layer's real leaf can sign, so try randomizers until one picks it.
        let pure = [&[0, context.len() as u8], context, message].concat();
        let tree_end = 8 * ((k * a).div_ceil(8) + (total - height).div_ceil(8));
        let (randomizer, digest, tree) = loop {
            let randomizer = self.bytes(n);
            let digest = hashes.digest(&randomizer, &root, self.text.as_ref().unwrap_or(&pure));
            let tree = bits(&digest, tree_end - (total - height), total - height);
            if tree >> (total - 2 * height) == top_place[2] {
                break (randomizer, digest, tree);
            }
        };
        let mut place =
            [0, tree, bits(&digest, tree_end + height.next_multiple_of(8) - height, height)];
        let fors_root = |(i, bytes): (usize, &[u8])| {
            let index = (i << a) as u64 + bits(&digest, i * a, a);
            let leaf = hashes.tweak(place, [3, 0, index], &bytes[..n]);
            climb(leaf, index, &bytes[n..], &|level, i, pair| {
                hashes.tweak(place, [3, level, i], pair)
            })
        };
        let roots = Vec::from_iter(fors.chunks(n * (1 + a)).enumerate().flat_map(fors_root));
        let mut node = hashes.tweak(place, [4, 0, 0], &roots);
        for bytes in lower {
            node = hashes.root(place, &winternitz(&node, 4), bytes);
            place = [place[0] + 1, place[1] >> height, place[1] % (1 << height)];
        }
        let (secrets, path) = top.split_at(n * zeros.len());
        let starts = hashes.walk(
            place,
            secrets,
            &zeros,
            &winternitz(self.top_input.as_ref().unwrap_or(&node), 4),
        );
        let signature = [randomizer, fors, lower.concat(), starts, path.to_vec()].concat();
        let signed = Signed::new(name, [hashes.seed, root].concat(), message, signature);
        Signed { context: context.into(), ..signed }
    }
}
