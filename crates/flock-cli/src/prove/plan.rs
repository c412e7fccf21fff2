//! Chooses the segment size and the number of threads for a memory budget.

use flock_circuits::Compound;
use flock_prover::{Config, Footprint};

use crate::args::Options;
use crate::console;
use crate::failure::{Failure, Result};
use crate::size::Size;

pub(super) struct Plan {
    pub(super) segment_size: u64,
    pub(super) threads: usize,
}

impl Plan {
    /// The process already holds `held` bytes, which must follow from the statement alone.
    pub(super) fn new(
        options: &Options,
        config: Config,
        statement: &dyn Compound,
        held: u64,
    ) -> Result<Self> {
        let footprint = Footprint::new(config, statement);
        let cores = flock_machine::threads();
        let fastest = |cores| held + fastest_bytes(cores).max(footprint.bytes(1));
        // What may be used, and what a segment should fill. Shards must agree on the cut, so their
        // machines have no say in it. Nor has `--threads`, which never changes a proof's bytes.
        let (budget, aim) = match (options.max_memory, options.shard, options.segment_size) {
            (Some(Size(budget)), ..) => (budget, budget),
            (None, Some(_), None) => (fastest(1), fastest(1)),
            (None, ..) => {
                let budget = flock_machine::memory().map_or(fastest(1), |memory| memory / 2);
                (budget, budget.min(fastest(cores)))
            }
        };
        let (room, aim) = (budget.saturating_sub(held), aim.saturating_sub(held));
        let segment_size = options.segment_size.or(footprint.segment_size(aim)).unwrap_or(1);
        if footprint.bytes(segment_size) > room {
            let what = match options.segment_size {
                Some(size) if statement.is_plain() => format!("segments of {size} instances"),
                Some(size) => format!("segments of {size} items"),
                None => "even the smallest segment".into(),
            };
            let (budget, needed) = (Size(budget), Size(held + footprint.bytes(segment_size)));
            return Err(Failure::error(format!(
                "a budget of {budget} is too small for {what}: that needs --max-memory {needed}"
            )));
        }

        let wanted = options.threads.map_or(cores, usize::from);
        let threads = wanted.min(footprint.threads(segment_size, room));
        if threads < wanted {
            console::note(format!("the memory budget has room for {threads} of {wanted} threads"));
        }
        Ok(Self { segment_size, threads })
    }
}

/// The memory in which segments are proved fastest: 1 GiB on two cores, and twice that on eight.
///
/// The first segment pays for each page that it touches, and later ones reuse those pages, so small
/// segments win. But every segment has serial steps and a proof of its own, and more cores need
/// more work between those steps. The square root shares the growth between the two costs.
fn fastest_bytes(cores: usize) -> u64 {
    ((cores.max(2) as u64) << 19).isqrt() << 20
}

#[cfg(test)]
mod tests {
    use clap::Parser;
    use flock_circuits::{Chain, ChainHash};

    use super::*;

    #[derive(Parser)]
    struct Line {
        #[command(flatten)]
        options: Options,
    }

    fn segment_size(flags: &str) -> u64 {
        let line = Line::parse_from(format!("prove -o p {flags}").split_whitespace());
        let chain = Chain::new(ChainHash::Sha256, &[0; 32], 1 << 30, &[0; 32]).unwrap();
        Plan::new(&line.options, Config::default(), &chain, 0).unwrap().segment_size
    }

    #[test]
    fn the_fastest_memory_doubles_for_four_times_the_cores() {
        assert_eq!([1, 2, 8, 32, 128].map(fastest_bytes), [1, 1, 2, 4, 8].map(|gib| gib << 30));
    }

    #[test]
    fn the_default_is_the_fastest_size_whatever_the_threads() {
        let half = flock_machine::memory().unwrap() / 2;
        let bytes = fastest_bytes(flock_machine::threads()).min(half);
        let expected = segment_size(&format!("--max-memory {bytes}"));
        assert_eq!(["", "--threads 1", "--threads 64"].map(segment_size), [expected; 3]);
    }

    #[test]
    fn shards_cut_alike_on_every_machine() {
        assert_eq!(segment_size("--shard 0/2 --threads 64"), segment_size("--max-memory 1GiB"));
    }
}
