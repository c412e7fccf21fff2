//! Chooses the segment size and the number of threads for a memory budget.

use flock_circuits::{Compound, ItemWitness};
use flock_prover::{Config, Fold, Footprint};
use flock_report::{Failure, Listener, Result};

use crate::{Options, Size};

pub(crate) struct Plan {
    pub(crate) segment_size: u64,
    pub(crate) fold: Fold,
    pub(crate) threads: usize,
}

impl Plan {
    /// The process already holds `held` bytes, which must follow from the statement alone.
    pub(crate) fn new(
        options: &Options,
        config: Config,
        (statement, witness): (&dyn Compound, &dyn ItemWitness),
        held: u64,
        listener: &Listener,
    ) -> Result<Self> {
        let mut footprint = Footprint::of_witness(config, statement, witness);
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
        let choose = |footprint: Footprint| {
            options.segment_size.or(footprint.segment_size(aim)).unwrap_or(1)
        };
        let (mut segment_size, mut fold) = (choose(footprint), options.fold);
        let is_foldable = fold == Fold::Foldable;
        if is_foldable
            || (fold == Fold::Folded && config.can_fold() && segment_size < statement.items())
        {
            let folded = match is_foldable {
                true => Footprint::foldable(config, statement),
                false => Footprint::of_witness(config.of_leaves(), statement, witness).folded(),
            };
            let needed = folded.bytes(choose(folded));
            if is_foldable || needed <= room {
                (footprint, segment_size) = (folded, choose(folded));
            } else if footprint.bytes(segment_size) <= room {
                let needed = Size(held + needed);
                listener
                    .note(format!("the segments stay apart: folding needs --max-memory {needed}"));
                fold = Fold::Apart;
            }
        }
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

        let wanted = options.threads.unwrap_or(cores);
        let threads = wanted.min(footprint.threads(segment_size, room));
        if threads < wanted {
            listener.note(format!("the memory budget has room for {threads} of {wanted} threads"));
        }
        Ok(Self { segment_size, fold, threads })
    }
}

/// A pool of so many threads.
pub(crate) fn pool(threads: usize) -> Result<rayon::ThreadPool> {
    let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build();
    Ok(pool.map_err(|error| format!("cannot start {threads} threads: {error}"))?)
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
    use flock_circuits::{Chain, ChainHash, Records, Statement};

    use super::*;

    fn segment_size(options: Options) -> u64 {
        let chain = Chain::new(ChainHash::Sha256, &[0; 32], 1 << 30, &[0; 32]).unwrap();
        let witness = Records::new(chain.circuit(), Vec::new()).unwrap();
        let plan =
            Plan::new(&options, Config::default(), (&chain, &witness), 0, &Listener::default());
        plan.unwrap().segment_size
    }

    fn within(bytes: u64) -> u64 {
        segment_size(Options { max_memory: Some(Size(bytes)), ..Options::default() })
    }

    #[test]
    fn the_fastest_memory_doubles_for_four_times_the_cores() {
        assert_eq!([1, 2, 8, 32, 128].map(fastest_bytes), [1, 1, 2, 4, 8].map(|gib| gib << 30));
    }

    #[test]
    fn the_default_is_the_fastest_size_whatever_the_threads() {
        let half = flock_machine::memory().unwrap() / 2;
        let bytes = fastest_bytes(flock_machine::threads()).min(half);
        let expected = within(bytes);
        let with = |threads| segment_size(Options { threads, ..Options::default() });
        assert_eq!([None, Some(1), Some(64)].map(with), [expected; 3]);
    }

    #[test]
    fn shards_cut_alike_on_every_machine() {
        let (shard, threads) = (flock_prover::Shard::new(0, 2), Some(64));
        assert_eq!(segment_size(Options { shard, threads, ..Options::default() }), within(1 << 30));
    }
}
