//! The grammar of the command line.

mod parsers;
mod prove;

use std::path::PathBuf;

use clap::builder::TypedValueParser;
use clap::{Args, Parser, Subcommand, value_parser};
use flock_circuits::{BitOrder, ChainHash};
use flock_input::value::{self, Digest};
use flock_prover::{Backend, Config, Format, HashKind, Pcs, Profile};
use flock_report::{Failure, Source};
use parsers::{bits, one_of};
pub(crate) use prove::{ChainArgs, CircuitArgs, HashArgs, Options, Prove};

/// Proves and verifies hash chains, files, Merkle trees and Boolean circuits.
///
/// Without --zk a proof can leak the inputs. An input named `-` is
/// standard input. The exit status is 0 when done or valid, 1 for a rejected proof or a false claim,
/// and 2 for anything else.
#[derive(Parser)]
#[command(name = "flock-snark", version)]
pub(crate) struct Cli {
    #[command(subcommand)]
    pub(crate) command: Command,
    /// Print the result as one JSON object
    #[arg(long, global = true, display_order = 99)]
    pub(crate) json: bool,
}

#[derive(Subcommand)]
pub(crate) enum Command {
    /// Prove a statement
    #[command(subcommand)]
    Prove(Prove),
    /// Verify a proof, and print what it proves
    Verify(Verify),
    /// Show a proof's statement, parameters and bytes, and check nothing
    Inspect(Inspect),
    /// List the soundness error of every round
    Security(Security),
    /// Join the parts that shards made into one proof
    Merge(Merge),
    /// Join proofs that were made with --foldable into one proof of all their statements
    Fold(Fold),
    /// Print a completion script for a shell
    Completions { shell: clap_complete::Shell },
}

#[derive(Args)]
pub(crate) struct ConfigArgs {
    /// The protocol: 1, which release 0.1 verifies, or 2, which is faster and smaller but not frozen
    /// [default: 1, unless the statement needs 2]
    #[arg(long, value_parser = one_of(&["1", "2"], |name| name).try_map(|name| name.parse::<Format>()))]
    pub(crate) format: Option<Format>,
    /// The trade-off: fast and slim have 100 bits, and secure has 120, or 128 in format 2
    #[arg(long, default_value_t, value_parser = one_of(Profile::ALL, Profile::name))]
    profile: Profile,
    /// The polynomial commitment scheme
    #[arg(long, default_value_t, value_parser = one_of(Pcs::ALL, Pcs::name))]
    pcs: Pcs,
    /// The hash of the commitment's trees
    #[arg(long, default_value_t, value_parser = one_of(HashKind::ALL, HashKind::name))]
    commit_hash: HashKind,
    /// Zero knowledge: hide all that the statement does not show. It takes format 2
    #[arg(long)]
    pub(crate) zk: bool,
}

impl ConfigArgs {
    pub(crate) fn get(&self) -> Config {
        let config = Config::default().with_profile(self.profile).with_pcs(self.pcs);
        config
            .with_commit_hash(self.commit_hash)
            .with_format(self.format.unwrap_or_default())
            .with_zero_knowledge(self.zk)
    }

    /// The options of a proof that `hides` or not, unless they rule that out.
    pub(crate) fn options(&self, hides: bool) -> Result<flock_task::Options, Failure> {
        let mut options = flock_task::Options::default();
        (options.config, options.format) = (self.get().with_zero_knowledge(hides), self.format);
        options.check().map(|()| options)
    }
}

