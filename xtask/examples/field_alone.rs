//! A program on `flock-field` alone, which `cargo xtask outside` builds as a user would.

use std::time::Instant;

use flock_field::{Backend, BackendKind, F128};

fn main() {
    let backend = Backend::detect();
    assert_eq!(backend.kind(), best_here(), "a build without flags must get the best back end");

    let table: Vec<F128> = (1..=1 << 16).map(|i| F128::new(u128::MAX / i)).collect();
    let start = Instant::now();
    let squares = backend.dot(&table, &table);
    let nanoseconds = start.elapsed().as_secs_f64() * 1e9 / table.len() as f64;

    // Squaring is linear in a binary field.
    let sum: F128 = table.into_iter().sum();
    assert_eq!(squares, sum * sum);
    println!("{backend}, {nanoseconds:.2} ns for each product");
}

/// What the processor can run, asked without the library's help.
fn best_here() -> BackendKind {
    #[cfg(target_arch = "x86_64")]
    {
        use std::arch::is_x86_feature_detected as has;
        if has!("avx512vbmi") && has!("gfni") && has!("vpclmulqdq") {
            return BackendKind::Avx512;
        } else if has!("avx2") && has!("pclmulqdq") {
            return BackendKind::Avx2;
        }
    }
    #[cfg(target_arch = "aarch64")]
    if std::arch::is_aarch64_feature_detected!("aes") {
        return BackendKind::Neon;
    }
    BackendKind::Portable
}
