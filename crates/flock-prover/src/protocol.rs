//! The protocol for one [`Relation`], under any commitment scheme (the paper's appendix A).

use std::sync::Arc;

use flock_field::{Backend, Engine};
use flock_r1cs::{Relation, Witness, glue, lincheck};
use flock_ringswitch::BooleanProver;
use flock_sumcheck::zerocheck;
use flock_transcript::Writer;
use flock_verifier::protocol::{DOMAIN, bind};

/// A step of the protocol, as an [observer](Prover::with_observer) is told of it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Phase {
    /// Binding the statement, and computing the cells.
    Witness,
    /// Encoding and hashing them.
    Commit,
    /// The glue's port rounds.
    Glue,
    /// The zerocheck, with the glue's instance rounds.
    Zerocheck,
    /// The lincheck.
    Lincheck,
    /// The ring switch and the opening.
    Open,
    /// The proof is complete.
    Done,
    /// Between proofs: a node of a folded proof is about to be made, or a proof to be verified for one.
    Fold,
}

/// Makes proofs, in the rayon pool of its caller.
///
/// It keeps its large buffers from one proof to the next, and releases them when dropped. Under
/// `fast`, `slim` and `secure`, proofs are the same bytes on every back end and at any number of
/// threads. They hide nothing, unless [zero knowledge](crate::Config::with_zero_knowledge) is asked for.
#[derive(Clone, Default)]
pub struct Prover {
    pub(crate) engine: Engine,
    observer: Option<Arc<dyn Fn(Phase) + Send + Sync>>,
}

impl Prover {
    /// A prover on the fastest back end that this processor has.
    pub fn new() -> Self {
        Self::default()
    }

    /// Uses `backend` instead.
    #[must_use]
    pub fn with_backend(self, backend: Backend) -> Self {
        Self { engine: Engine::new(backend), ..self }
    }

    /// Calls `observer` at the start of each phase.
    #[must_use]
    pub fn with_observer(self, observer: impl Fn(Phase) + Send + Sync + 'static) -> Self {
        Self { observer: Some(Arc::new(observer)), ..self }
    }

    /// The back end in use.
    pub fn backend(&self) -> Backend {
        self.engine.backend()
    }

    /// Proves `relation` from the `inputs` of its instances, one record after another. The proof is
    /// bound to `context`, which the verifier must repeat.
    ///
    /// # Errors
    /// If the inputs have the wrong length, or break a rule.
    ///
    /// # Panics
    /// If the scheme does not ask for the bits that it commits to.
    pub fn prove_relation(
        &self,
        scheme: &(impl BooleanProver + Sync),
        relation: &Relation,
        context: &[u8],
        inputs: &[u8],
    ) -> Result<Vec<u8>, flock_r1cs::Error> {
        // A scope moves to a thread of the pool, from which small parallel steps start cheaply.
        rayon::scope(|_| self.run(scheme, relation, context, inputs))
    }

    fn run(
        &self,
        scheme: &impl BooleanProver,
        relation: &Relation,
        context: &[u8],
        inputs: &[u8],
    ) -> Result<Vec<u8>, flock_r1cs::Error> {
        let (engine, cube) = (&self.engine, relation.cube());
        let (witness, log_chunk) =
            (Witness::new(engine, relation, inputs)?, scheme.log_chunk(cube));
        let mut transcript = Writer::new(DOMAIN);

        self.enter(Phase::Witness);
        bind(scheme, relation, context, &mut transcript);
        let mut outputs = None;
        let fill = &mut |chunks: Vec<Vec<&mut _>>| {
            outputs = Some(witness.fill(chunks, log_chunk, !relation.rules().is_empty()));
            self.enter(Phase::Commit);
        };
        let committed = scheme.commit(engine, cube, fill, &mut transcript);

        self.enter(Phase::Glue);
        let outputs = outputs.expect("a scheme asks for the bits that it commits to");
        let mut glue = glue::Prover::start(&witness, outputs, &mut transcript)?;

        self.enter(Phase::Zerocheck);
        let rider = glue.as_mut().map(glue::Prover::rider);
        let claims = zerocheck::prove(engine, cube, &witness, log_chunk, rider, &mut transcript);
        let ports = glue.map(|glue| glue.finish(&mut transcript));

        self.enter(Phase::Lincheck);
        let on_cells =
            lincheck::prove(&witness, claims, ports.as_ref(), log_chunk, &mut transcript);

        self.enter(Phase::Open);
        let on_cells = on_cells.each_ref().map(|(claim, folds)| (claim, folds));
        scheme.open(engine, committed, &on_cells, &mut transcript);

        self.enter(Phase::Done);
        Ok(transcript.finish())
    }

    pub(crate) fn enter(&self, phase: Phase) {
        if let Some(observer) = &self.observer {
            observer(phase);
        }
    }
}

impl std::fmt::Debug for Prover {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Prover").field("engine", &self.engine).finish_non_exhaustive()
    }
}
