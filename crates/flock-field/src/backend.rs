//! The choice of instruction set, made at run time.

use std::{fmt, str::FromStr};

/// The name of a back end, whether or not this processor can run it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum BackendKind {
    /// Plain integer code, for any processor.
    Portable,
    /// x86-64 with AVX2 and PCLMULQDQ.
    Avx2,
    /// x86-64 with AVX-512 (F, BW, VL, VBMI), GFNI and VPCLMULQDQ.
    Avx512,
    /// AArch64 with NEON and PMULL.
    Neon,
}

impl BackendKind {
    /// Every back end, slowest first.
    pub const ALL: &[Self] = &[Self::Portable, Self::Avx2, Self::Avx512, Self::Neon];

    /// The name used on command lines.
    pub const fn name(self) -> &'static str {
        match self {
            Self::Portable => "portable",
            Self::Avx2 => "avx2",
            Self::Avx512 => "avx512",
            Self::Neon => "neon",
        }
    }

    fn is_supported(self) -> bool {
        #[cfg(target_arch = "aarch64")]
        use std::arch::is_aarch64_feature_detected as has;
        #[cfg(target_arch = "x86_64")]
        use std::arch::is_x86_feature_detected as has;
        match self {
            Self::Portable => true,
            #[cfg(target_arch = "x86_64")]
            Self::Avx2 => has!("avx2") && has!("pclmulqdq"),
            #[cfg(target_arch = "x86_64")]
            Self::Avx512 => {
                Self::Avx2.is_supported()
                    && has!("avx512f")
                    && has!("avx512bw")
                    && has!("avx512vl")
                    && has!("avx512vbmi")
                    && has!("gfni")
                    && has!("vpclmulqdq")
            }
            #[cfg(target_arch = "aarch64")]
            Self::Neon => has!("neon") && has!("aes"),
            _ => false,
        }
    }
}

/// A back end that this processor can run: holding the value is the proof.
///
/// All back ends compute the same results.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Backend(BackendKind);

/// Why a back end cannot be used.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum BackendError {
    /// No back end has this name.
    #[error("unknown back end {0:?}: expected portable, avx2, avx512 or neon")]
    Unknown(String),
    /// The processor lacks an instruction that the back end needs.
    #[error("this processor cannot run the {} back end", .0.name())]
    Unsupported(BackendKind),
}

impl Backend {
    /// The back end that runs everywhere.
    pub const PORTABLE: Self = Self(BackendKind::Portable);

    /// The named back end, if this processor can run it.
    pub fn new(kind: BackendKind) -> Result<Self, BackendError> {
        if kind.is_supported() { Ok(Self(kind)) } else { Err(BackendError::Unsupported(kind)) }
    }

    /// Every back end that this processor can run, slowest first.
    pub fn available() -> impl DoubleEndedIterator<Item = Self> {
        BackendKind::ALL.iter().copied().filter(|kind| kind.is_supported()).map(Self)
    }

    /// The fastest back end that this processor can run.
    pub fn detect() -> Self {
        Self::available().next_back().unwrap_or(Self::PORTABLE)
    }

    /// Which back end this is.
    pub const fn kind(self) -> BackendKind {
        self.0
    }
}

impl Default for Backend {
    fn default() -> Self {
        Self::detect()
    }
}

impl fmt::Display for Backend {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.0.name())
    }
}

impl FromStr for Backend {
    type Err = BackendError;

    fn from_str(name: &str) -> Result<Self, BackendError> {
        let kind = BackendKind::ALL.iter().copied().find(|kind| kind.name() == name);
        Self::new(kind.ok_or_else(|| BackendError::Unknown(name.to_owned()))?)
    }
}
