//! The prover's side of [`Masked`](crate::masked::Masked): a sender that adds the pads.

use std::collections::VecDeque;

use flock_field::{BitMatrix, F128, dot, tower};
use flock_transcript::{Machine, Rejection, Round, Sender, Writer};
use zeroize::Zeroize;

use crate::Hiding;

/// Sends each hidden value under the next entry of `mask`.
pub(crate) struct Padded<'a> {
    hiding: &'a Hiding<'a>,
    writer: &'a mut Writer,
    mask: &'a [F128],
    entries: usize,
    parts: usize,
    /// For each product: its factors, and its factor mask.
    products: Vec<[F128; 3]>,
    said: Replay,
}

/// All that was sent and drawn. It is a machine on which the verifier retraces its steps, so the
/// prover learns the weight on `mask` from the one code that defines it.
#[derive(Default)]
pub(crate) struct Replay {
    words: VecDeque<F128>,
    draws: VecDeque<Vec<F128>>,
}

impl<'a> Padded<'a> {
    pub(crate) fn new(hiding: &'a Hiding<'a>, writer: &'a mut Writer, mask: &'a [F128]) -> Self {
        // The list never grows, so it leaves no copy behind.
        let products = Vec::with_capacity(hiding.reduction.tally().products);
        Self { hiding, writer, mask, entries: 1, parts: 0, products, said: Replay::default() }
    }

    fn next_entry(&mut self) -> F128 {
        assert!(
            self.entries < self.hiding.slices(self.hiding.system.parts().len() - 1),
            "a pad that nothing else uses"
        );
        self.entries += 1;
        self.mask[self.entries - 1]
    }

    fn send_plain(&mut self, words: &[F128]) {
        self.writer.send(words);
        self.said.words.extend(words);
    }

    /// Proves every product, and draws the batching of the equations. `on_blind` is the inner
    /// product of `blind` and the folded weight.
    pub(crate) fn finish(mut self, on_blind: F128) -> Replay {
        self.send_hidden(&[on_blind]);
        for product in 0..self.products.len() {
            let [_, b, mask] = self.products[product];
            self.send_hidden(&[mask * b]);
        }
        let blinding = self.draw_one(&self.hiding.blinding());
        let shown: Vec<_> = self.products.iter().map(|&[a, _, mask]| a + blinding * mask).collect();
        self.send_plain(&shown);
        self.draw_one(&self.hiding.batching());
        std::mem::take(&mut self.said)
    }
}

impl Drop for Padded<'_> {
    fn drop(&mut self) {
        bytemuck::cast_slice_mut::<_, u64>(&mut self.products).zeroize();
    }
}

impl Sender for Padded<'_> {
    fn send_hidden(&mut self, values: &[F128]) {
        let padded: Vec<_> = values.iter().map(|&value| value + self.next_entry()).collect();
        self.send_plain(&padded);
    }

    fn multiply(&mut self, a: F128, b: F128) {
        self.send_hidden(&[a * b]);
        let mask = self.next_entry();
        self.products.push([a, b, mask]);
    }

    fn send_slices(&mut self, values: &[F128], weights: &[F128]) -> Vec<F128> {
        let masks = &self.mask[self.hiding.slices(self.parts)..];
        let bits = |b: usize| F128::new(u128::from_le_bytes(tower::coordinates(masks[b])));
        let slices = BitMatrix::new(std::array::from_fn(bits)).transpose();
        self.parts += 1;
        self.send_hidden(&[dot(weights, slices.columns())]);
        let shift = self.draw_one(&self.hiding.shift());
        let shifted: Vec<_> = values
            .iter()
            .zip(slices.columns())
            .map(|(&value, &slice)| value + shift * slice)
            .collect();
        self.send_plain(&shifted);
        shifted
    }

    fn draw(&mut self, round: &Round, len: usize) -> Vec<F128> {
        let drawn = self.writer.draw(round, len);
        self.said.draws.push_back(drawn.clone());
        drawn
    }
}

impl Machine for Replay {
    type Value = F128;
    type Hidden = F128;

    fn absorb_words(&mut self, _: &[F128]) {}

    fn read_words(&mut self, len: usize) -> Result<Vec<F128>, Rejection> {
        (0..len).map(|_| self.words.pop_front().ok_or(Rejection::Truncated)).collect()
    }

    fn receive_hidden<const N: usize>(&mut self) -> Result<[F128; N], Rejection> {
        self.read_words(N).map(|words| std::array::from_fn(|i| words[i]))
    }

    fn draw(&mut self, _: &Round, _: usize) -> Result<Vec<F128>, Rejection> {
        self.draws.pop_front().ok_or(Rejection::Truncated)
    }

    fn multiply(&mut self, a: F128, b: F128) -> Result<F128, Rejection> {
        Ok(a * b)
    }

    fn require_zero(&mut self, value: F128, check: &'static str) -> Result<(), Rejection> {
        flock_transcript::ensure(value == F128::ZERO, check)
    }

    fn begin(&mut self, _: &'static str) {}
}
