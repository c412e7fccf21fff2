//! The measurement of one case, in a process that has done nothing else.

use std::sync::mpsc::{Receiver, channel};
use std::time::Instant;

use anyhow::Result;
use flock_field::Engine;
use flock_pcs::SchemeProver;
use flock_pcs_basefold::BaseFold;
use flock_pcs_ligerito::Ligerito;
use flock_prover::{Phase, Prover};
use flock_signatures::Entry;

use super::instance::{Instance, bare};
use super::node::Children;
use super::signatures::{self, Aggregate};
use super::{Bare, Case, Hash, Pcs, Phases, Record, Workload, native};
use crate::machine::{self, Machine};
use crate::process::say;
use crate::units;

/// The BLAKE3 compressions that a node is compared with.
const NODE_YARDSTICK: u64 = 70_000;

#[derive(clap::Args)]
pub(crate) struct Args {
    /// The case, as JSON
    case: String,
    /// Timed proofs after the first
    #[arg(value_parser = clap::value_parser!(u32).range(1..))]
    runs: u32,
}

pub(crate) fn run(args: &Args) -> Result<()> {
    let case: Case = serde_json::from_str(&args.case)?;
    let parameters = case.parameters();
    let start = Instant::now();
    let pool = rayon::ThreadPoolBuilder::new().num_threads(case.threads).build()?;
    let record = pool.install(|| match case.pcs {
        Pcs::Ligerito => measure(&case, Ligerito::new(parameters), start, args.runs),
        Pcs::BaseFold => measure(&case, BaseFold::new(parameters), start, args.runs),
    })?;
    Ok(say!("{}", serde_json::to_string(&record)?)?)
}

fn measure<P>(case: &Case, dense: P, start: Instant, runs: u32) -> Result<Record>
where
    P: SchemeProver + Sync + Copy,
{
    let mut bench = Bench::new(case, dense)?;
    let set_up_seconds = start.elapsed().as_secs_f64();
    if let Some(scheme) = &case.scheme {
        bench.signed = signatures::sign(scheme.parse()?, case.count)?;
    }
    if case.statement == Workload::Fold {
        bench.children =
            Some((Children::new(case, &bench.prover)?, Engine::new(case.backend.parse()?)));
        bench.phase_starts.try_iter().for_each(drop);
    }
    let first = bench.trial()?;
    let trials = (0..runs).map(|_| bench.trial()).collect::<Result<Vec<_>>>()?;

    let all = |seconds: fn(&Trial) -> f64| trials.iter().map(seconds).collect::<Vec<_>>();
    let best = trials.iter().min_by(|a, b| a.prove_seconds.total_cmp(&b.prove_seconds));
    let best = best.expect("there is at least one run");
    let Machine { cpu, commit, .. } = Machine::detect();
    let bare = trials.iter().filter_map(|trial| trial.bare).reduce(|a, b| Bare {
        bare_seconds: a.bare_seconds.min(b.bare_seconds),
        bare_verify_seconds: a.bare_verify_seconds.min(b.bare_verify_seconds),
        ..a
    });
    let native = |batch: super::Beside| {
        native::seconds(batch.hash, bare.map_or(batch.count, |bare| bare.hashes))
    };
    Ok(Record {
        bare,
        case: case.clone(),
        cpu,
        commit,
        prove_seconds: best.prove_seconds,
        first_prove_seconds: set_up_seconds + first.prove_seconds,
        statement_seconds: units::best(&all(|trial| trial.statement_seconds)),
        verify_seconds: units::best(&all(|trial| trial.verify_seconds)),
        proof_bytes: best.proof_bytes,
        peak_rss_bytes: machine::peak_rss_bytes(),
        native_seconds: case.batches().map(native).sum(),
        phases: best.phases,
        prove_runs: all(|trial| trial.prove_seconds),
        verify_runs: all(|trial| trial.verify_seconds),
    })
}

/// All that lasts from one proof to the next.
struct Bench<'a, S> {
    case: &'a Case,
    scheme: S,
    prover: Prover,
    phase_starts: Receiver<(Phase, Instant)>,
    /// The signatures, if the case has any. Making them is slow, so every proof has the same.
    signed: Vec<(Entry, Vec<u8>)>,
    /// Likewise the children of a node, and the memory that it is proved in.
    children: Option<(Children, Engine)>,
}

