//! The machine on which the ordinary verifier runs without seeing the witness.

use flock_transcript::{Machine, Rejection, Round, Value};

use crate::form::{Form, Tape, Unknown};

/// A product `a·b = z` that is still to be checked, with the *factor mask* that will hide `a`.
#[derive(Clone, Copy)]
pub(crate) struct Product<H> {
    pub(crate) factors: [H; 2],
    pub(crate) claimed: H,
    pub(crate) mask: H,
}

/// Wraps a machine, so that each hidden value arrives under the next entry of `mask`. Checks on such
/// values are recorded, for the opening to make.
pub(crate) struct Masked<'t, M: Machine> {
    inner: &'t mut M,
    tape: &'t Tape<M::Value>,
    /// The draw of each part's ζ.
    shift: Round,
    /// The entries used. Entry 0 is the *spare*, which no equation names.
    pub(crate) entries: usize,
    pub(crate) products: Vec<Product<Form<'t, M::Value>>>,
    pub(crate) equations: Vec<Form<'t, M::Value>>,
    /// Each part's ζ.
    pub(crate) shifts: Vec<M::Value>,
}

impl<'t, M: Machine> Masked<'t, M> {
    pub(crate) fn new(inner: &'t mut M, tape: &'t Tape<M::Value>, shift: Round) -> Self {
        let (products, equations, shifts) = Default::default();
        Self { inner, tape, shift, entries: 1, products, equations, shifts }
    }

    fn next_entry(&mut self) -> Form<'t, M::Value> {
        self.entries += 1;
        self.tape.unknown(Unknown::Entry(self.entries - 1))
    }
}

impl<'t, M: Machine> Machine for Masked<'t, M> {
    type Value = M::Value;
    type Hidden = Form<'t, M::Value>;

    fn absorb_words(&mut self, words: &[M::Value]) {
        self.inner.absorb_words(words);
    }

    fn read_words(&mut self, len: usize) -> Result<Vec<M::Value>, Rejection> {
        self.inner.read_words(len)
    }

    fn receive_hidden<const N: usize>(&mut self) -> Result<[Self::Hidden; N], Rejection> {
        let words = self.inner.receive_words(N)?;
        Ok(std::array::from_fn(|i| self.next_entry() + words[i].into()))
    }

    /// The ring switch is not linear over the field, so these values cannot take pads. They arrive
    /// as `u + ζ·π`, where bit `b` of `π_v` is bit `v` of the part's slice mask `b`. The prover sends
    /// the sum of π under the check's weights before it learns ζ, so a false check stays false.
    fn receive_slices(&mut self) -> Result<(Vec<M::Value>, Self::Hidden), Rejection> {
        let [sum] = self.receive_hidden()?;
        let shift = self.inner.draw_one(&self.shift)?;
        self.shifts.push(shift);
        Ok((self.inner.receive_words(128)?, sum * shift))
    }

    fn draw(&mut self, round: &Round, len: usize) -> Result<Vec<M::Value>, Rejection> {
        self.inner.draw(round, len)
    }

    fn multiply(&mut self, a: Self::Hidden, b: Self::Hidden) -> Result<Self::Hidden, Rejection> {
        let [claimed] = self.receive_hidden()?;
        let mask = self.next_entry();
        self.products.push(Product { factors: [a, b], claimed, mask });
        Ok(claimed)
    }

    fn require_zero(&mut self, value: Self::Hidden, check: &'static str) -> Result<(), Rejection> {
        if value.is_plain() {
            return self.inner.require_equal(&[value.constant], &[Value::zero()], check);
        }
        self.equations.push(value);
        Ok(())
    }

    fn begin(&mut self, part: &'static str) {
        self.inner.begin(part);
    }
}
