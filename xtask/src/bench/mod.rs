//! `cargo xtask bench`: every combination of the options, each in a fresh process.

mod case;
mod instance;
pub(crate) mod measure;
mod native;
mod node;
mod record;
mod signatures;
mod table;

use anyhow::{Context, Result, ensure};
pub(crate) use case::{Beside, Case, Hash, Pcs, Workload};
use clap::builder::RangedU64ValueParser;
use clap::{ValueEnum, value_parser};
use flock_field::Backend;
use flock_signatures::Scheme;
use flock_verifier::{Format, HashKind, Profile};
pub(crate) use record::{Bare, Phases, Record};

use crate::machine;
use crate::process::say;

#[derive(clap::Args)]
pub(crate) struct Args {
    #[command(flatten)]
    grid: Grid,
    /// Print one JSON object on each line, in place of the table
    #[arg(long)]
    json: bool,
}

/// The cases to measure. Every option but `--zk` and `--runs` takes a list with commas.
#[derive(clap::Args)]
pub(crate) struct Grid {
    /// The function whose evaluations are proved [default: all]
    #[arg(long, value_delimiter = ',')]
    hash: Vec<Hash>,
    /// The base-2 logarithm of the number of evaluations [default: 14, and 10 for signatures]
    #[arg(long, value_name = "LOG", value_delimiter = ',')]
    #[arg(value_parser = value_parser!(u32).range(0..=28))]
    log_count: Vec<u32>,
    /// The number of evaluations
    #[arg(long, value_name = "N", value_delimiter = ',', conflicts_with = "log_count")]
    #[arg(value_parser = value_parser!(u64).range(1..=1 << 28))]
    count: Vec<u64>,
    /// The prover's threads [default: all cores, or on a Mac its performance cores]
    #[arg(long, value_name = "N", value_delimiter = ',')]
    #[arg(value_parser = RangedU64ValueParser::<usize>::new().range(1..=1024))]
    threads: Vec<usize>,
    /// What is claimed of the evaluations [default: batch]
    #[arg(long, value_delimiter = ',')]
    statement: Vec<Workload>,
    /// The scheme of --statement signatures, such as lms, xmss or slh-dsa-sha2-128s
    #[arg(long, value_name = "S", value_delimiter = ',', conflicts_with_all = ["hash", "beside"])]
    scheme: Vec<Scheme>,
    /// The signatures in each segment [default: as many as fit in 8GiB, or half the memory]
    #[arg(long, value_name = "N", value_delimiter = ',', requires = "scheme")]
    #[arg(value_parser = value_parser!(u64).range(1..))]
    segment_size: Vec<u64>,
    /// Bare batches that all share each case's proof, such as sha256:16384,keccak-f:6000
    #[arg(long, value_name = "HASH:N", value_delimiter = ',')]
    beside: Vec<Beside>,
    /// 1 or 2 [default: 1, unless the case needs 2]
    #[arg(long, value_delimiter = ',')]
    format: Vec<Format>,
    /// Prove in zero knowledge
    #[arg(long)]
    zk: bool,
    /// fast, slim or secure [default: fast]
    #[arg(long, value_delimiter = ',')]
    profile: Vec<Profile>,
    /// The commitment scheme [default: ligerito]
    #[arg(long, value_delimiter = ',')]
    pcs: Vec<Pcs>,
    /// sha256 or blake3, for trees and grinding [default: the profile's]
    #[arg(long, value_name = "HASH", value_delimiter = ',')]
    commit_hash: Vec<HashKind>,
    /// portable, avx2, avx512 or neon [default: the fastest here]
    #[arg(long, value_delimiter = ',')]
    backend: Vec<Backend>,
    /// Timed proofs after the warm-up, of which the best counts
    #[arg(long, value_name = "N", default_value_t = 5)]
    #[arg(value_parser = value_parser!(u32).range(1..=10_000))]
    pub(crate) runs: u32,
}

impl Grid {
    /// Every combination, with the last options varying fastest. All of them fit in memory.
    pub(crate) fn cases(&self) -> Result<Vec<Case>> {
        let hashes = if self.hash.is_empty() { Hash::value_variants() } else { &self.hash };
        let cores = machine::threads();
        let mut cases: Vec<_> =
            hashes.iter().map(|&hash| Case::new(hash, 1 << 14, cores)).collect();
        if self.statement.contains(&Workload::Signatures) || !self.scheme.is_empty() {
            let is_alone = self.statement == [Workload::Signatures] && !self.scheme.is_empty();
            ensure!(
                is_alone,
                "--statement signatures needs --scheme, and runs with no other statement"
            );
            let case = |&scheme: &Scheme| Case {
                scheme: Some(scheme.to_string()),
                ..Case::new(signatures::hash(scheme), 1 << 10, cores)
            };
            cases = self.scheme.iter().map(case).collect();
        }
        vary(&mut cases, &self.segment_size, |case, size| case.segment_size = Some(size));
        if self.count.is_empty() {
            vary(&mut cases, &self.log_count, |case, log| case.count = 1 << log);
        }
        vary(&mut cases, &self.count, |case, count| case.count = count);
        vary(&mut cases, &self.threads, |case, threads| case.threads = threads);
        vary(&mut cases, &self.statement, |case, statement| case.statement = statement);
        for case in &mut cases {
            case.beside.clone_from(&self.beside);
            case.zk = self.zk;
            case.format = if case.needs_format_2() { Format::Two } else { Format::One };
        }
        vary(&mut cases, &self.format, |case, format| case.format = format);
        vary(&mut cases, &self.profile, |case, profile| case.profile = profile);
        vary(&mut cases, &self.pcs, |case, pcs| case.pcs = pcs);
        vary(&mut cases, &self.commit_hash, |case, hash| case.commit_hash = hash);
        vary(&mut cases, &self.backend, |case, backend| case.backend = backend.to_string());

        let memory = machine::memory();
        for case in &cases {
            let fits = case.format != Format::One || !case.needs_format_2();
            ensure!(fits, "{case}: signatures, a bus, a fold, --beside and --zk need format 2");
            let can_hide = (case.pcs, case.commit_hash) == (Pcs::Ligerito, HashKind::Blake3);
            ensure!(can_hide || !case.zk, "{case}: {}", flock_verifier::Error::CannotHide);
            let can_fold = can_hide && case.beside.is_empty();
            ensure!(
                can_fold || case.statement != Workload::Fold,
                "{case}: a fold needs ligerito with blake3 trees, and no --beside"
            );
            case.check_size(memory).with_context(|| case.to_string())?;
        }
        Ok(cases)
    }
}

/// Replaces each case by one for each of `values`. No values leave the default in place.
fn vary<T: Copy>(cases: &mut Vec<Case>, values: &[T], set: impl Fn(&mut Case, T)) {
    if !values.is_empty() {
        *cases = cases.iter().flat_map(|case| vec![case.clone(); values.len()]).collect();
        cases.iter_mut().zip(values.iter().cycle()).for_each(|(case, &value)| set(case, value));
    }
}

pub(crate) fn run(args: &Args) -> Result<()> {
    let cases = args.grid.cases()?;
    let table = table::Table::new(&cases);
    if !args.json {
        say!("{}", table.heading(&machine::Machine::detect(), args.grid.runs))?;
    }
    for case in &cases {
        let record = case.measure(args.grid.runs)?;
        say!("{}", if args.json { serde_json::to_string(&record)? } else { table.row(&record) })?;
    }
    Ok(())
}
