//! The arguments of `prove`.

use std::ops::Range;
use std::path::PathBuf;

use clap::{ArgGroup, Args, Subcommand, value_parser};
use flock_circuits::{BitOrder, ChainHash, Hash, Scheme};
use flock_input::circuit::Radix;
use flock_input::value::{self, Digest};
use flock_prover::Shard;
use flock_report::Source;
use flock_task::Size;

use super::parsers::{one_of, range, shard, signature_scheme};
use super::{ConfigArgs, Machine};

#[derive(Subcommand)]
pub(crate) enum Prove {
    /// Applying a hash many times to a start gives an end
    Chain(ChainArgs),
    /// The prover knows messages with these lengths and digests
    Hash(HashArgs),
    /// The prover knows the leaves of a tree with this root
    MerkleTree(TreeArgs),
    /// Each of these leaves sits at its index under a root
    MerklePaths(PathsArgs),
    /// The prover knows inputs on which a circuit gives these outputs
    Circuit(CircuitArgs),
    /// A file with this digest has these bytes, and the rest stays secret (always --zk)
    Excerpt(ExcerptArgs),
    /// The prover knows a valid hash-based signature for each of these keys and messages
    Signatures(SignaturesArgs),
}

#[derive(Args)]
#[command(group(ArgGroup::new("length").args(["steps", "entries"]).required(true)))]
pub(crate) struct ChainArgs {
    /// The function of one step
    #[arg(long, value_parser = one_of(ChainHash::ALL, ChainHash::name))]
    pub(crate) hash: ChainHash,
    /// The first value, in hex, base58 or base64: 32 bytes, or 200 for keccak-f
    #[arg(long, value_name = "X", required_unless_present = "entries")]
    pub(crate) start: Option<String>,
    /// How many times to apply the hash
    #[arg(long, value_name = "N")]
    pub(crate) steps: Option<u64>,
    /// Solana entries, each with `num_hashes`, and perhaps `mixin` and `hash`
    #[arg(long, value_name = "FILE")]
    pub(crate) entries: Option<Source>,
    /// Refuse, before proving, if the chain has another end
    #[arg(long, value_name = "X")]
    pub(crate) end: Option<String>,
    #[command(flatten)]
    pub(crate) options: Options,
}

#[derive(Args)]
#[command(group(ArgGroup::new("messages").args(["files", "files_from", "hex_lines"]).required(true).multiple(true)))]
pub(crate) struct HashArgs {
    /// The hash function
    #[arg(long, value_parser = one_of(Hash::ALL, Hash::name))]
    pub(crate) hash: Hash,
    /// Files to hash, byte for byte, or directories of them
    #[arg(value_name = "PATH")]
    pub(crate) files: Vec<Source>,
    /// A list of more paths: one on each line, between zero bytes, or as a JSON array
    #[arg(long, value_name = "FILE")]
    pub(crate) files_from: Option<Source>,
    /// A file with one message in hex on each line; `0x` is the empty message
    #[arg(long, value_name = "FILE", conflicts_with_all = ["files", "files_from"])]
    pub(crate) hex_lines: Option<Source>,
    /// The column of --hex-lines to read [default: its header decides]
    #[arg(long, value_name = "NAME", requires = "hex_lines", conflicts_with_all = ["files", "files_from"])]
    pub(crate) columns: Option<String>,
    #[command(flatten)]
    pub(crate) options: Options,
}

#[derive(Args)]
pub(crate) struct ExcerptArgs {
    /// The hash function
    #[arg(long, value_parser = one_of(Hash::ALL, Hash::name))]
    pub(crate) hash: Hash,
    /// The whole file
    pub(crate) file: Source,
    /// Show the bytes from offset A up to B, which is left out
    #[arg(long = "range", value_name = "A..B", required = true, value_parser = range)]
    pub(crate) ranges: Vec<Range<u64>>,
    #[command(flatten)]
    pub(crate) options: Options,
}

#[derive(Args)]
pub(crate) struct TreeArgs {
    #[command(flatten)]
    pub(crate) tree: Tree,
    /// 32-byte leaves as a table or a JSON array, or another tool's tree
    pub(crate) leaves: Source,
    /// The levels of an ssz-list [default: 32, as in Ethereum's deposit tree]
    #[arg(long, value_name = "D")]
    pub(crate) depth: Option<u64>,
    /// The column to read [default: the header decides]
    #[arg(long, value_name = "NAME")]
    pub(crate) columns: Option<String>,
    #[command(flatten)]
    pub(crate) options: Options,
}

