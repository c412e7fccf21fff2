//! XMSS and XMSS^MT.

use crate::tree::Hash::{self, Sha256, Sha512, Shake128, Shake256};
use crate::tree::{be, climb, walk, winternitz};
use crate::{Signed, Signer};

struct Layers {
    hash: Hash,
    seed: Vec<u8>,
    height: usize,
    index: u64,
}

impl Layers {
    fn keyed(&self, function: u64, key: &[u8], data: &[u8]) -> Vec<u8> {
        let n = self.seed.len();
        self.hash.of(&[&be(function, if n == 24 { 4 } else { n }), key, data], n)
    }

    fn leaf(&self, layer: usize) -> u64 {
        self.index >> (self.height * layer) & ((1 << self.height) - 1)
    }

    fn masked(&self, layer: usize, [kind, first, second]: [u64; 3], data: &[u8]) -> Vec<u8> {
        let (tree, leaf) = (self.index >> (self.height * (layer + 1)), self.leaf(layer));
        let words = [kind, if kind == 2 { 0 } else { leaf }, first, second].map(|word| be(word, 4));
        let address = [be(layer as u64, 4), be(tree, 8), words.concat()].concat();
        let prf = |which| self.keyed(3, &self.seed, &[&address[..], &be(which, 4)].concat());
        let masked = Vec::from_iter(data.iter().zip((1..).flat_map(prf)).map(|(a, b)| a ^ b));
        self.keyed((data.len() / self.seed.len()) as u64 - 1, &prf(0), &masked)
    }

    fn walk(&self, layer: usize, values: &[u8], from: &[u64], to: &[u64]) -> Vec<u8> {
        walk(values, from, to, &|chain, j, value| self.masked(layer, [0, chain, j], value))
    }

    /// The root from the chains' values at `digits`, which a path follows in `bytes`.
    fn root(&self, layer: usize, digits: &[u64], bytes: &[u8]) -> Vec<u8> {
        let n = self.seed.len();
        let (starts, path) = bytes.split_at(n * digits.len());
        let (mut row, mut level) = (self.walk(layer, starts, digits, &vec![15; digits.len()]), 0);
        while row.len() > n {
            let lift = |(pair, i): (&[u8], u64)| match pair.len() > n {
                true => self.masked(layer, [1, level, i], pair),
                false => pair.to_vec(),
            };
            (row, level) = (row.chunks(2 * n).zip(0..).flat_map(lift).collect(), level + 1);
        }
        climb(row, self.leaf(layer), path, &|z, i, pair| self.masked(layer, [2, z - 1, i], pair))
    }
}

impl Signer {
    /// XMSS with this type `code`.
    pub fn xmss(&mut self, code: u64, message: &[u8]) -> Signed {
        self.xmss_of("xmss", &[(10, 1), (16, 1), (20, 1)], code, message)
    }

    /// XMSS^MT with this type `code`.
    pub fn xmss_mt(&mut self, code: u64, message: &[u8]) -> Signed {
        let shapes = [(20, 2), (20, 4), (40, 2), (40, 4), (40, 8), (60, 3), (60, 6), (60, 12)];
        self.xmss_of("xmssmt", &shapes, code, message)
    }

    fn xmss_of(
        &mut self,
        name: &str,
        shapes: &[(usize, usize)],
        code: u64,
        message: &[u8],
    ) -> Signed {
        let (family, shape) =
            ((code as usize - 1) / shapes.len(), (code as usize - 1) % shapes.len());
        let hash = [Sha256, Sha512, Shake128, Shake256, Sha256, Shake256, Shake256][family];
        let (n, (total, count)) = ([32, 64, 32, 64, 24, 32, 24][family], shapes[shape]);
        let (height, index, zeros) = (total / count, self.index(total), vec![0; 2 * n + 3]);
        let (layers, randomizer) =
            (Layers { hash, seed: self.bytes(n), height, index }, self.bytes(n));
        let bytes = Vec::from_iter((0..count).map(|_| self.bytes(n * (zeros.len() + height))));
        let (top, lower) = bytes.split_last().expect("a layer");

        let root = layers.root(count - 1, &zeros, top);
        let digest = layers.keyed(2, &[&randomizer[..], &root, &be(index, n)].concat(), message);
        let up = |node: Vec<u8>, (layer, bytes): (_, &Vec<u8>)| {
            layers.root(layer, &winternitz(&node, 4), bytes)
        };
        let signed =
            self.top_input.clone().unwrap_or_else(|| lower.iter().enumerate().fold(digest, up));
        let (secrets, path) = top.split_at(n * zeros.len());
        let starts = layers.walk(count - 1, secrets, &zeros, &winternitz(&signed, 4));
        let index = be(index, if count == 1 { 4 } else { total.div_ceil(8) });
        let signature = [index, randomizer, lower.concat(), starts, path.to_vec()].concat();
        Signed::new(name, [be(code, 4), root, layers.seed].concat(), message, signature)
    }
}
