//! The values on which a verifier records itself.

use std::iter::{Product, Sum};
use std::ops::{Add, AddAssign, Mul, MulAssign, Range};

use flock_field::F128;
use flock_gadgets::blake3::IV;
use flock_hash::HashKind;
use flock_transcript::{Value, digest_words};

use crate::hints::{Ask, Hints};
use crate::recorder::{BLOCK, INPUT_WORDS, Recorder};

const CHUNK_START: u32 = 1;
const CHUNK_END: u32 = 2;
const PARENT: u32 = 4;
const ROOT: u32 = 8;
const KEYED: u32 = 16;
/// The words of a BLAKE3 chunk.
const CHUNK: usize = 64;

/// A constant, or a wire of a program. Operations on constants alone record nothing.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Wire<'r> {
    Constant(F128),
    Recorded(&'r Recorder, u32),
}

use Wire::{Constant, Recorded};

impl<'r> Wire<'r> {
    pub(crate) fn index(self, recorder: &Recorder) -> u32 {
        match self {
            Constant(value) => recorder.constant(value),
            Recorded(_, index) => index,
        }
    }

    /// The recorder of some word, or else all their values.
    fn sort<'w>(words: impl IntoIterator<Item = &'w Self>) -> Result<Vec<F128>, &'r Recorder>
    where
        'r: 'w,
    {
        let value = |word: &Self| match *word {
            Constant(value) => Ok(value),
            Recorded(recorder, _) => Err(recorder),
        };
        words.into_iter().map(value).collect()
    }

    fn compress(
        recorder: &'r Recorder,
        key: [Self; 2],
        block: &[Self],
        counter: usize,
        flags: u32,
    ) -> [Self; 2] {
        let mut inputs = [Self::zero(); INPUT_WORDS];
        inputs[..BLOCK.start].copy_from_slice(&key);
        inputs[BLOCK][..block.len()].copy_from_slice(block);
        inputs[BLOCK.end] =
            F128::new(counter as u128 | (16 * block.len() as u128) << 64 | u128::from(flags) << 96)
                .into();
        recorder
            .compress(inputs.map(|word| word.index(recorder)))
            .map(|index| Recorded(recorder, index))
    }

    /// The chaining value of the subtree of `words` that starts at chunk `first`.
    fn subtree(recorder: &'r Recorder, words: &[Self], first: usize, root: u32) -> [Self; 2] {
        let iv = digest_words(&IV).map(Constant);
        if words.len() > CHUNK {
            let (left, right) = words.split_at(words.len().next_power_of_two() / 2);
            let halves = [(left, first), (right, first + left.len() / CHUNK)];
            let children = halves.map(|(words, first)| Self::subtree(recorder, words, first, 0));
            return Self::compress(recorder, iv, children.as_flattened(), 0, PARENT | root);
        }
        let last = (words.len() - 1) / BLOCK.len();
        words.chunks(BLOCK.len()).enumerate().fold(iv, |value, (i, block)| {
            let flags =
                if i == 0 { CHUNK_START } else { 0 } | if i == last { CHUNK_END | root } else { 0 };
            Self::compress(recorder, value, block, first, flags)
        })
    }
}

impl Value for Wire<'_> {
    fn keyed_hash(key: [Self; 2], block: &[Self]) -> [Self; 2] {
        match Self::sort(key.iter().chain(block)) {
            Ok(words) => F128::keyed_hash([words[0], words[1]], &words[2..]).map(Constant),
            Err(recorder) => {
                Self::compress(recorder, key, block, 0, CHUNK_START | CHUNK_END | ROOT | KEYED)
            }
        }
    }

    fn digest(hash: HashKind, words: &[Self]) -> [Self; 2] {
        assert_eq!(hash, HashKind::Blake3, "the one hash that a node computes");
        match Self::sort(words) {
            Ok(words) => F128::digest(hash, &words).map(Constant),
            Err(recorder) => Self::subtree(recorder, words, 0, ROOT),
        }
    }

    fn tower(self) -> Self {
        match self {
            Constant(value) => Constant(value.tower()),
            Recorded(recorder, index) => Recorded(recorder, recorder.tower(index)),
        }
    }

    fn split(self, bits: Range<usize>) -> Vec<Self> {
        assert!(bits.end <= 128, "bits of a word");
        match self {
            Constant(value) => value.split(bits).into_iter().map(Constant).collect(),
            Recorded(recorder, index) => {
                let lowest = recorder.bits(index);
                bits.map(|bit| Recorded(recorder, lowest + bit as u32)).collect()
            }
        }
    }
}

impl<'r> Hints for &'r Recorder {
    type Value = Wire<'r>;

    fn hint(&mut self, ask: Ask<Wire<'r>>) -> Vec<Wire<'r>> {
        self.hints(ask.len()).map(|word| Recorded(self, word)).collect()
    }

    fn require(&mut self, enable: Wire<'r>, value: Wire<'r>, _: &'static str) {
        Recorder::require(self, enable.index(self), value.index(self));
    }
}

impl From<F128> for Wire<'_> {
    fn from(value: F128) -> Self {
        Constant(value)
    }
}

impl Add for Wire<'_> {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        match (self, other) {
            (Constant(x), Constant(y)) => Constant(x + y),
            (Constant(F128::ZERO), x) | (x, Constant(F128::ZERO)) => x,
            (Recorded(recorder, x), y) | (y, Recorded(recorder, x)) => {
                Recorded(recorder, recorder.sum(x, y.index(recorder)))
            }
        }
    }
}

impl Mul for Wire<'_> {
    type Output = Self;

    fn mul(self, other: Self) -> Self {
        match (self, other) {
            (Constant(x), Constant(y)) => Constant(x * y),
            (Constant(F128::ZERO), _) | (_, Constant(F128::ZERO)) => Self::zero(),
            (Recorded(recorder, x), Constant(y)) | (Constant(y), Recorded(recorder, x)) => {
                Recorded(recorder, recorder.scaled(x, y))
            }
            (Recorded(recorder, x), Recorded(_, y)) => Recorded(recorder, recorder.product(x, y)),
        }
    }
}

impl AddAssign for Wire<'_> {
    fn add_assign(&mut self, other: Self) {
        *self = *self + other;
    }
}

impl MulAssign for Wire<'_> {
    fn mul_assign(&mut self, other: Self) {
        *self = *self * other;
    }
}

impl Sum for Wire<'_> {
    fn sum<I: Iterator<Item = Self>>(terms: I) -> Self {
        terms.fold(Self::zero(), Add::add)
    }
}

impl Product for Wire<'_> {
    fn product<I: Iterator<Item = Self>>(factors: I) -> Self {
        factors.fold(Self::one(), Mul::mul)
    }
}
