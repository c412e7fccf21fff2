//! One node of a folded proof, over two leaves and two nodes.

use std::time::Instant;

use anyhow::{Context, Result};
use flock_circuits::Chain;
use flock_field::Engine;
use flock_fold::{Folding, Outline, Tier, Tree};
use flock_prover::{Config, Job, Prover, Shard};
use flock_verifier::ProofFile;
use flock_verifier::file::Room;

use super::Case;
use super::instance::random;

/// The children of the top of a chain in six segments, each of the case's count.
pub(super) struct Children {
    config: Config,
    room: Room,
    outline: Outline,
    trees: Vec<Tree>,
}

impl Children {
    pub(super) fn new(case: &Case, prover: &Prover) -> Result<Self> {
        let config = Config::default().with_format(case.format).with_profile(case.profile);
        let (config, hash) = (config.with_zero_knowledge(case.zk), case.hash.chain());
        let (start, mut trees, mut room) = (random(hash.value_bytes()), Vec::new(), None);
        // Three shards hold a node, two leaves and a node.
        for index in 0..3 {
            let (chain, witness) = Chain::compute(hash, &start, 6 * case.count)?;
            let job = Job::new(config, &chain).with_segment_size(case.count);
            let key = flock_prover::JobKey::new(&start)?;
            let mut part = Vec::new();
            job.with_shard(Shard::new(index, 3))
                .with_job_key(key)
                .prove(prover, witness, &mut part)?;
            let mut part = ProofFile::open(&part[..])?;
            room = Some(part.room()?);
            while let Some(branch) = part.next_branch()? {
                trees.push(branch.into_tree());
            }
        }
        let room = room.context("there is no shard")?;
        Ok(Self { config, outline: Outline::from_bytes(room.outline())?, room, trees })
    }

    fn folding(&self) -> Result<Folding<'_>> {
        Ok(self.config.folding(self.outline.shape()?, Some(self.room.sizes()))?)
    }

    /// Returns when proving began and ended, the seconds of recording the program and verifying the
    /// node, and its bytes.
    pub(super) fn fold(&self, engine: &Engine) -> Result<((Instant, Instant), f64, u64)> {
        let (folding, start) = (self.folding()?, Instant::now());
        let node = folding.fold(engine, &self.trees, Tier::Inner)?;
        let proved = Instant::now();
        drop(self.folding()?.verify(&node, Tier::Inner)?);
        Ok(((start, proved), proved.elapsed().as_secs_f64(), node.to_bytes().len() as u64))
    }
}
