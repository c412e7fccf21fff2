//! Format 2's protocol for one [`System`], under any dense scheme.

use flock_pcs::{Parameters, SchemeProver};
use flock_r1cs::System;
use flock_r1cs::reduction::Step;
use flock_transcript::{Format, Sender, Writer};
use flock_verifier::system::Setup;
use flock_zk::Hiding;

use crate::{Phase, Prover};

impl Prover {
    /// Proves `system` from each part's `inputs`, one record after another. The proof is bound to
    /// `context`, which [the verifier](flock_verifier::system::verify) must repeat.
    ///
    /// # Errors
    /// If the inputs have the wrong length, break a rule or do not balance the bus.
    ///
    /// # Panics
    /// If the scheme does not ask for the lanes that it commits to.
    pub fn prove_system(
        &self,
        scheme: &(impl SchemeProver + Sync),
        system: &System,
        context: &[u8],
        inputs: &[&[u8]],
    ) -> Result<Vec<u8>, flock_r1cs::Error> {
        // A scope moves to a thread of the pool, from which small parallel steps start cheaply.
        rayon::scope(|_| self.run_system(scheme, system, context, inputs))
    }

    /// As [`prove_system`](Self::prove_system), in zero knowledge under Ligerito with these
    /// `parameters`. [`Hiding`] verifies the proof.
    ///
    /// From now on, this prover and its clones wipe their memory when the last is dropped.
    ///
    /// # Errors
    /// As `prove_system` does, or if the operating system gives no randomness.
    pub fn prove_hiding(
        &self,
        parameters: Parameters,
        system: &System,
        context: &[u8],
        inputs: &[&[u8]],
    ) -> Result<Vec<u8>, flock_zk::Error> {
        rayon::scope(|_| {
            self.enter(Phase::Witness);
            let hiding = Hiding::new(parameters, system);
            let proof =
                hiding.prove(&self.engine, context, inputs, &|step| self.enter(step.into()))?;
            self.enter(Phase::Done);
            Ok(proof)
        })
    }

    fn run_system(
        &self,
        scheme: &impl SchemeProver,
        system: &System,
        context: &[u8],
        inputs: &[&[u8]],
    ) -> Result<Vec<u8>, flock_r1cs::Error> {
        self.enter(Phase::Witness);
        let (engine, Setup { packing, budget, reduction, domain, .. }) =
            (&self.engine, Setup::new(scheme, system));
        let witnesses = reduction.witnesses(engine, inputs)?;
        let mut transcript =
            Writer::with_format(Format::Two, &domain).with_backend(engine.backend());
        transcript.absorb_words(&system.contents_digest(context));

        let mut filled = None;
        let fill = &mut |lanes: &mut [&mut _]| {
            filled = Some(witnesses.fill(packing.chunks(lanes)));
            self.enter(Phase::Commit);
        };
        let committed = scheme.commit(engine, packing.shape(), fill, &mut transcript);

        let filled = filled.expect("a scheme asks for the lanes that it commits to");
        let claims = filled.prove(&mut transcript, &|step| self.enter(step.into()))?;
        let (claims, folds): (_, Vec<_>) = claims.into_iter().unzip();

        self.enter(Phase::Open);
        let (round, len) = packing.draw(budget);
        let mut weight =
            packing.switch(claims, &transcript.draw(&round, len)).weight(engine, &folds);
        drop(folds);
        scheme.open(engine, committed, &mut weight, &mut transcript);

        self.enter(Phase::Done);
        Ok(transcript.finish())
    }
}

impl From<Step> for Phase {
    fn from(step: Step) -> Self {
        match step {
            Step::Commit => Self::Commit,
            Step::Glue => Self::Glue,
            Step::Zerocheck => Self::Zerocheck,
            Step::Lincheck => Self::Lincheck,
            Step::Open => Self::Open,
        }
    }
}
