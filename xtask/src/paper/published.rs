//! The figures in section 5 of the Flock paper, measured with its authors' code on their hardware.

use flock_verifier::Profile;

use crate::bench::Hash;

pub(super) const HARDWARE: &str = "Apple M4 Max";
pub(super) const CORES: usize = 10;
/// The Keccak-f permutations on which the paper compares its profiles.
pub(super) const PROFILE_COUNT: u64 = 24_576;

/// The paper's figures for one hash. Pairs are for one thread and for [`CORES`] threads.
pub(super) struct Figures {
    /// Evaluations proved each second at the best batch size, and that size's logarithm.
    pub(super) best: [(f64, u32); 2],
    /// Evaluations proved each second at each size for which the paper has a figure.
    pub(super) curves: [&'static [(f64, u32)]; 2],
    pub(super) native: f64,
    pub(super) overhead: f64,
    /// Percentages at about 2^14, in the order of our phases. The paper's workload has no glue.
    pub(super) phases: [f64; 6],
}

pub(super) fn figures(hash: Hash) -> Figures {
    match hash {
        Hash::Blake3 => Figures {
            best: [(82.1e3, 16), (661e3, 18)],
            curves: [
                &[(46.9e3, 10), (70.9e3, 12), (79.5e3, 14), (82.1e3, 16), (80.7e3, 18)],
                &[(185e3, 10), (340e3, 12), (528e3, 14), (638e3, 16), (661e3, 18)],
            ],
            native: 18.4e6,
            overhead: 224.0,
            phases: [5.0, 24.4, 0.0, 37.3, 9.1, 24.3],
        },
        Hash::Sha256 => Figures {
            best: [(42.1e3, 14), (338e3, 16)],
            curves: [&[(42.1e3, 14)], &[(338e3, 16)]],
            native: 7.14e6,
            overhead: 170.0,
            phases: [10.1, 26.1, 0.0, 38.6, 5.9, 19.3],
        },
        Hash::KeccakF => Figures {
            best: [(30.7e3, 14), (252e3, 16)],
            curves: [&[(30.7e3, 14)], &[(252e3, 16)]],
            native: 7.51e6,
            overhead: 245.0,
            phases: [8.0, 26.4, 0.0, 42.3, 6.4, 16.8],
        },
    }
}

/// For each profile: permutations proved each second on [`CORES`] threads, the proof's bytes, and
/// the verifier's seconds.
pub(super) const PROFILES: [(Profile, f64, u64, f64); 3] = [
    (Profile::Fast, 239e3, 386 << 10, 5.8e-3),
    (Profile::Slim, 189e3, 200 << 10, 5.3e-3),
    (Profile::Secure, 241e3, 558 << 10, 6.1e-3),
];
