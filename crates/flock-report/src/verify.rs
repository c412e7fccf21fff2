//! Checks a proof, and that it proves what the caller expects.

use std::fmt;
use std::io::{BufReader, Read};

use flock_circuits::{BitOrder, Claim, Error};
use flock_input::value::Digest;
use flock_input::{Text, checksums, circuit, signatures};
use flock_signatures::Scheme;
use flock_verifier::{Config, ProofFile};

use crate::{At, Failure, Listener, Report, Result, Source, expected, words};

/// Says how a claim differs from what is expected.
type Check = Box<dyn Fn(&Claim) -> std::result::Result<(), String>>;

/// What a proof must be about. A file carries its statement, so with no expectation a valid proof
/// shows only that *that* statement holds.
///
/// Of an `all`, a list is compared with those of its members together, and a value with that of each.
pub struct Expectations {
    listener: Listener,
    checks: Vec<Check>,
    circuit: Option<(Source, Option<BitOrder>)>,
    requires_zk: bool,
    min_security: Option<f64>,
}

impl Expectations {
    /// Any valid proof. Notes go to `listener`.
    pub fn new(listener: &Listener) -> Self {
        let (listener, checks) = (listener.clone(), Vec::new());
        Self { listener, checks, circuit: None, requires_zk: false, min_security: None }
    }

    fn and(mut self, check: impl Fn(&Claim) -> std::result::Result<(), String> + 'static) -> Self {
        self.checks.push(Box::new(check));
        self
    }

    /// Exactly the statement in this JSON, which may be a whole report.
    pub fn with_statement(self, source: Source) -> Result<Self> {
        let statement = source.read(&self.listener, flock_input::statement)?;
        Ok(self.and(move |claim| expected::statement(claim, &statement, &source)))
    }

    /// Exactly the messages of a checksum list. With `ignores_missing` it may have other files too.
    pub fn with_checksums(self, list: Source, ignores_missing: bool) -> Result<Self> {
        let (lines, listener) =
            (list.read(&self.listener, checksums::read)?, self.listener.clone());
        Ok(self.and(move |claim| {
            expected::checksums(claim, &lines, &list, ignores_missing, &listener)
        }))
    }

    /// Exactly the signatures of a list, in any order. Rows that name no scheme have `scheme`.
    pub fn with_signatures(self, list: Source, scheme: Option<Scheme>) -> Result<Self> {
        let options = signatures::Options::new().with_scheme(scheme);
        let options = options.with_files(|name| Ok(list.beside(name).open(&self.listener)?));
        let text = Text::new(list.open(&self.listener).at(&list)?);
        let entries = signatures::entries(text, &options).at(&list)?;
        drop(options);
        Ok(self.and(move |claim| expected::signatures(claim, &entries, &list)))
    }

    /// A Merkle tree or paths with this root.
    #[must_use]
    pub fn with_root(self, root: Digest) -> Self {
        self.and(move |claim| claim.members().iter().try_for_each(|own| expected::root(own, &root)))
    }

    /// A chain or entries with this end.
    #[must_use]
    pub fn with_end(self, end: Vec<u8>) -> Self {
        self.and(move |claim| claim.members().iter().try_for_each(|own| expected::end(own, &end)))
    }

    /// A statement about this Bristol circuit, read in `order` or else in either. Such a statement
    /// cannot be verified without it.
    #[must_use]
    pub fn with_circuit(self, circuit: Source, order: Option<BitOrder>) -> Self {
        Self { circuit: Some((circuit, order)), ..self }
    }

    /// Whether the proof must be zero-knowledge.
    #[must_use]
    pub fn with_zero_knowledge(self, requires_zk: bool) -> Self {
        Self { requires_zk, ..self }
    }

    /// At least these bits of security in every round.
    #[must_use]
    pub fn with_min_security(self, min_security: Option<f64>) -> Self {
        Self { min_security, ..self }
    }

    /// Rejects a claim that is not the expected one. This says nothing of whether it is true.
    pub fn check(&self, claim: &Claim) -> Result<()> {
        self.checks.iter().try_for_each(|check| check(claim)).map_err(Failure::rejection)
    }

    /// Verifies a proof of a built-in statement under a built-in configuration.
    pub fn verify(&self, proof: &Source) -> Result<Report> {
        let (file, config, claim) = open(proof, &self.listener)?;
        let circuit = self.circuit.as_ref().map(|(source, order)| {
            source.read(&self.listener, |text| match *order {
                Some(order) => circuit::bristol(text, order),
                None => circuit::bristol_of(text, &claim.members()[0]),
            })
        });
        let circuit = circuit.transpose()?;
        let reject = |reason: String| Failure::rejection(reason).at(proof);

        self.check(&claim).at(proof)?;
        if self.requires_zk && !config.is_zero_knowledge() {
            return Err(reject("it is not zero-knowledge, and --require-zk demands that".into()));
        }
        if circuit.is_some() && !claim.members().iter().all(|own| matches!(own, Claim::Circuit(_)))
        {
            return Err(reject(format!("it is about a {}, not a circuit", claim.kind())));
        }
        let statement = claim.compound(circuit.as_ref()).map_err(|error| match error {
            Error::CircuitMissing => {
                Failure::error("it is about a circuit: name its file with --circuit").at(proof)
            }
            other => reject(other.to_string()),
        })?;

        let summary = file.verify(&*statement).at(proof)?;
        drop(statement);
        // Written so that a requirement which is not a number is never met.
        let is_met = |bits: f64| summary.security_bits() >= bits;
        if let Some(required) = self.min_security.filter(|&bits| !is_met(bits)) {
            let bits = words::round_down(summary.security_bits());
            return Err(reject(format!(
                "it has {bits} bits of security, and {required} are required"
            )));
        }
        if let Some(circuit) = &circuit {
            self.listener.note(words::bit_order(circuit.bit_order()));
        }
        Ok(Report::new(claim, config, &summary).with_circuit(circuit.as_ref()))
    }
}

impl fmt::Debug for Expectations {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Expectations").field("checks", &self.checks.len()).finish_non_exhaustive()
    }
}

/// Starts reading a proof of a built-in statement under a built-in configuration.
pub(crate) fn open(
    proof: &Source,
    listener: &Listener,
) -> Result<(ProofFile<impl Read + use<>>, Config, Claim)> {
    let file = ProofFile::open(BufReader::new(proof.open(listener).at(proof)?)).at(proof)?;
    let config = file.header().config().ok_or(flock_verifier::Error::CustomScheme).at(proof)?;
    let claim = file.header().claim().at(proof)?;
    Ok((file, config, claim))
}
