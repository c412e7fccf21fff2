//! Field products and the bit-matrix map, on data that fits the first-level cache.

use std::hint::black_box;

use criterion::{BatchSize, Criterion};
use flock_field::simd::LinearMap;
use flock_field::{Block, F128, Line, dispatch, kernel};
use flock_sumcheck::product::Products;

use crate::{bytes, elements, on_each_backend, random};

const LEN: usize = 512;
const FACTOR: F128 = F128::new(0x0123_4567_89ab_cdef_fedc_ba98_7654_3210);

pub(crate) fn all(criterion: &mut Criterion) {
    criterion.bench_function("field/one product", |bencher| {
        bencher.iter(|| black_box(FACTOR) * black_box(FACTOR));
    });

    on_each_backend(criterion, "field/reduced products", elements(LEN), |bencher, engine| {
        let mut table = random(engine, LEN);
        bencher.iter(|| engine.backend().scale(black_box(&mut table), black_box(FACTOR)));
    });

    on_each_backend(criterion, "field/inner product", elements(LEN), |bencher, engine| {
        let table = random(engine, 2 * LEN);
        let (u, v) = table.split_at(LEN);
        bencher.iter(|| engine.backend().dot(black_box(u), black_box(v)));
    });

    on_each_backend(criterion, "field/fold", elements(2 * LEN), |bencher, engine| {
        let table = random(engine, 2 * LEN);
        let start = || Products::new(engine, engine.copy(&table), engine.copy(&table));
        bencher.iter_batched_ref(
            start,
            |pair| pair.bind(black_box(FACTOR)),
            BatchSize::PerIteration,
        );
    });

    // The shape of the fold over instances: 128 strings of 512 bits, each to a field element.
    on_each_backend(criterion, "field/bit-matrix map", bytes(128 * 64), |bencher, engine| {
        let (images, lines) = (random(engine, 512), random::<Line>(engine, 128));
        let (inputs, mut sums) = ([&lines[..64], &lines[64..]], [Block::ZERO; 2]);
        dispatch!(engine.backend(), s => {
            let map = kernel!(s, LinearMap::new(s, &images));
            bencher.iter(|| kernel!(s, map.accumulate(s, inputs, black_box(&mut sums))));
        });
    });
}
