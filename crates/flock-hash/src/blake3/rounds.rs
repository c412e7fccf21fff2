//! BLAKE3's compression, with one message in each lane.
//!
//! The state is 16 vectors, one for each word, so a round needs no shuffle: columns and diagonals
//! only name other registers. A compression is 7 rounds of 8 mixing functions of 14 operations. Each
//! function is one chain, so vectors take two states at once to keep every port busy. Those fill the
//! registers, and the message stays in memory, from where each word is added.

use crate::{
    prefetch::Ahead,
    sha256::IV,
    simd::{Lanes, portable::Scalar},
    words::{BATCH, Words},
};

/// The order in which each round takes the message words.
const SCHEDULE: [[usize; 16]; 7] = {
    let permutation = [2, 6, 3, 10, 7, 0, 4, 13, 1, 11, 12, 5, 9, 14, 15, 8];
    let mut schedule = [[0; 16]; 7];
    let mut at = 0;
    while at < 7 * 16 {
        let (round, i) = (at / 16, at % 16);
        schedule[round][i] = if round == 0 { i } else { schedule[round - 1][permutation[i]] };
        at += 1;
    }
    schedule
};

/// The state before the first round, for the lanes of a batch that start at `first`.
#[inline(always)]
pub(super) fn expand<L: Lanes>(
    l: L,
    chaining: &Words<8>,
    first: usize,
    parameters: [u32; 4],
) -> [L::V; 16] {
    let mut v = [l.splat(0); 16];
    for i in 0..4 {
        (v[i], v[4 + i]) = (l.load(&chaining.0[i][first..]), l.load(&chaining.0[4 + i][first..]));
        (v[8 + i], v[12 + i]) = (l.splat(IV[i]), l.splat(parameters[i]));
    }
    v
}

/// The eight words of each lane's output.
#[inline(always)]
fn finish<L: Lanes>(l: L, v: [L::V; 16], state: &mut Words<8>, first: usize) {
    for i in 0..8 {
        l.store(l.xor(v[i], v[8 + i]), &mut state.0[i][first..]);
    }
}

/// Calls `step` with each half of each mixing function in round `index`: its four words of the state,
/// its row of the message, and whether it is the second half.
#[inline(always)]
fn steps(index: usize, message: &Words<16>, mut step: impl FnMut([usize; 4], &[u32; BATCH], bool)) {
    // Columns, then diagonals. The four mixing functions of each advance together.
    unroll!(slant in [0 1] {
        unroll!(half in [0 1] {
            unroll!(a in [0 1 2 3] {
                let words = [a, 4 + (a + slant) % 4, 8 + (a + 2 * slant) % 4, 12 + (a + 3 * slant) % 4];
                step(words, &message.0[SCHEDULE[index][8 * slant + 2 * a + half] % 16], half == 1);
            });
        });
    });
}

#[inline(always)]
fn step<L: Lanes>(l: L, v: &mut [L::V; 16], [a, b, c, d]: [usize; 4], word: &[u32], second: bool) {
    let x = [l.add_stored(v[a], word), v[b], v[c], v[d]];
    [v[a], v[b], v[c], v[d]] = if second { l.mix::<8, 7>(x) } else { l.mix::<16, 12>(x) };
}

/// Round `index`, for the lanes of a batch that start at `first`.
#[inline(always)]
pub(super) fn round<L: Lanes>(
    l: L,
    v: &mut [L::V; 16],
    index: usize,
    message: &Words<16>,
    first: usize,
) {
    steps(
        index,
        message,
        #[inline(always)]
        |at, row, second| step(l, v, at, &row[first..], second),
    );
}

/// The first `count` rounds, with prefetches between them.
#[inline(always)]
pub(super) fn first_rounds<L: Lanes>(
    l: L,
    v: &mut [L::V; 16],
    count: usize,
    message: &Words<16>,
    first: usize,
    ahead: Option<&Ahead>,
) {
    // Unrolled vector rounds overflow the cache of decoded instructions. Scalar rounds have no
    // registers to spare for looking up the schedule.
    if const { L::LANES > 1 } {
        for index in 0..count {
            if let Some(ahead) = ahead {
                ahead.fetch(first, L::LANES, index);
            }
            round(l, v, index, message, first);
        }
    } else {
        unroll!(index in [0 1 2 3 4 5 6] {
            if index < count {
                round(l, v, index, message, first);
            }
        });
    }
}

#[inline(always)]
pub(super) fn compress<L: Lanes>(
    l: L,
    state: &mut Words<8>,
    message: &Words<16>,
    tail: [u32; 4],
    ahead: Ahead,
) {
    for pass in 0..BATCH / L::LANES {
        let first = pass * L::LANES;
        let mut v = expand(l, state, first, tail);
        first_rounds(l, &mut v, 7, message, first, Some(&ahead));
        ahead.fetch(first, L::LANES, 7);
        finish(l, v, state, first);
    }
}

/// As [`compress`], for a processor that issues twice as many instructions as its vector ports take.
/// The last pass is saved: its messages go through the integer ports, one beside each other pass.
#[inline(always)]
pub(super) fn compress_on_all_ports<L: Lanes>(
    l: L,
    state: &mut Words<8>,
    message: &Words<16>,
    tail: [u32; 4],
    ahead: Ahead,
) {
    let passes = BATCH / L::LANES - 1;
    for pass in 0..passes {
        let (first, single) = (pass * L::LANES, passes * L::LANES + pass);
        let (mut v, mut w) = (expand(l, state, first, tail), expand(Scalar, state, single, tail));
        // Looking up the schedule would take the room that the integer lane needs.
        unroll!(index in [0 1 2 3 4 5 6] {
            ahead.fetch(first, L::LANES, index);
            steps(index, message, #[inline(always)] |at, row, second| {
                step(l, &mut v, at, &row[first..], second);
                step(Scalar, &mut w, at, &row[single..], second);
                w[at[1]] = l.keep_pace(w[at[1]]);
            });
        });
        ahead.fetch(first, L::LANES, 7);
        ahead.fetch(passes * L::LANES, L::LANES, pass);
        finish(l, v, state, first);
        finish(Scalar, w, state, single);
    }
    for single in passes * (L::LANES + 1)..BATCH {
        let mut w = expand(Scalar, state, single, tail);
        first_rounds(Scalar, &mut w, 7, message, single, None);
        finish(Scalar, w, state, single);
    }
}
