//! A number that remembers how it was computed.

use std::hash::{DefaultHasher, Hash, Hasher};
use std::iter::{Product, Sum};
use std::ops::{Add, AddAssign, Mul, MulAssign, Range};

use flock_field::F128;
use flock_hash::HashKind;
use flock_transcript::Value;

#[derive(Clone, Copy)]
pub(super) struct Traced {
    pub(super) number: F128,
    /// A hash of its expression, in constants and the proof's words. No word's value goes into it.
    pub(super) expression: u64,
}

pub(super) fn numbers(values: &[Traced]) -> Vec<F128> {
    values.iter().map(|value| value.number).collect()
}

impl Traced {
    pub(super) fn new(number: F128, operation: impl Hash, operands: &[Self]) -> Self {
        let mut hasher = DefaultHasher::new();
        operation.hash(&mut hasher);
        operands.iter().for_each(|operand| operand.expression.hash(&mut hasher));
        Self { number, expression: hasher.finish() }
    }
}

impl From<F128> for Traced {
    fn from(constant: F128) -> Self {
        Self::new(constant, constant.bits(), &[])
    }
}

macro_rules! operator {
    ($Op:ident $op:ident, $Assign:ident $assign:ident, $Fold:ident $fold:ident, $identity:ident) => {
        impl $Op for Traced {
            type Output = Self;

            fn $op(self, other: Self) -> Self {
                Self::new(self.number.$op(other.number), stringify!($op), &[self, other])
            }
        }

        impl $Assign for Traced {
            fn $assign(&mut self, other: Self) {
                *self = self.$op(other);
            }
        }

        impl $Fold for Traced {
            fn $fold<I: Iterator<Item = Self>>(values: I) -> Self {
                values.fold(Self::$identity(), Self::$op)
            }
        }
    };
}

operator!(Add add, AddAssign add_assign, Sum sum, zero);
operator!(Mul mul, MulAssign mul_assign, Product product, one);

impl Value for Traced {
    fn keyed_hash(key: [Self; 2], block: &[Self]) -> [Self; 2] {
        let words = F128::keyed_hash(key.map(|word| word.number), &numbers(block));
        [0, 1].map(|i| Self::new(words[i], ("keyed hash", i), &[&key, block].concat()))
    }

    fn digest(hash: HashKind, words: &[Self]) -> [Self; 2] {
        let digest = F128::digest(hash, &numbers(words));
        [0, 1].map(|i| Self::new(digest[i], (hash, i), words))
    }

    fn tower(self) -> Self {
        Self::new(self.number.tower(), "tower", &[self])
    }

    fn split(self, bits: Range<usize>) -> Vec<Self> {
        let numbers = self.number.split(bits.clone());
        bits.zip(numbers).map(|(bit, number)| Self::new(number, ("bit", bit), &[self])).collect()
    }
}
