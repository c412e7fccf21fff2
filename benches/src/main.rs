//! Each kernel alone, on one thread, on every back end that this processor has.
//!
//! Names are `area/kernel/back end`, and an argument selects by regular expression:
//!
//! ```text
//! cargo bench -p flock-benches -- 'ntt/.*/neon'
//! ```

mod circuit;
mod field;
mod hash;
mod ntt;
mod pcs;

use std::time::Duration;

use bytemuck::Pod;
use criterion::{Bencher, Criterion, Throughput};
use flock_field::{Backend, Buffer, Engine};

fn main() -> Result<(), rayon::ThreadPoolBuildError> {
    rayon::ThreadPoolBuilder::new().num_threads(1).use_current_thread().build_global()?;
    let mut criterion = Criterion::default()
        .sample_size(20)
        .warm_up_time(Duration::from_millis(500))
        .measurement_time(Duration::from_secs(2))
        .configure_from_args();
    for area in [field::all, hash::all, ntt::all, circuit::all, pcs::all] {
        area(&mut criterion);
    }
    criterion.final_summary();
    Ok(())
}

/// Measures `routine` on each back end. Its set-up runs only if the benchmark is selected.
fn on_each_backend(
    criterion: &mut Criterion,
    name: &str,
    throughput: Throughput,
    routine: impl Fn(&mut Bencher, &Engine),
) {
    let mut group = criterion.benchmark_group(name);
    group.throughput(throughput);
    for backend in Backend::available() {
        group.bench_with_input(backend.to_string(), &Engine::new(backend), &routine);
    }
    group.finish();
}

/// The same `len` random values on every run, aligned as the prover's are.
fn random<T: Pod>(engine: &Engine, len: usize) -> Buffer<T> {
    let mut values = engine.take(len);
    fastrand::Rng::with_seed(len as u64).fill(bytemuck::cast_slice_mut(&mut values));
    values
}

fn elements(count: usize) -> Throughput {
    Throughput::Elements(count as u64)
}

fn bytes(count: usize) -> Throughput {
    Throughput::Bytes(count as u64)
}