#[derive(Args)]
pub(crate) struct PathsArgs {
    #[command(flatten)]
    pub(crate) tree: Tree,
    /// JSON with `root`, perhaps `size`, and `paths` of `leaf`, `index` and `siblings`, or another
    /// tool's paths
    #[arg(value_name = "PATHS")]
    pub(crate) paths: Source,
    #[command(flatten)]
    pub(crate) options: Options,
}

/// What both Merkle statements take.
#[derive(Args)]
pub(crate) struct Tree {
    /// How a parent is made
    #[arg(long, value_parser = one_of(Scheme::ALL, Scheme::name))]
    scheme: Scheme,
    /// Refuse, before proving, if the data has another root
    #[arg(long, value_name = "X", value_parser = value::digest)]
    root: Option<Digest>,
}

impl Tree {
    pub(crate) fn get(&self) -> flock_input::merkle::Options {
        flock_input::merkle::Options::new(self.scheme).with_root(self.root)
    }
}

#[derive(Args)]
pub(crate) struct CircuitArgs {
    /// A circuit in Bristol Fashion or the old Bristol format
    pub(crate) circuit: Source,
    /// One instance in each row: an integer for each input
    pub(crate) inputs: Source,
    /// Make this input public, counting from 0
    #[arg(long = "public-input", value_name = "I")]
    pub(crate) public_inputs: Vec<usize>,
    /// The base of inputs that have no prefix [default: 16, with values like 0b10 refused]
    #[arg(long, value_parser = one_of(Radix::ALL, Radix::name))]
    pub(crate) radix: Option<Radix>,
    /// Which bit of a value is on its first wire; the old Bristol AES and SHA need msb
    #[arg(long, default_value = "lsb", value_parser = one_of(BitOrder::ALL, BitOrder::name))]
    pub(crate) bit_order: BitOrder,
    /// The columns to read, one for each input [default: the header decides]
    #[arg(long, value_name = "NAME,...", value_delimiter = ',')]
    pub(crate) columns: Vec<String>,
    #[command(flatten)]
    pub(crate) options: Options,
}

#[derive(Args)]
pub(crate) struct SignaturesArgs {
    /// JSON Lines or a JSON array, with `scheme`, `public_key`, `message`, `signature` and perhaps `context`
    #[arg(value_name = "FILE")]
    pub(crate) list: Source,
    /// The scheme of the rows that name none; lean-xmss-keccak256 is a draft
    #[arg(long, value_parser = signature_scheme())]
    pub(crate) scheme: Option<flock_signatures::Scheme>,
    #[command(flatten)]
    pub(crate) options: Options,
}

/// What every `prove` takes.
#[derive(Args)]
pub(crate) struct Options {
    /// The file to write, which appears only when complete
    #[arg(short, long, value_name = "PROOF")]
    pub(crate) output: PathBuf,
    #[command(flatten)]
    pub(crate) config: ConfigArgs,
    #[command(flatten)]
    pub(crate) machine: Machine,
    /// The memory to fill, such as 4GiB [default: what proves fastest, 1GiB on two cores]
    #[arg(long, value_name = "SIZE")]
    pub(crate) max_memory: Option<Size>,
    /// The instances, or signatures, in each segment [default: as many as fit in that memory]
    #[arg(long, value_name = "INSTANCES", value_parser = value_parser!(u64).range(1..))]
    pub(crate) segment_size: Option<u64>,
    /// Keep a proof for each segment [default: format 2 folds them into one]
    #[arg(long)]
    pub(crate) no_fold: bool,
    /// Pad the segments so that `fold` can join this proof to others of its kind, options and segment size
    #[arg(long, requires = "segment_size", conflicts_with = "no_fold")]
    pub(crate) foldable: bool,
    /// Prove only share I of N, counting from 0, into a part for `merge`
    #[arg(long, value_name = "I/N", value_parser = shard)]
    pub(crate) shard: Option<Shard>,
    /// With --zk: a secret of at least 32 random bytes, which shards and resumed runs need
    #[arg(long, value_name = "FILE")]
    pub(crate) job_key: Option<Source>,
}
