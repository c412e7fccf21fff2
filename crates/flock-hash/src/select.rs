//! The choice of kernels for a hash and a back end.

use flock_field::Backend;

#[cfg(any(target_arch = "x86_64", target_arch = "aarch64"))]
use crate::sha256::Streams;
#[cfg(target_arch = "aarch64")]
use crate::simd::neon::{Neon, NeonSha};
#[cfg(any(target_arch = "x86_64", target_arch = "aarch64"))]
use crate::simd::twice::Twice;
#[cfg(target_arch = "x86_64")]
use crate::simd::{avx2::Avx2, avx512::Avx512, sha_ni::ShaNi};
use crate::{
    HashKind,
    blake3::Blake3,
    engine::{Engine, KeyedEngine},
    sha256::{Sha256, Sliced},
    simd::portable::{Portable, Scalar},
};

/// The fastest engine. Engines have size zero, so the box allocates nothing.
pub(crate) fn fastest(kind: HashKind, backend: Backend) -> Box<dyn Engine> {
    match kind {
        HashKind::Blake3 => blake3(backend),
        HashKind::Sha256 => sha256_streams(backend).unwrap_or_else(|| sha256_sliced(backend)),
    }
}

pub(crate) fn blake3(backend: Backend) -> Box<dyn KeyedEngine> {
    #[cfg(target_arch = "x86_64")]
    if let Some(cpu) = Avx512::new(backend) {
        return Box::new(Blake3 { shuffle: cpu, lanes: Twice(cpu) });
    } else if let Some(cpu) = Avx2::new(backend) {
        return Box::new(Blake3 { shuffle: cpu, lanes: Twice(cpu) });
    }
    #[cfg(target_arch = "aarch64")]
    if let Some(cpu) = Neon::new(backend) {
        return Box::new(Blake3 { shuffle: cpu, lanes: Twice(cpu) });
    }
    let _ = backend;
    Box::new(Blake3 { shuffle: Portable, lanes: Scalar })
}

/// SHA-256 with one message in each lane.
pub(crate) fn sha256_sliced(backend: Backend) -> Box<dyn Engine> {
    #[cfg(target_arch = "x86_64")]
    if let Some(cpu) = Avx512::new(backend) {
        return Box::new(Sha256(Sliced { shuffle: cpu, lanes: cpu, wide: Twice(cpu) }));
    } else if let Some(cpu) = Avx2::new(backend) {
        return Box::new(Sha256(Sliced { shuffle: cpu, lanes: cpu, wide: cpu }));
    }
    #[cfg(target_arch = "aarch64")]
    if let Some(cpu) = Neon::new(backend) {
        return Box::new(Sha256(Sliced { shuffle: cpu, lanes: cpu, wide: cpu }));
    }
    let _ = backend;
    Box::new(Sha256(Sliced { shuffle: Portable, lanes: Scalar, wide: Scalar }))
}

/// SHA-256 on the processor's own instructions, where it has them and they beat the lanes.
fn sha256_streams(backend: Backend) -> Option<Box<dyn Engine>> {
    #[cfg(target_arch = "x86_64")]
    if let Some(unit) = Avx2::new(backend).and_then(|_| ShaNi::detect()) {
        return Some(Box::new(Sha256(Streams::<_, 2>(unit))));
    }
    #[cfg(target_arch = "aarch64")]
    if let Some(unit) = Neon::new(backend).and_then(NeonSha::detect) {
        return Some(Box::new(Sha256(Streams::<_, 4>(unit))));
    }
    let _ = backend;
    None
}
