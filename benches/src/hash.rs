//! The three uses of the commit hash: leaves, inner nodes and grinding.

use std::hint::black_box;

use criterion::Criterion;
use flock_field::Block;
use flock_hash::{HashKind, Hasher};

use crate::{bytes, elements, on_each_backend, random};

/// The entries in a leaf.
const LANES: usize = 64;
const HASHES: usize = 4096;

pub(crate) fn all(criterion: &mut Criterion) {
    for &kind in HashKind::ALL {
        let name = |what| format!("hash/{kind} {what}");

        let size = bytes(LANES * size_of::<Block>());
        on_each_backend(criterion, &name("leaves"), size, |bencher, engine| {
            let (hasher, blocks) = (Hasher::new(kind, engine.backend()), random(engine, LANES));
            let (blocks, mut leaves): (Vec<&Block>, _) = (blocks.iter().collect(), [[0; 32]; 64]);
            bencher.iter(|| hasher.columns(&blocks, black_box(&mut leaves)));
        });

        on_each_backend(criterion, &name("nodes"), elements(HASHES), |bencher, engine| {
            let hasher = Hasher::new(kind, engine.backend());
            let (children, mut parents) = (random(engine, 2 * HASHES), engine.take(HASHES));
            bencher.iter(|| hasher.pairs(&children, black_box(&mut parents)));
        });

        // No nonce in the range reaches 64 bits, so all are tried.
        on_each_backend(criterion, &name("grinding"), elements(HASHES), |bencher, engine| {
            let hasher = Hasher::new(kind, engine.backend());
            bencher.iter(|| hasher.grind(black_box(&[7; 32]), 64, 0..HASHES as u64));
        });
    }
}