#[derive(Args)]
pub(crate) struct Verify {
    /// The proof file
    pub(crate) proof: Source,
    /// Require this statement: what --json prints, or its `statement` alone
    #[arg(long, value_name = "FILE")]
    pub(crate) statement: Option<Source>,
    /// Require exactly the messages in this output of sha256sum, b3sum or `prove hash`
    #[arg(long, value_name = "FILE")]
    pub(crate) checksums: Option<Source>,
    /// Pass over the lines of --checksums for files that the proof is not about
    #[arg(long, requires = "checksums")]
    pub(crate) ignore_missing: bool,
    /// Require exactly the schemes, keys, messages and contexts of this list, in any order
    #[arg(long, value_name = "FILE")]
    pub(crate) signatures: Option<Source>,
    /// The scheme of the rows of --signatures that name none
    #[arg(long, requires = "signatures", value_parser = parsers::signature_scheme())]
    pub(crate) scheme: Option<flock_signatures::Scheme>,
    /// Require a Merkle tree or paths with this root
    #[arg(long, value_name = "X", value_parser = value::digest)]
    pub(crate) root: Option<Digest>,
    /// Require a chain or entries with this end
    #[arg(long, value_name = "X")]
    pub(crate) end: Option<String>,
    /// Require a statement about this circuit; such a statement cannot be verified without it
    #[arg(long, value_name = "FILE")]
    pub(crate) circuit: Option<Source>,
    /// Require that the circuit was read in this order [default: either, and say which]
    #[arg(long, requires = "circuit", value_parser = one_of(BitOrder::ALL, BitOrder::name))]
    pub(crate) bit_order: Option<BitOrder>,
    /// Require a zero-knowledge proof
    #[arg(long)]
    pub(crate) require_zk: bool,
    /// Require this many bits of security in every round
    #[arg(long, value_name = "BITS", value_parser = bits)]
    pub(crate) min_security: Option<f64>,
}

#[derive(Args)]
pub(crate) struct Inspect {
    /// The proof file, or a part of one
    pub(crate) proof: Source,
    /// The circuit of a `circuit` statement, to tell the parts of its proofs apart
    #[arg(long, value_name = "FILE")]
    pub(crate) circuit: Option<Source>,
}

#[derive(Args)]
pub(crate) struct Security {
    /// A proof file, folded or not, in place of a chain
    #[arg(required_unless_present_any = ["hash", "count"], conflicts_with_all = ["hash", "count", "ConfigArgs"])]
    pub(crate) proof: Option<Source>,
    /// The circuit of a proof of a `circuit` statement
    #[arg(long, value_name = "FILE", requires = "proof")]
    pub(crate) circuit: Option<Source>,
    /// The hash, of which the statement is a chain
    #[arg(long, required_unless_present = "proof", value_parser = one_of(ChainHash::ALL, ChainHash::name))]
    pub(crate) hash: Option<ChainHash>,
    /// The instances in one segment
    #[arg(long, value_name = "N", required_unless_present = "proof")]
    pub(crate) count: Option<u64>,
    #[command(flatten)]
    pub(crate) config: ConfigArgs,
}

#[derive(Args)]
pub(crate) struct Merge {
    /// The part of every shard, in any order
    #[arg(value_name = "PART", required = true)]
    pub(crate) parts: Vec<Source>,
    /// The file to write, which appears only when complete
    #[arg(short, long, value_name = "PROOF")]
    pub(crate) output: PathBuf,
    /// Refuse parts that were not made with --no-fold
    #[arg(long)]
    pub(crate) no_fold: bool,
    /// Take g consecutive shards from g·I on, out of g·N, and write the part I/N
    #[arg(long)]
    pub(crate) partial: bool,
    #[command(flatten)]
    pub(crate) machine: Machine,
}

#[derive(Args)]
pub(crate) struct Fold {
    /// Two or more proofs with one kind, hash or scheme, options and segment size
    #[arg(value_name = "PROOF", required = true, num_args = 2..)]
    pub(crate) proofs: Vec<Source>,
    /// The file to write, which appears only when complete
    #[arg(short, long, value_name = "PROOF")]
    pub(crate) output: PathBuf,
    /// Make a larger proof, which can be folded again
    #[arg(long)]
    pub(crate) foldable: bool,
    /// The circuit of `circuit` statements
    #[arg(long, value_name = "FILE")]
    pub(crate) circuit: Option<Source>,
    #[command(flatten)]
    pub(crate) machine: Machine,
}

/// What every command that proves anything takes.
#[derive(Args)]
pub(crate) struct Machine {
    /// The instruction set [default: the fastest here]
    #[arg(long, value_parser = one_of(&["portable", "avx2", "avx512", "neon"], |name| name)
        .try_map(|name| name.parse::<Backend>()))]
    backend: Option<Backend>,
    /// The number of threads [default: every core, but on macOS no efficiency core]
    #[arg(long, value_name = "N", value_parser = value_parser!(u16).range(1..=1024))]
    threads: Option<u16>,
}

impl Machine {
    /// The same `options` on this machine.
    pub(crate) fn set(&self, mut options: flock_task::Options) -> flock_task::Options {
        (options.backend, options.threads) =
            (self.backend.unwrap_or_default(), self.threads.map(usize::from));
        options
    }
}
