//! What format 2's verifier computes with.

use std::iter::{Product, Sum};
use std::ops::{Add, AddAssign, Mul, MulAssign, Range};

use flock_field::{F128, tower};
use flock_hash::HashKind;

/// An element of GF(2^128), or something that stands for one, such as a wire of a recorded program.
///
/// Nothing here turns a value into a `bool` or an index. So code that is generic over `Value` takes
/// the same steps on every proof, and is a straight-line program of sums, products and hashes.
///
/// A *word* is a value read as 16 little-endian bytes, and a digest is two words.
pub trait Value:
    Copy + From<F128> + Add<Output = Self> + Mul<Output = Self> + AddAssign + MulAssign + Sum + Product
{
    /// The keyed BLAKE3 hash of at most four words, which is one compression.
    fn keyed_hash(key: [Self; 2], block: &[Self]) -> [Self; 2];

    /// The standard hash of `words`.
    fn digest(hash: HashKind, words: &[Self]) -> [Self; 2];

    /// The element whose [tower](flock_field::tower) coordinates are this word's bytes.
    fn tower(self) -> Self;

    /// These bits of the word, lowest first, each as 0 or 1.
    fn split(self, bits: Range<usize>) -> Vec<Self>;

    /// The constant 0.
    fn zero() -> Self {
        F128::ZERO.into()
    }

    /// The constant 1.
    fn one() -> Self {
        F128::ONE.into()
    }

    /// The line through `at_zero` and `at_one`, at this value. On a bit, that selects one of them.
    fn between(self, at_zero: Self, at_one: Self) -> Self {
        at_zero + self * (at_zero + at_one)
    }

    /// The inner product, over the entries that both tables have.
    fn dot(u: &[Self], v: &[Self]) -> Self {
        u.iter().zip(v).map(|(&u, &v)| u * v).sum()
    }

    /// `eq(point, x)` for every `x` of the cube.
    fn eq_table(point: &[Self]) -> Vec<Self> {
        let mut table = vec![Self::one()];
        for &r in point {
            for i in 0..table.len() {
                let high = table[i] * r;
                table[i] += high;
                table.push(high);
            }
        }
        table
    }

    /// The equality polynomial at two points.
    ///
    /// # Panics
    /// If their lengths differ.
    fn eq_points(x: &[Self], y: &[Self]) -> Self {
        assert_eq!(x.len(), y.len(), "points of one cube");
        x.iter().zip(y).map(|(&x, &y)| x + y + Self::one()).product()
    }

    /// One entry of [`eq_table`](Self::eq_table). Index bits past the point's length are ignored.
    fn eq_at(point: &[Self], index: u64) -> Self {
        let is_set = |i: usize| index.checked_shr(i as u32).unwrap_or(0) & 1 == 1;
        point
            .iter()
            .enumerate()
            .map(|(i, &r)| if is_set(i) { r } else { r + Self::one() })
            .product()
    }

    /// The extension of `[i < count]` at `point`.
    fn below(count: u64, point: &[Self]) -> Self {
        if count.checked_shr(point.len() as u32).unwrap_or(0) != 0 {
            return Self::one();
        }
        // `below` is the extension of the comparison on the bits read so far.
        point.iter().enumerate().fold(Self::zero(), |below, (bit, &x)| {
            match count.checked_shr(bit as u32).unwrap_or(0) & 1 {
                0 => x.between(below, Self::zero()),
                _ => x.between(Self::one(), below),
            }
        })
    }
}

/// The two words of a digest.
pub fn digest_words(digest: &[u8; 32]) -> [F128; 2] {
    bytemuck::pod_read_unaligned(digest)
}

impl Value for F128 {
    fn keyed_hash(key: [Self; 2], block: &[Self]) -> [Self; 2] {
        assert!(block.len() <= 4, "one block");
        digest_words(
            blake3::keyed_hash(&bytemuck::cast(key), bytemuck::cast_slice(block)).as_bytes(),
        )
    }

    fn digest(hash: HashKind, words: &[Self]) -> [Self; 2] {
        digest_words(&hash.digest(bytemuck::cast_slice(words)))
    }

    #[inline]
    fn tower(self) -> Self {
        tower::element(self.bits().to_le_bytes())
    }

    fn split(self, bits: Range<usize>) -> Vec<Self> {
        bits.map(|bit| Self::new(self.bits() >> bit & 1)).collect()
    }

    fn dot(u: &[Self], v: &[Self]) -> Self {
        flock_field::dot(u, v)
    }

    fn eq_table(point: &[Self]) -> Vec<Self> {
        flock_field::eq_table(point)
    }
}
