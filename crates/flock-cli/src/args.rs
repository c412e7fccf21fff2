//! The grammar of the command line.

use std::path::PathBuf;

use clap::builder::{PossibleValuesParser, TypedValueParser};
use clap::{Args, Parser, Subcommand, value_parser};
use flock_circuits::{ChainHash, Hash, Scheme};
use flock_prover::{Backend, Config, Format, HashKind, Pcs, Profile, Shard};

use crate::size::Size;
use crate::source::Source;

/// Proves and verifies hash chains, files, Merkle trees and Boolean circuits.
///
/// Proofs are succinct but NOT zero-knowledge: they can leak the inputs. An input named `-` is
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
    /// Prove a statement (not in zero knowledge)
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
    /// Print a completion script for a shell
    Completions { shell: clap_complete::Shell },
}

#[derive(Subcommand)]
pub(crate) enum Prove {
    /// Applying a hash many times to a start gives an end
    Chain {
        /// The function of one step
        #[arg(long, value_parser = one_of(ChainHash::ALL, ChainHash::name))]
        hash: ChainHash,
        /// The first value: 32 bytes, or 200 for keccak-f
        #[arg(long, value_name = "HEX")]
        start: String,
        /// How many times to apply the hash
        #[arg(long, value_name = "N")]
        steps: u64,
        #[command(flatten)]
        options: Options,
    },
    /// The prover knows messages with these lengths and digests
    Hash {
        /// The hash function
        #[arg(long, value_parser = one_of(Hash::ALL, Hash::name))]
        hash: Hash,
        /// Files to hash, byte for byte
        #[arg(value_name = "FILE", required_unless_present = "hex_lines")]
        files: Vec<Source>,
        /// A file with one message in hex on each line; `0x` is the empty message
        #[arg(long, value_name = "FILE", conflicts_with = "files")]
        hex_lines: Option<Source>,
        #[command(flatten)]
        options: Options,
    },
    /// The prover knows the leaves of a tree with this root
    MerkleTree {
        /// How a parent is made; openzeppelin has paths only
        #[arg(long, value_parser = one_of(Scheme::ALL, Scheme::name))]
        scheme: Scheme,
        /// 32-byte leaves in hex, one on each line or as a JSON array
        leaves: Source,
        #[command(flatten)]
        options: Options,
    },
    /// Each of these leaves sits at its index under a root
    MerklePaths {
        /// How a parent is made
        #[arg(long, value_parser = one_of(Scheme::ALL, Scheme::name))]
        scheme: Scheme,
        /// JSON with `root`, perhaps `size`, and `paths` of `leaf`, `index` and `siblings`
        #[arg(value_name = "PATHS.json")]
        paths: Source,
        #[command(flatten)]
        options: Options,
    },
    /// The prover knows inputs on which a circuit gives these outputs
    Circuit {
        /// A circuit in Bristol Fashion or the old Bristol format
        circuit: Source,
        /// One instance on each line: a hex integer for each input
        inputs: Source,
        /// Make this input public, counting from 0
        #[arg(long = "public-input", value_name = "I")]
        public_inputs: Vec<usize>,
        #[command(flatten)]
        options: Options,
    },
}

/// What every `prove` takes.
#[derive(Args)]
pub(crate) struct Options {
    /// The file to write, which appears only when complete
    #[arg(short, long, value_name = "PROOF")]
    pub(crate) output: PathBuf,
    #[command(flatten)]
    pub(crate) config: ConfigArgs,
    /// The instruction set [default: the fastest here]
    #[arg(long, value_parser = one_of(&["portable", "avx2", "avx512", "neon"], |name| name)
        .try_map(|name| name.parse::<Backend>()))]
    pub(crate) backend: Option<Backend>,
    /// The number of threads [default: every core, but on macOS no efficiency core]
    #[arg(long, value_name = "N", value_parser = value_parser!(u16).range(1..=1024))]
    pub(crate) threads: Option<u16>,
    /// The memory to fill, such as 4GiB [default: what proves fastest, 1GiB on two cores]
    #[arg(long, value_name = "SIZE")]
    pub(crate) max_memory: Option<Size>,
    /// The instances in each segment [default: as many as fit in that memory]
    #[arg(long, value_name = "INSTANCES", value_parser = value_parser!(u64).range(1..))]
    pub(crate) segment_size: Option<u64>,
    /// Prove only share I of N, counting from 0, into a part for `merge`
    #[arg(long, value_name = "I/N", value_parser = shard)]
    pub(crate) shard: Option<Shard>,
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
}

impl ConfigArgs {
    pub(crate) fn get(&self) -> Config {
        let config = Config::default().with_profile(self.profile).with_pcs(self.pcs);
        config.with_commit_hash(self.commit_hash).with_format(self.format.unwrap_or_default())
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
    /// Require a statement about this circuit; such a statement cannot be verified without it
    #[arg(long, value_name = "FILE")]
    pub(crate) circuit: Option<Source>,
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
    /// The hash, of which the statement is a chain
    #[arg(long, value_parser = one_of(ChainHash::ALL, ChainHash::name))]
    pub(crate) hash: ChainHash,
    /// The instances in one segment
    #[arg(long, value_name = "N")]
    pub(crate) count: u64,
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
}

/// Parses the name of one of `all`, which help and completions then list.
fn one_of<T: Copy + Send + Sync>(
    all: &'static [T],
    name: fn(T) -> &'static str,
) -> impl TypedValueParser<Value = T> {
    PossibleValuesParser::new(all.iter().copied().map(name)).try_map(move |given| {
        all.iter().copied().find(|&item| name(item) == given).ok_or("no such name")
    })
}

fn shard(text: &str) -> Result<Shard, &'static str> {
    let parse = |(index, count): (&str, &str)| Shard::new(index.parse().ok()?, count.parse().ok()?);
    text.split_once('/').and_then(parse).ok_or("expected I/N with I from 0 to N - 1, such as 0/4")
}

fn bits(text: &str) -> Result<f64, &'static str> {
    let bits = text.parse().ok().filter(|bits: &f64| bits.is_finite() && *bits >= 0.0);
    bits.ok_or("expected a number of bits, such as 100")
}
