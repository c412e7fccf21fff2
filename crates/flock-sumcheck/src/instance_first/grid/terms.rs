//! Turns words of wires into the *terms* that the grid's kernel sums.
//!
//! A walk leaves instances along a lane, and the kernel wants cells along it: a transpose of 128×128
//! bits in every lane. It takes two words at a time, and puts their low halves in one lane and their
//! high halves in another. Karatsuba's middle operand is then one XOR, with no shuffle.

use flock_field::simd::{Simd, transpose_bits, transpose_bytes};
use flock_field::{Buffer, Engine, F128, kernel};

use super::bricks::{Bricks, CORNERS};
use super::tables;
use crate::instance_first::Factors;

/// Two words of one instance in each lane's group: `[a low, a high, b low, b high]`.
pub(super) type Term<S> = [<S as Simd>::Vector; 4];

/// The terms that are added at a time. More would not stay in the caches.
pub(super) const TERMS: usize = 2;

/// With fewer variables than this, a table of products has too few uses to pay.
const TABULATED: usize = 6;

enum Sums<S: Simd> {
    Bricks(Bricks<S>),
    Tabulated(Vec<F128>),
}

/// A queue of words, in front of one task's sums.
pub(super) struct Terms<S: Simd> {
    words: Buffer<Factors>,
    /// The weight of each word that is kept.
    weights: [F128; 2],
    kept: usize,
    /// The groups, at the start of a line, that may be live in those words.
    groups: usize,
    /// One for each vector of a line that is ever live.
    parts: Vec<Part<S>>,
}

/// The sums of the groups in one vector.
struct Part<S: Simd> {
    variables: usize,
    /// For each corner, its terms.
    corners: Buffer<Term<S>>,
    /// For each term that waits there, its weights' low halves, high halves, and the sums of both.
    waiting: Vec<[S::Vector; 3]>,
    sums: Sums<S>,
}

impl<S: Simd> Terms<S> {
    /// For tiles with at most so many live `groups`.
    pub(super) fn new(engine: &Engine, variables: usize, groups: usize) -> Self {
        let part = |_| {
            let sums = if S::CARRYLESS_INSTRUCTION || variables < TABULATED {
                Sums::Bricks(Bricks::new(engine, variables))
            } else {
                Sums::Tabulated(vec![F128::ZERO; 3usize.pow(variables as u32)])
            };
            Part { variables, corners: engine.take(CORNERS * TERMS), waiting: Vec::new(), sums }
        };
        let parts = (0..groups.div_ceil(S::ELEMENTS)).map(part).collect();
        Self { words: engine.take(2), weights: Default::default(), kept: 0, groups: 0, parts }
    }

    /// Room for a word.
    pub(super) fn next_word(&mut self) -> &mut Factors {
        &mut self.words[self.kept]
    }

    /// Adds that word, of which only the first `groups` groups are live.
    pub(super) fn keep_word(&mut self, s: S, weight: F128, groups: usize) {
        (self.weights[self.kept], self.groups) = (weight, self.groups.max(groups));
        self.kept += 1;
        if self.kept < 2 {
            return;
        }
        let [[x0, x1], [y0, y1]]: [[u64; 2]; 2] = bytemuck::cast(self.weights);
        let [low, high]: [F128; 2] = bytemuck::cast([x0, y0, x1, y1]);
        let live = self.parts.iter_mut().take(self.groups.div_ceil(S::ELEMENTS));
        for (index, part) in live.enumerate() {
            let instances = &mut part.corners[..TERMS << part.variables.max(4)];
            kernel!(s, {
                transpose(s, &self.words, index, instances, part.waiting.len());
                part.waiting.push([s.broadcast(low), s.broadcast(high), s.broadcast(low + high)]);
            });
            if part.waiting.len() == TERMS {
                part.flush(s);
            }
        }
        (self.kept, self.groups) = (0, 0);
    }

    /// For each group, the sum at each point.
    pub(super) fn finish(mut self, s: S) -> Vec<Vec<F128>> {
        if self.kept == 1 {
            self.keep_word(s, F128::ZERO, 0);
        }
        let finish = |mut part: Part<S>| {
            if !part.waiting.is_empty() {
                part.flush(s);
            }
            match part.sums {
                Sums::Bricks(bricks) => bricks.finish(s),
                Sums::Tabulated(sums) => vec![sums],
            }
        };
        self.parts.into_iter().flat_map(finish).collect()
    }
}

impl<S: Simd> Part<S> {
    fn flush(&mut self, s: S) {
        match &mut self.sums {
            Sums::Bricks(bricks) => {
                self.waiting.resize(TERMS, s.zero());
                bricks.add(s, &mut self.corners, &self.waiting);
            }
            Sums::Tabulated(sums) => {
                tables::add::<S>(&self.corners[..TERMS << self.variables], &self.waiting, sums);
            }
        }
        self.waiting.clear();
    }
}

/// Writes one part of two words to term `term` of each of the `corners`.
#[inline(always)]
fn transpose<S: Simd>(s: S, words: &[Factors], part: usize, corners: &mut [Term<S>], term: usize) {
    assert!(words.len() == 2 && part < S::PARTS && term < TERMS);
    let mut bytes = [[s.zero(); 16]; 8];
    for operand in 0..4 {
        for byte in 0..16 {
            let cells = &words[byte / 8][64 * (operand % 2) + 8 * (byte % 8)..][..8];
            let mut v = [s.zero(); 8];
            for bit in 0..8 {
                v[bit] = s.load(&cells[bit][operand / 2], part);
            }
            let v = transpose_bits(s, v);
            for j in 0..8 {
                bytes[j][byte] = v[j];
            }
        }
        for (corners, &v) in corners.chunks_exact_mut(16 * TERMS).zip(&bytes) {
            let v = transpose_bytes(s, v);
            for l in 0..16 {
                corners[l * TERMS + term][operand] = v[l];
            }
        }
    }
}
