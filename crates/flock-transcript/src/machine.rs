//! The two sides of format 2's protocol, as traits.

use std::ops::{Add, AddAssign, Mul};

use flock_field::F128;

use crate::{Rejection, Round, Value};

/// What format 2's verifier runs on. It is written once, against this trait.
///
/// A [`Reader`](crate::Reader) is the machine on numbers, and verifies. A machine on wires would
/// record the same steps as a program. Zero knowledge wraps either, and changes only what
/// [`Hidden`](Self::Hidden) means.
pub trait Machine {
    /// A value that the verifier may see.
    type Value: Value;

    /// A value that depends on the witness. It can be added and scaled, but never hashed or split.
    type Hidden: Copy
        + From<Self::Value>
        + Add<Output = Self::Hidden>
        + AddAssign
        + Mul<Self::Value, Output = Self::Hidden>;

    /// Absorbs words that both sides know, and whose number the shape of the proof fixes.
    fn absorb_words(&mut self, words: &[Self::Value]);

    /// Takes the proof's next words without absorbing them. The caller must check them against
    /// something that was absorbed, such as a Merkle root.
    fn read_words(&mut self, len: usize) -> Result<Vec<Self::Value>, Rejection>;

    /// Takes and absorbs `N` values that depend on the witness.
    fn receive_hidden<const N: usize>(&mut self) -> Result<[Self::Hidden; N], Rejection>;

    /// Checks the round's work, and draws `len` elements.
    fn draw(&mut self, round: &Round, len: usize) -> Result<Vec<Self::Value>, Rejection>;

    /// The product of two hidden values, for which the prover may have to send something.
    fn multiply(&mut self, a: Self::Hidden, b: Self::Hidden) -> Result<Self::Hidden, Rejection>;

    /// Rejects in the name of `check`, now or later, unless `value` is zero.
    fn require_zero(&mut self, value: Self::Hidden, check: &'static str) -> Result<(), Rejection>;

    /// Counts the bytes read from now on under `part`.
    fn begin(&mut self, part: &'static str);

    /// Takes and absorbs the proof's next words.
    fn receive_words(&mut self, len: usize) -> Result<Vec<Self::Value>, Rejection> {
        let words = self.read_words(len)?;
        self.absorb_words(&words);
        Ok(words)
    }

    /// Takes and absorbs a digest.
    fn receive_digest(&mut self) -> Result<[Self::Value; 2], Rejection> {
        self.receive_words(2).map(|words| [words[0], words[1]])
    }

    /// Takes and absorbs the 128 values of a claim on bits, for a check that sums them under some
    /// weights. They must be in the clear, so zero knowledge shifts them. The second result is what
    /// that shift adds to the sum.
    fn receive_slices(&mut self) -> Result<(Vec<Self::Value>, Self::Hidden), Rejection> {
        Ok((self.receive_words(128)?, Self::Value::zero().into()))
    }

    /// Checks the round's work, and draws one element.
    fn draw_one(&mut self, round: &Round) -> Result<Self::Value, Rejection> {
        Ok(self.draw(round, 1)?[0])
    }

    /// Requires two lists of plain values to be equal.
    ///
    /// # Panics
    /// If their lengths differ.
    fn require_equal(
        &mut self,
        left: &[Self::Value],
        right: &[Self::Value],
        check: &'static str,
    ) -> Result<(), Rejection> {
        assert_eq!(left.len(), right.len(), "lists of one length");
        left.iter().zip(right).try_for_each(|(&x, &y)| self.require_zero((x + y).into(), check))
    }
}

/// The prover's side of a [`Machine`].
pub trait Sender {
    /// Sends values that depend on the witness.
    fn send_hidden(&mut self, values: &[F128]);

    /// Sends whatever the verifier needs to multiply the hidden values `a` and `b`.
    fn multiply(&mut self, a: F128, b: F128);

    /// Sends the 128 `values` of a claim on bits, which the verifier sums under `weights`. Returns
    /// them as it sees them.
    fn send_slices(&mut self, values: &[F128], weights: &[F128]) -> Vec<F128>;

    /// Does the round's work, and draws `len` elements.
    fn draw(&mut self, round: &Round, len: usize) -> Vec<F128>;

    /// Does the round's work, and draws one element.
    fn draw_one(&mut self, round: &Round) -> F128 {
        self.draw(round, 1)[0]
    }
}
