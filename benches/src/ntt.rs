//! Reed-Solomon encoding at rate 1/2, in cache and out of it. Throughput counts message entries.

use std::hint::black_box;

use criterion::Criterion;
use flock_field::Block;
use flock_pcs::ntt;

use crate::{elements, on_each_backend, random};

pub(crate) fn all(criterion: &mut Criterion) {
    for log_len in [10, 14, 18] {
        let name = format!("ntt/encode 2^{log_len}");
        on_each_backend(criterion, &name, elements(1 << log_len), |bencher, engine| {
            let blocks = (1 << log_len) / Block::LEN;
            let mut lane = random(engine, 2 * blocks);
            bencher.iter(|| ntt::encode(engine.backend(), black_box(&mut lane), blocks));
        });
    }
}
