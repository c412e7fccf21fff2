//! What a node's program takes from its prover, and the machine that it runs a verifier on.

use flock_transcript::{Chain, Machine, Rejection, Round, Value};

use crate::claim::Weights;
use crate::merge::Merging;

/// A question of the program. It trusts no answer: each is checked, or bound for a later check.
#[cfg_attr(not(feature = "prover"), expect(dead_code, reason = "only a prover answers"))]
pub(crate) enum Ask<'a, V> {
    /// Whether this slot has a child. The questions up to the next such one are about that child.
    Enable(usize),
    /// The child's next words: its head, and then its proof.
    Words(usize),
    /// A nonce that shows so much work after this chain.
    Nonce(&'a Chain<V>, u32),
    /// The value of a matrix between weights on its rows and on its columns.
    Between(usize, &'a Weights<V>, &'a Weights<V>),
    /// No more questions are about a child. The answer is empty.
    StartMerges,
    /// A merge's next message, and at its end the matrix's extension.
    MergeRound(&'a Merging<V>),
    Merged(&'a Merging<V>),
}

impl<V> Ask<'_, V> {
    /// The words in an answer.
    pub(crate) fn len(&self) -> usize {
        match self {
            Self::Words(len) => *len,
            Self::StartMerges => 0,
            Self::MergeRound(_) => 2,
            _ => 1,
        }
    }
}

/// Where a node's program runs: on wires to record it, and on numbers to find its hints.
pub(crate) trait Hints {
    type Value: Value;

    fn hint(&mut self, ask: Ask<Self::Value>) -> Vec<Self::Value>;

    /// Requires `value` to be zero, unless `enable` is.
    fn require(&mut self, enable: Self::Value, value: Self::Value, check: &'static str);
}

/// One transcript inside a program. Its requirements vanish with `enable`, so a slot with no child
/// takes the same steps on zeros.
pub(crate) struct Slot<'h, H: Hints> {
    pub(crate) hints: &'h std::cell::RefCell<H>,
    pub(crate) chain: Chain<H::Value>,
    pub(crate) enable: H::Value,
}

impl<H: Hints> Slot<'_, H> {
    pub(crate) fn ask(&self, ask: Ask<H::Value>) -> Vec<H::Value> {
        self.hints.borrow_mut().hint(ask)
    }

    /// Requires `value` to be zero, unless `factor` or the slot's enable bit is.
    pub(crate) fn require(&self, factor: H::Value, value: H::Value, check: &'static str) {
        let enable = self.enable * factor;
        self.hints.borrow_mut().require(enable, value, check);
    }

    /// A digest of the whole transcript.
    pub(crate) fn finish(mut self) -> [H::Value; 2] {
        let drawn = self.chain.draw(3);
        [drawn[1], drawn[2]]
    }
}

impl<H: Hints> Machine for Slot<'_, H> {
    type Value = H::Value;
    type Hidden = H::Value;

    fn absorb_words(&mut self, words: &[H::Value]) {
        self.chain.absorb(words);
    }

    fn read_words(&mut self, len: usize) -> Result<Vec<H::Value>, Rejection> {
        Ok(self.ask(Ask::Words(len)))
    }

    fn receive_hidden<const N: usize>(&mut self) -> Result<[H::Value; N], Rejection> {
        self.receive_words(N).map(|words| std::array::from_fn(|i| words[i]))
    }

    fn draw(&mut self, round: &Round, len: usize) -> Result<Vec<H::Value>, Rejection> {
        if round.grinding() > 0 {
            let nonce = self.ask(Ask::Nonce(&self.chain, round.grinding()));
            self.chain.absorb(&nonce);
            for bit in self.chain.seal().split(0..round.grinding() as usize) {
                self.require_zero(bit, "grinding")?;
            }
        }
        Ok(self.chain.draw(len))
    }

    fn multiply(&mut self, a: H::Value, b: H::Value) -> Result<H::Value, Rejection> {
        Ok(a * b)
    }

    fn require_zero(&mut self, value: H::Value, check: &'static str) -> Result<(), Rejection> {
        self.hints.borrow_mut().require(self.enable, value, check);
        Ok(())
    }

    fn begin(&mut self, _: &'static str) {}
}

/// A chain that starts from the digest of `domain`, as a transcript does.
pub(crate) fn chain<V: Value>(domain: &[u8]) -> Chain<V> {
    Chain::new(
        flock_transcript::digest_words(&flock_hash::HashKind::Sha256.digest(domain)).map(V::from),
    )
}

/// The digest of `words`, whose number the `label` and the folding fix.
pub(crate) fn hash<V: Value>(label: &str, words: &[V]) -> [V; 2] {
    let key =
        flock_transcript::digest_words(&flock_hash::HashKind::Sha256.digest(label.as_bytes()));
    words.chunks(4).fold(key.map(V::from), V::keyed_hash)
}