/// One proof, verified.
struct Trial {
    statement_seconds: f64,
    prove_seconds: f64,
    verify_seconds: f64,
    proof_bytes: u64,
    phases: Phases,
    bare: Option<Bare>,
}

impl<'a, S: SchemeProver + Sync + Copy> Bench<'a, S> {
    fn new(case: &'a Case, scheme: S) -> Result<Self> {
        // The first call builds the circuit, which is part of the set-up.
        case.batches().for_each(|batch| _ = batch.hash.circuit());
        let (sender, phase_starts) = channel();
        let prover = Prover::new()
            .with_backend(case.backend.parse()?)
            .with_observer(move |phase| _ = sender.send((phase, Instant::now())));
        Ok(Self { case, scheme, prover, phase_starts, signed: Vec::new(), children: None })
    }

    /// Proves the signatures, and then their bare batch, so that the two alternate.
    fn aggregate(&self) -> Result<Trial> {
        let proof = Aggregate::prove(self.case, &self.signed, &self.prover, &self.scheme)?;
        let Aggregate {
            statement_seconds,
            proving: (start, end),
            verify_seconds,
            proof_bytes,
            segments,
            ..
        } = proof;
        let (phases, hashes) =
            (self.phases(start, end), proof.hashes.iter().map(|hash| hash.1).sum());
        let [bare_seconds, bare_verify_seconds] =
            bare(&proof.hashes, segments, &self.prover, &self.scheme)?;
        self.phase_starts.try_iter().for_each(drop);
        let bare = Some(Bare { hashes, segments, bare_seconds, bare_verify_seconds });
        let prove_seconds = (end - start).as_secs_f64();
        Ok(Trial { statement_seconds, prove_seconds, verify_seconds, proof_bytes, phases, bare })
    }

    /// Proves the node, and then a bare batch of BLAKE3 to weigh it in, so that the two alternate.
    fn node(&self, children: &Children, engine: &Engine) -> Result<Trial> {
        let ((start, end), verify_seconds, proof_bytes) = children.fold(engine)?;
        let (phases, batch) = (self.phases(start, end), [(Hash::Blake3.circuit(), NODE_YARDSTICK)]);
        let [bare_seconds, bare_verify_seconds] = bare(&batch, 1, &self.prover, &self.scheme)?;
        self.phase_starts.try_iter().for_each(drop);
        let bare =
            Some(Bare { hashes: NODE_YARDSTICK, segments: 1, bare_seconds, bare_verify_seconds });
        let prove_seconds = (end - start).as_secs_f64();
        Ok(Trial {
            statement_seconds: 0.,
            prove_seconds,
            verify_seconds,
            proof_bytes,
            phases,
            bare,
        })
    }

    fn trial(&self) -> Result<Trial> {
        if let Some((children, engine)) = &self.children {
            return self.node(children, engine);
        }
        if !self.signed.is_empty() {
            return self.aggregate();
        }
        let instance = Instance::random(self.case)?;
        let start = Instant::now();
        let proof = instance.prove(&self.prover, self.scheme)?;
        let proved = Instant::now();
        instance.verify(self.scheme, &proof)?;
        Ok(Trial {
            verify_seconds: proved.elapsed().as_secs_f64(),
            prove_seconds: (proved - start).as_secs_f64(),
            statement_seconds: instance.statement_seconds,
            proof_bytes: proof.len() as u64,
            phases: self.phases(start, proved),
            bare: None,
        })
    }

    /// Divides the last proof's time. What precedes the commitment counts as the witness, and what
    /// follows the lincheck as the opening, so the phases add up to the whole.
    fn phases(&self, start: Instant, end: Instant) -> Phases {
        let mut phases = Phases::default();
        let (mut current, mut since) = (Phase::Witness, start);
        for (next, at) in self.phase_starts.try_iter().chain([(Phase::Done, end)]) {
            *match current {
                // Between two segments, the next one's records are made.
                Phase::Witness | Phase::Done if next != Phase::Done => &mut phases.witness,
                Phase::Commit => &mut phases.commit,
                Phase::Glue => &mut phases.glue,
                Phase::Zerocheck => &mut phases.zerocheck,
                Phase::Lincheck => &mut phases.lincheck,
                _ => &mut phases.open,
            } += (at - since).as_secs_f64();
            (current, since) = (next, at);
        }
        phases
    }
}
