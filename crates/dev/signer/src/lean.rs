//! The draft leanXMSS.

use crate::tree::{Hash, climb, walk};
use crate::{Signed, Signer};

impl Signer {
    /// Any number of signatures on one `message` of 32 bytes, under different keys.
    ///
    /// Finding a layer's codeword takes a million hashes. So they share those and the keys' parameter,
    /// and differ in the top layer's chains and path.
    pub fn lean(mut self, message: &[u8]) -> impl Iterator<Item = Signed> + use<> {
        let (parameter, index, message) = (self.bytes(16), self.index(32), message.to_vec());
        let layers = [0, 1].map(|layer| Layer {
            parameter: parameter.clone(),
            layer,
            leaf: index >> (16 * layer),
        });
        let (salt, digits) = layers[0].grind(&mut self, &message);
        let lower = self.bytes(16 * (58 + 16));
        let (top_salt, top_digits) = layers[1].grind(&mut self, &layers[0].root(&digits, &lower));
        let shared = [(index as u32).to_le_bytes().to_vec(), salt, lower, top_salt].concat();
        std::iter::repeat_with(move || {
            let top = self.bytes(16 * (58 + 16));
            let key = [&layers[1].root(&top_digits, &top)[..], &parameter].concat();
            Signed::new("lean-xmss-keccak256", key, &message, [&shared[..], &top].concat())
        })
    }
}

struct Layer {
    parameter: Vec<u8>,
    layer: u64,
    leaf: u64,
}

impl Layer {
    fn tweak(&self, [kind, position, level, index]: [u64; 4], data: &[u8]) -> Vec<u8> {
        let address = index | level << 32 | self.layer << 55 | kind << 56 | position << 61;
        Hash::Keccak256.of(&[&self.parameter, &u128::from(address).to_le_bytes(), data], 16)
    }

    /// A salt under which `signed` gives a codeword, and its digits.
    fn grind(&self, signer: &mut Signer, signed: &[u8]) -> (Vec<u8>, Vec<u64>) {
        const LOW_BITS: u128 = (u128::MAX / 3) >> 12;
        loop {
            let salt = signer.rng.u128(..).to_le_bytes();
            let digest = self.tweak([12, 0, 0, self.leaf], &[signed, &salt].concat());
            let digest = u128::from_le_bytes(digest.try_into().expect("16 bytes"));
            let sum = (digest & LOW_BITS).count_ones() + 2 * (digest >> 1 & LOW_BITS).count_ones();
            if (signer.is_codeword)(sum as usize, digest >> 116) {
                return (salt.into(), (0..58).map(|i| (digest >> (2 * i) & 3) as u64).collect());
            }
        }
    }

    fn root(&self, digits: &[u64], bytes: &[u8]) -> Vec<u8> {
        let (starts, path) = bytes.split_at(16 * 58);
        let step = |chain: u64, j, value: &[u8]| {
            self.tweak([1, j, 0, self.leaf], &[value, &u128::from(chain).to_le_bytes()].concat())
        };
        let leaf = self.tweak([2, 0, 0, self.leaf], &walk(starts, digits, &[3; 58], &step));
        climb(leaf, self.leaf, path, &|level, i, pair| self.tweak([3, 0, level, i], pair))
    }
}
