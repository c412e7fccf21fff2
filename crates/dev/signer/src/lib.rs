//! Makes valid hash-based signatures under new keys, for about the cost of verifying them.
//!
//! No tree is built. Chains and paths are random, and the root that they lead to is the key. Where the
//! root enters the message's hash, the top layer has one real one-time key. So **a key signs just one
//! message**, and is of no use but in a test or a benchmark.
//!
//! It is plain code on bytes that shares nothing with `flock-signatures`, whose twin it is.

mod lean;
mod lms;
mod slh_dsa;
mod tree;
mod xmss;

/// A signature with all that it is about.
#[derive(Clone, Debug)]
pub struct Signed {
    /// The scheme's name.
    pub scheme: String,
    /// The raw key.
    pub key: Vec<u8>,
    /// The message.
    pub message: Vec<u8>,
    /// The context.
    pub context: Vec<u8>,
    /// The signature.
    pub signature: Vec<u8>,
}

impl Signed {
    fn new(scheme: &str, key: Vec<u8>, message: &[u8], signature: Vec<u8>) -> Self {
        Self { scheme: scheme.into(), key, message: message.into(), context: Vec::new(), signature }
    }
}

/// A source of random bytes, and the ways in which a forger departs from the standards.
#[derive(Clone, Debug)]
pub struct Signer {
    rng: fastrand::Rng,
    /// The index in LMS and XMSS, which may be past the last leaf.
    pub index: Option<u64>,
    /// What the top tree signs, in place of the digest or the root below it.
    pub top_input: Option<Vec<u8>>,
    /// What SLH-DSA signs, in place of the message after its context.
    pub text: Option<Vec<u8>>,
    /// Which digests leanXMSS takes for codewords, by their sum and their top 12 bits.
    pub is_codeword: fn(usize, u128) -> bool,
}

impl Signer {
    /// An honest signer. One seed always gives the same bytes.
    pub fn new(seed: u64) -> Self {
        let (rng, is_codeword) =
            (fastrand::Rng::with_seed(seed), |sum, top| sum == 106 && top == 0);
        Self { rng, index: None, top_input: None, text: None, is_codeword }
    }

    fn bytes(&mut self, len: usize) -> Vec<u8> {
        (0..len).map(|_| self.rng.u8(..)).collect()
    }

    fn index(&mut self, height: usize) -> u64 {
        self.index.unwrap_or(self.rng.u64(..1 << height))
    }
}
