//! Words of wires, and the gadgets that work on them.

use std::array;
use std::collections::VecDeque;

use crate::{Builder, Wire};

/// An unsigned integer of `N` wires, lowest bit first. Rotations and shifts are only wiring.
///
/// ```
/// use flock_r1cs::{Builder, Word};
///
/// let mut builder = Builder::new(64);
/// let (x, y): (Word, Word) = (builder.input_word(0), builder.input_word(32));
/// let sum = builder.sum(&[x, y.rotate_right(8)]);
/// builder.output(sum);
/// let circuit = builder.build()?;
/// assert_eq!(circuit.cells(), 64 + 31);
/// assert_eq!(circuit.evaluate(&[255, 0, 0, 0, 0, 1, 0, 0]), [0, 1, 0, 0]);
/// # Ok::<(), flock_r1cs::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Word<const N: usize = 32>([Wire; N]);

impl<const N: usize> Word<N> {
    /// The low `N` bits of `value`.
    pub fn constant(value: u64) -> Self {
        Self(array::from_fn(|i| Wire::constant(i < 64 && value >> i & 1 == 1)))
    }

    /// The first `N` of `wires`.
    ///
    /// # Panics
    /// If there are fewer.
    pub fn from_wires(wires: &[Wire]) -> Self {
        Self(*wires.first_chunk().expect("enough wires for a word"))
    }

    /// The wires, lowest bit first.
    pub fn wires(self) -> [Wire; N] {
        self.0
    }

    /// Rotates towards the low end.
    #[must_use]
    pub fn rotate_right(self, by: usize) -> Self {
        Self(array::from_fn(|i| self.0[(i + by % N) % N]))
    }

    /// Rotates towards the high end.
    #[must_use]
    pub fn rotate_left(self, by: usize) -> Self {
        Self(array::from_fn(|i| self.0[(i + N - by % N) % N]))
    }

    /// Shifts towards the low end, filling with zeros.
    #[must_use]
    pub fn shift_right(self, by: usize) -> Self {
        Self(array::from_fn(|i| *self.0.get(i.saturating_add(by)).unwrap_or(&Wire::ZERO)))
    }

    /// Shifts towards the high end, filling with zeros.
    #[must_use]
    pub fn shift_left(self, by: usize) -> Self {
        Self(array::from_fn(|i| i.checked_sub(by).map_or(Wire::ZERO, |from| self.0[from])))
    }

    /// Reverses the order of the bytes. Ports are little-endian, so this reads or writes big-endian.
    #[must_use]
    pub fn swap_bytes(self) -> Self {
        const { assert!(N.is_multiple_of(8), "a word of whole bytes") };
        Self(array::from_fn(|i| self.0[N - 8 - i / 8 * 8 + i % 8]))
    }
}

impl<const N: usize> From<[Wire; N]> for Word<N> {
    fn from(wires: [Wire; N]) -> Self {
        Self(wires)
    }
}

impl<const N: usize> IntoIterator for Word<N> {
    type Item = Wire;
    type IntoIter = array::IntoIter<Wire, N>;

    fn into_iter(self) -> Self::IntoIter {
        self.0.into_iter()
    }
}

impl Builder {
    /// The `N` input bits from `first` on, as a little-endian word.
    ///
    /// # Panics
    /// If the circuit has no such inputs.
    pub fn input_word<const N: usize>(&self, first: usize) -> Word<N> {
        Word(self.inputs(first))
    }

    /// The XOR of all `words`, which costs no cell.
    pub fn xor_words<const N: usize>(&mut self, words: &[Word<N>]) -> Word<N> {
        Word(array::from_fn(|i| words.iter().fold(Wire::ZERO, |sum, w| self.xor(sum, w.0[i]))))
    }

    /// Applies a gadget on single bits at each position of `words`.
    ///
    /// ```
    /// # use flock_r1cs::{Builder, Word};
    /// # let mut builder = Builder::new(64);
    /// # let (x, y): (Word, Word) = (builder.input_word(0), builder.input_word(32));
    /// let both = builder.bitwise([x, y], |builder, [x, y]| builder.and(x, y));
    /// ```
    pub fn bitwise<const N: usize, const M: usize>(
        &mut self,
        words: [Word<N>; M],
        mut gadget: impl FnMut(&mut Self, [Wire; M]) -> Wire,
    ) -> Word<N> {
        Word(array::from_fn(|i| gadget(self, array::from_fn(|word| words[word].0[i]))))
    }

    /// Whether `x < y`, for at most `N` cells.
    pub fn less_than<const N: usize>(&mut self, x: Word<N>, y: Word<N>) -> Wire {
        x.into_iter().zip(y).fold(Wire::ZERO, |borrow, (x, y)| {
            let not_x = self.not(x);
            self.majority(not_x, y, borrow)
        })
    }

    /// The sum of `operands` modulo 2^N.
    ///
    /// On 32 bits, two operands cost 31 cells, three cost 61 and four cost 92. A constant operand
    /// costs nothing up to its lowest set bit.
    pub fn sum<const N: usize>(&mut self, operands: &[Word<N>]) -> Word<N> {
        let [sum] = self.sums([operands]);
        sum
    }

    /// Several independent [`sum`](Self::sum)s with their gates interleaved, so that a processor
    /// can overlap their carry chains.
    pub fn sums<const N: usize, const M: usize>(
        &mut self,
        operands: [impl AsRef<[Word<N>]>; M],
    ) -> [Word<N>; M] {
        let mut sums = [Word([Wire::ZERO; N]); M];
        let mut adders: [Adder; M] = array::from_fn(|_| Adder::default());
        for i in 0..N {
            for ((sum, adder), operands) in sums.iter_mut().zip(&mut adders).zip(&operands) {
                let bits = operands.as_ref().iter().map(|word| word.0[i]);
                sum.0[i] = if i + 1 < N { adder.column(self, bits) } else { adder.top(self, bits) };
            }
        }
        sums
    }
}

/// Adds any number of operands in carry-save form, one column of bits at a time.
#[derive(Default)]
struct Adder {
    /// The carries into the next column.
    carries: Vec<Wire>,
    /// The current column: operand bits at the front, carries at the back.
    pending: VecDeque<Wire>,
}

impl Adder {
    /// Reduces `bits` and the carries to one bit, with one cell for each two variable bits removed.
    fn column(&mut self, builder: &mut Builder, bits: impl Iterator<Item = Wire>) -> Wire {
        let mut ones = 0;
        for bit in bits.chain(self.carries.drain(..).rev()) {
            match bit {
                Wire::ZERO => {}
                Wire::ONE => ones += 1,
                _ => self.pending.push_back(bit),
            }
        }
        self.carries.resize(ones / 2, Wire::ONE);
        // The constant goes last: there it fills a half adder's spare input, or needs no AND.
        let mut constant = (ones % 2 == 1).then_some(Wire::ONE);
        let mut sum = self.pending.pop_front().or_else(|| constant.take()).unwrap_or(Wire::ZERO);
        while let Some(bit) = self.pending.pop_front().or_else(|| constant.take()) {
            let carry = self.pending.pop_back().or_else(|| constant.take()).unwrap_or(Wire::ZERO);
            let (low, high) = builder.full_adder(sum, bit, carry);
            sum = low;
            self.carries.push(high);
        }
        sum
    }

    /// The last column, whose carries would be dropped.
    fn top(&self, builder: &mut Builder, bits: impl Iterator<Item = Wire>) -> Wire {
        bits.chain(self.carries.iter().copied()).fold(Wire::ZERO, |sum, bit| builder.xor(sum, bit))
    }
}
