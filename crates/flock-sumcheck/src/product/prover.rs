//! The prover of the product sumcheck.

use flock_field::simd::Simd;
use flock_field::{Buffer, Engine, F128, dispatch, kernel};
use flock_transcript::{Challenger, Round, Sender, Writer};
use rayon::prelude::*;

/// The entries that one task takes.
const TASK: usize = 1 << 13;

/// Two tables in the middle of a sumcheck.
///
/// Their length need only be a multiple of `2^rounds`. Several products therefore add up by
/// concatenation, and what is left afterwards is one pair of entries for each.
#[derive(Debug)]
pub struct Products {
    pub(super) engine: Engine,
    tables: [Buffer<F128>; 2],
}

impl Products {
    /// Starts on the tables `u` and `v`.
    ///
    /// # Panics
    /// If their lengths differ.
    pub fn new(engine: &Engine, u: Buffer<F128>, v: Buffer<F128>) -> Self {
        assert_eq!(u.len(), v.len(), "tables of one length");
        Self { engine: engine.clone(), tables: [u, v] }
    }

    /// The tables, with the variables bound so far.
    pub fn tables(&self) -> [&[F128]; 2] {
        [&self.tables[0], &self.tables[1]]
    }

    /// The tables, for adding further claims between rounds.
    pub fn tables_mut(&mut self) -> [&mut [F128]; 2] {
        self.tables.each_mut().map(|table| &mut **table)
    }

    /// The next round's message.
    ///
    /// # Panics
    /// If no variable is left.
    pub fn message(&self) -> [F128; 2] {
        let [u, v] = self.tables();
        assert!(u.len().is_multiple_of(2), "a variable to bind");
        let backend = self.engine.backend();
        (u.par_chunks(TASK).zip(v.par_chunks(TASK)))
            .map(|(u, v)| dispatch!(backend, s => kernel!(s, message(s, u, v))))
            .reduce(|| [F128::ZERO; 2], |x, y| [x[0] + y[0], x[1] + y[1]])
    }

    /// Binds the lowest variable to `r`.
    pub fn bind(&mut self, r: F128) {
        self.tables.iter_mut().for_each(|table| bind_table(&self.engine, table, r));
    }

    /// Runs `rounds` rounds, and returns their challenges.
    ///
    /// # Panics
    /// If fewer variables are left.
    pub fn prove(
        &mut self,
        name: &'static str,
        rounds: usize,
        transcript: &mut Writer,
    ) -> Vec<F128> {
        let round = |_| {
            transcript.send(&self.message());
            let r = transcript.challenge(name);
            self.bind(r);
            r
        };
        (0..rounds).map(round).collect()
    }

    /// The prover of [`rounds::products`](crate::rounds::products).
    ///
    /// # Panics
    /// If fewer variables are left than there are rounds.
    pub fn prove_hidden(
        &mut self,
        rounds: impl IntoIterator<Item = Round>,
        sender: &mut dyn Sender,
    ) -> Vec<F128> {
        let run = |round| {
            sender.send_hidden(&self.message());
            let x = sender.draw_one(&round);
            self.bind(x);
            x
        };
        rounds.into_iter().map(run).collect()
    }
}

/// Binds the lowest variable of `table` to `r`.
pub(crate) fn bind_table(engine: &Engine, table: &mut Buffer<F128>, r: F128) {
    let backend = engine.backend();
    let half = table.len() / 2;
    let fold = |part: &mut [F128]| dispatch!(backend, s => kernel!(s, fold_in_place(s, part, r)));
    // Tasks cannot work in place, and a few do not pay for touching further memory.
    if table.len() <= 4 * TASK || rayon::current_num_threads() == 1 {
        fold(table);
        table.truncate(half);
    } else {
        let mut folded = engine.take(half);
        table.par_chunks_mut(TASK).zip(folded.par_chunks_mut(TASK / 2)).for_each(
            |(part, folded)| {
                fold(part);
                folded.copy_from_slice(&part[..folded.len()]);
            },
        );
        *table = folded;
    }
}

#[inline(always)]
fn message<S: Simd>(s: S, u: &[F128], v: &[F128]) -> [F128; 2] {
    let (mut us, mut vs) = (u.chunks_exact(2 * S::ELEMENTS), v.chunks_exact(2 * S::ELEMENTS));
    let (mut at_zero, mut leading) = (s.zero(), s.zero());
    for (u, v) in us.by_ref().zip(vs.by_ref()) {
        let [u0, u1] = s.deal(s.read(u), s.read(&u[S::ELEMENTS..]));
        let [v0, v1] = s.deal(s.read(v), s.read(&v[S::ELEMENTS..]));
        at_zero = s.mul_add(at_zero, u0, v0);
        leading = s.mul_add(leading, s.xor(u0, u1), s.xor(v0, v1));
    }
    let mut message = [s.total(at_zero), s.total(leading)];
    for (u, v) in us.remainder().chunks_exact(2).zip(vs.remainder().chunks_exact(2)) {
        message[0] += u[0] * v[0];
        message[1] += (u[0] + u[1]) * (v[0] + v[1]);
    }
    message
}

/// Binds the lowest variable to `r`, leaving the result in the first half of `table`.
#[inline(always)]
pub(crate) fn fold_in_place<S: Simd>(s: S, table: &mut [F128], r: F128) {
    const AHEAD: usize = 256;
    let (half, factor) = (table.len() / 2, s.broadcast(r));
    let vectors = half / S::ELEMENTS;
    for i in (0..vectors).map(|vector| vector * S::ELEMENTS) {
        s.prefetch(table.get(2 * i + AHEAD..2 * i + AHEAD + 2 * S::ELEMENTS).unwrap_or_default());
        let pair = &table[2 * i..][..2 * S::ELEMENTS];
        let [even, odd] = s.deal(s.read(pair), s.read(&pair[S::ELEMENTS..]));
        s.write(&mut table[i..], s.interpolate(even, odd, factor));
    }
    for i in vectors * S::ELEMENTS..half {
        table[i] = table[2 * i] + r * (table[2 * i] + table[2 * i + 1]);
    }
}
