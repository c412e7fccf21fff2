//! Joins foldable proofs of built-in statements.

use std::io::{BufReader, Write};

use flock_circuits::{Bristol, Claim, Error as StatementError, Joined};
use flock_input::circuit;
use flock_prover::{Error, Fold, Prover};
use flock_report::{At, Failure, Listener, Report, Result, Source};
use flock_verifier::ProofFile;
use flock_verifier::folded::Whole;

use crate::{Options, Progress, failure, progress};

const NOT_FOLDABLE: &str = "it cannot be folded: it was not made with --foldable";

/// Writes one proof of all that two or more `proofs` prove. Those of `circuit` statements need their
/// `circuit`. Of the `options` it takes the back end, the threads and whether to be foldable.
pub fn fold(
    proofs: &[Source],
    circuit: Option<&Source>,
    options: &Options,
    listener: &Listener,
    observer: impl Fn(Progress) + Send + Sync + 'static,
    file: impl Write + Send,
) -> Result<Report> {
    let read = proofs.iter().map(|proof| read(proof, listener).at(proof));
    let (claims, wholes): (Vec<_>, Vec<_>) = read.collect::<Result<_>>()?;
    let mut members = claims.iter().flat_map(Claim::members);
    let circuit: Option<Bristol> =
        match (circuit, members.find(|own| matches!(own, Claim::Circuit(_)))) {
            (Some(source), Some(claim)) => {
                Some(source.read(listener, |text| circuit::bristol_of(text, claim))?)
            }
            (Some(source), None) => {
                return Err(Failure::error("no proof is about a circuit").at(source));
            }
            (None, _) => None,
        };
    let statements =
        claims.iter().zip(proofs).map(|(claim, proof)| match claim.compound(circuit.as_ref()) {
            Err(StatementError::CircuitMissing) => {
                Err(Failure::error("it is about a circuit: name its file with --circuit").at(proof))
            }
            other => other.map_err(|error| Failure::rejection(error).at(proof)),
        });
    let statements = statements.collect::<Result<Vec<_>>>()?;
    let pairs = Vec::from_iter(statements.iter().map(|own| &**own).zip(&wholes));

    let pulse = listener.clone();
    let prover = Prover::new().with_backend(options.backend);
    let prover = progress::watch_join(prover, proofs.len(), move |progress| {
        pulse.pulse();
        observer(progress);
    });
    let summary =
        options.pool()?.install(|| prover.join(&pairs, options.fold == Fold::Foldable, file));
    let summary = summary.map_err(|error| match error {
        Error::BadPart { part, source } => Failure::from(source).at(&proofs[part]),
        Error::ForeignPart { part, other, what } => {
            let reason =
                format!("it cannot be folded with {}, which has another {what}", proofs[other]);
            Failure::error(reason).at(&proofs[part])
        }
        other => failure(other, None),
    })?;
    let claim = Joined::new(claims.iter().flat_map(Claim::members).cloned().collect())?;
    let config = summary.config().expect("a folded proof has a built-in configuration");
    Ok(Report::new(claim.into(), config, &summary)
        .with_circuit(circuit.as_ref())
        .with_backend(options.backend))
}

fn read(proof: &Source, listener: &Listener) -> Result<(Claim, Whole)> {
    let file = ProofFile::open(BufReader::new(proof.open(listener)?))?;
    if file.header().fold() != Fold::Foldable {
        return Err(Failure::error(NOT_FOLDABLE));
    }
    Ok((file.header().claim()?, Whole::read(file)?))
}
