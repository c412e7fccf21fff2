//! Which cases the evaluation has.

use flock_verifier::Profile;
use serde::{Deserialize, Serialize};

use crate::bench::{Case, Hash, Workload};

/// The hashes, in the order of every table and plot.
pub(super) const HASHES: [Hash; 3] = [Hash::Blake3, Hash::Sha256, Hash::KeccakF];

/// The sizes of an evaluation.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(super) struct Plan {
    /// Increasing, and not empty.
    pub(super) log_counts: Vec<u32>,
    pub(super) profile_count: u64,
    pub(super) cores: usize,
    pub(super) runs: u32,
}

impl Plan {
    /// One thread, and then all cores if there are more.
    pub(super) fn threads(&self) -> Vec<usize> {
        if self.cores == 1 { vec![1] } else { vec![1, self.cores] }
    }

    /// The batches of one hash on so many threads, smallest first.
    pub(super) fn sweep(&self, hash: Hash, threads: usize) -> impl Iterator<Item = Case> {
        self.log_counts.iter().map(move |log| Case::new(hash, 1 << log, threads))
    }

    /// The count nearest to the one at which the paper divides its time into phases.
    pub(super) fn middle_count(&self) -> u64 {
        1 << self.log_counts.iter().copied().min_by_key(|log| log.abs_diff(14)).unwrap_or(14)
    }

    /// The case on which phases and statements are compared.
    pub(super) fn middle(&self, hash: Hash, statement: Workload) -> Case {
        Case { statement, ..Case::new(hash, self.middle_count(), 1) }
    }

    /// The case on which profiles are compared.
    pub(super) fn profile(&self, profile: Profile) -> Case {
        Case { profile, ..Case::new(Hash::KeccakF, self.profile_count, self.cores) }
    }

    /// Every case once. Those whose ratios are reported come together, to meet the same noise.
    pub(super) fn cases(&self) -> Vec<Case> {
        let statements = [Workload::Batch, Workload::Chain, Workload::Digests];
        let mut cases: Vec<_> = Profile::ALL.iter().map(|&profile| self.profile(profile)).collect();
        for hash in HASHES {
            cases.extend(statements.map(|statement| self.middle(hash, statement)));
            cases.extend(self.threads().into_iter().flat_map(|threads| self.sweep(hash, threads)));
        }
        let is_first = |&i: &usize| !cases[..i].contains(&cases[i]);
        (0..cases.len()).filter(is_first).map(|i| cases[i].clone()).collect()
    }
}
