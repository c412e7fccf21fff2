//! Strings of bits whose values are not known yet.

use std::ops::Range;

/// A constant, XORed with up to three bits of a routine's memory. The address 0 stands for none.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
struct Bit {
    constant: bool,
    terms: [u32; 3],
}

impl Bit {
    fn terms(self) -> impl Iterator<Item = u32> {
        self.terms.into_iter().take_while(|&address| address != 0)
    }

    fn follows(self, before: Self) -> bool {
        self.terms == before.terms.map(|address| address + u32::from(address != 0))
    }
}

/// Bits in the order of ports: as a number little-endian, and as bytes lowest bit first. All that can
/// be done to them is linear, and so costs no cell.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Bits(Vec<Bit>);

/// As many consecutive bits of a string as one rule can describe.
pub(super) struct Piece {
    /// Where it is in the string.
    pub(super) bits: Range<usize>,
    /// The address at which each term starts.
    pub(super) terms: Vec<usize>,
    pub(super) constant: Vec<u8>,
}

impl Bits {
    pub(crate) fn constant(bytes: &[u8]) -> Self {
        let bit = |i: usize| Bit { constant: bytes[i / 8] >> (i % 8) & 1 == 1, terms: [0; 3] };
        Self((0..8 * bytes.len()).map(bit).collect())
    }

    pub(crate) fn zeros(len: usize) -> Self {
        Self(vec![Bit::default(); 8 * len])
    }

    /// `number` in `len` bytes, little-endian.
    pub(crate) fn little(number: usize, len: usize) -> Self {
        Self::constant(&(number as u64).to_le_bytes()[..len.min(8)]).widen(len)
    }

    /// `number` in `len` bytes, big-endian.
    pub(crate) fn big(number: usize, len: usize) -> Self {
        Self::little(number, len).swap_bytes()
    }

    /// These bytes of a routine's memory.
    pub(super) fn at(bytes: Range<usize>) -> Self {
        let bit = |address: usize| Bit { constant: false, terms: [address as u32, 0, 0] };
        Self((8 * bytes.start..8 * bytes.end).map(bit).collect())
    }

    pub(crate) fn concat<'a>(strings: impl IntoIterator<Item = &'a Self>) -> Self {
        Self(strings.into_iter().map(|string| &string.0[..]).collect::<Vec<_>>().concat())
    }

    /// The number of bytes, which must be whole.
    pub(crate) fn len(&self) -> usize {
        assert!(self.0.len().is_multiple_of(8), "whole bytes");
        self.0.len() / 8
    }

    pub(crate) fn bits(&self, bits: Range<usize>) -> Self {
        Self(self.0[bits].to_vec())
    }

    pub(crate) fn bytes(&self, bytes: Range<usize>) -> Self {
        self.bits(8 * bytes.start..8 * bytes.end)
    }

    /// The number without its `count` lowest bits.
    pub(crate) fn above(&self, count: usize) -> Self {
        self.bits(count..self.0.len())
    }

    /// Appends zeros up to `len` bytes.
    pub(crate) fn widen(mut self, len: usize) -> Self {
        assert!(self.0.len() <= 8 * len, "room for every bit");
        self.0.resize(8 * len, Bit::default());
        self
    }

    /// Turns a big-endian number into a little-endian one, and back.
    pub(crate) fn swap_bytes(&self) -> Self {
        Self((0..self.len()).rev().flat_map(|i| &self.0[8 * i..][..8]).copied().collect())
    }

    /// The digits of `width` bits each, from the lowest.
    pub(crate) fn digits(&self, width: usize) -> impl DoubleEndedIterator<Item = Self> {
        self.0.chunks_exact(width).map(|digit| Self(digit.to_vec()))
    }

    /// The digits of `width` bits each, from the top bit of the first byte.
    pub(crate) fn digits_from_top(&self, width: usize) -> Vec<Self> {
        self.swap_bytes().above(self.0.len() % width).digits(width).rev().collect()
    }

    pub(crate) fn xor(&self, other: &Self) -> Self {
        assert_eq!(self.0.len(), other.0.len(), "strings of one length");
        let sum = |(&a, &b): (&Bit, &Bit)| {
            let mut terms = a.terms;
            (a.terms().count()..).zip(b.terms()).for_each(|(i, address)| terms[i] = address);
            Bit { constant: a.constant ^ b.constant, terms }
        };
        Self(self.0.iter().zip(&other.0).map(sum).collect())
    }

    pub(super) fn is_constant(&self) -> bool {
        self.0.iter().all(|bit| bit.terms[0] == 0)
    }

    pub(super) fn pieces(&self) -> impl Iterator<Item = Piece> {
        let pack = |bits: &[Bit]| bits.iter().rfold(0, |byte, b| byte << 1 | u8::from(b.constant));
        self.0.chunk_by(|&before, bit| bit.follows(before)).scan(0, move |at, run| {
            *at += run.len();
            Some(Piece {
                bits: *at - run.len()..*at,
                terms: run[0].terms().map(|address| address as usize).collect(),
                constant: run.chunks(8).map(pack).collect(),
            })
        })
    }
}
