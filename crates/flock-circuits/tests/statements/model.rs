//! Where each input byte of each instance comes from, by running the standards on symbols.
//!
//! This shares nothing with the rule compiler but the order of instances in the manual.

use std::collections::{BTreeMap, BTreeSet};

use flock_circuits::{Hash, Scheme};
use flock_r1cs::Port;

/// The XOR of these bytes of ports is this value.
pub(crate) type Equation = (BTreeSet<(u64, Port)>, u8);

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Byte {
    Secret,
    Fixed(u8),
    Output { instance: u64, byte: usize, xor: u8 },
}

pub(crate) fn fixed(bytes: &[u8]) -> Vec<Byte> {
    bytes.iter().map(|&byte| Byte::Fixed(byte)).collect()
}

#[derive(Default)]
pub(crate) struct Model {
    /// The number of the next instance.
    pub(crate) next: u64,
    pub(crate) inputs: BTreeMap<u64, Vec<Byte>>,
    /// What else is claimed: public outputs, and children known in two ways.
    pub(crate) claims: BTreeSet<Equation>,
}

const IV: [u32; 8] = [
    0x6a09e667, 0xbb67ae85, 0x3c6ef372, 0xa54ff53a, 0x510e527f, 0x9b05688c, 0x1f83d9ab, 0x5be0cd19,
];

impl Model {
    /// Adds an instance, and returns its first `outputs` bytes.
    pub(crate) fn instance(&mut self, inputs: Vec<Byte>, outputs: usize) -> Vec<Byte> {
        assert!(self.inputs.insert(self.next, inputs).is_none());
        self.next += 1;
        (0..outputs).map(|byte| Byte::Output { instance: self.next - 1, byte, xor: 0 }).collect()
    }

    pub(crate) fn publish(&mut self, symbols: &[Byte], value: &[u8]) {
        for (symbol, value) in symbols.iter().zip(value) {
            if let Byte::Output { instance, byte, xor } = *symbol {
                self.claims.insert(([(instance, Port::Output(8 * byte))].into(), value ^ xor));
            }
        }
    }

    pub(crate) fn hash(&mut self, hash: Hash, message: &[Byte]) -> Vec<Byte> {
        match hash.name() {
            "sha256" => self.sha256(message),
            "blake3" => self.blake3(message, 0, 8),
            "keccak256" => self.sponge(message, 0x01),
            "sha3-256" => self.sponge(message, 0x06),
            name => panic!("no model for {name}"),
        }
    }

    fn sha256(&mut self, message: &[Byte]) -> Vec<Byte> {
        let mut padded = [message, &[Byte::Fixed(0x80)]].concat();
        while padded.len() % 64 != 56 {
            padded.push(Byte::Fixed(0));
        }
        padded.extend(fixed(&(message.len() as u64 * 8).to_be_bytes()));
        let iv = fixed(&IV.map(u32::to_be_bytes).concat());
        padded.chunks(64).fold(iv, |state, block| self.instance([&state, block].concat(), 32))
    }

    fn sponge(&mut self, message: &[Byte], domain: u8) -> Vec<Byte> {
        let mut padding = vec![0; 136 - message.len() % 136];
        padding[0] ^= domain;
        *padding.last_mut().unwrap() ^= 0x80;
        let mut state = fixed(&[0; 200]);
        for block in [message, &fixed(&padding)].concat().chunks(136) {
            for (state, &added) in state.iter_mut().zip(block) {
                *state = match (*state, added) {
                    (Byte::Fixed(0), _) | (_, Byte::Secret) => added,
                    (Byte::Output { instance, byte, .. }, Byte::Fixed(xor)) => {
                        Byte::Output { instance, byte, xor }
                    }
                    pair => panic!("no statement adds {pair:?}"),
                };
            }
            state = self.instance(state, 200);
        }
        state[..32].to_vec()
    }

    /// The subtree over `message`, which starts at chunk `counter`. `root` is the flag, or 0.
    fn blake3(&mut self, message: &[Byte], counter: u64, root: u32) -> Vec<Byte> {
        let iv = fixed(&IV.map(u32::to_le_bytes).concat());
        let record = |value: &[Byte], block: &[Byte], counter: u64, flags: u32| {
            let zeros = vec![0; 64 - block.len()];
            let len = (block.len() as u32).to_le_bytes();
            let rest = [&zeros[..], &counter.to_le_bytes(), &len, &flags.to_le_bytes()].concat();
            [value, block, &fixed(&rest)].concat()
        };
        if message.len() > 1024 {
            let half = message.len().next_power_of_two() / 2;
            let left = self.blake3(&message[..half], counter, 0);
            let right = self.blake3(&message[half..], counter + half as u64 / 1024, 0);
            return self.instance(record(&iv, &[left, right].concat(), 0, 4 | root), 32);
        }
        let (mut value, mut rest, mut start) = (iv, message, 1);
        while rest.len() > 64 {
            value = self.instance(record(&value, &rest[..64], counter, start), 32);
            (rest, start) = (&rest[64..], 0);
        }
        self.instance(record(&value, rest, counter, start | 2 | root), 32)
    }

    /// Hashes two `children` in the instances of `node`.
    pub(crate) fn node(&mut self, scheme: Scheme, node: u64, children: &[Byte]) -> Vec<Byte> {
        self.next = node * Self::node_size(scheme);
        match scheme {
            Scheme::Rfc6962 => self.sha256(&[&[Byte::Fixed(1)], children].concat()),
            Scheme::Bitcoin => {
                let once = self.sha256(children);
                self.sha256(&once)
            }
            Scheme::OpenZeppelin => {
                self.claims.insert(([(self.next, Port::Output(1600))].into(), 0));
                self.sponge(children, 0x01)
            }
            _ => self.hash(scheme.name().parse().unwrap(), children),
        }
    }

    fn node_size(scheme: Scheme) -> u64 {
        match scheme {
            Scheme::Bitcoin => 3,
            Scheme::Sha256 | Scheme::Rfc6962 => 2,
            _ => 1,
        }
    }

    /// The Bitcoin node `node` has equal children.
    pub(crate) fn twin(&mut self, node: u64) {
        for byte in 32..64 {
            let ports = [byte, byte + 32].map(|byte| (3 * node, Port::Input(8 * byte)));
            self.claims.insert((ports.into(), 0));
        }
    }

    /// One equation for each input byte that is not secret, and the claims.
    pub(crate) fn equations(&self) -> BTreeSet<Equation> {
        let mut equations = self.claims.clone();
        for (&owner, inputs) in &self.inputs {
            for (i, symbol) in inputs.iter().enumerate() {
                let input = (owner, Port::Input(8 * i));
                equations.extend(match *symbol {
                    Byte::Secret => None,
                    Byte::Fixed(value) => Some(([input].into(), value)),
                    Byte::Output { instance, byte, xor } => {
                        Some(([input, (instance, Port::Output(8 * byte))].into(), xor))
                    }
                });
            }
        }
        equations
    }
}
