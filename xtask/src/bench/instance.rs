//! A true claim on fresh inputs, and its proof in either format.

use std::time::Instant;

use anyhow::{Context, Result};
use flock_circuits::{Batch, Chain, Statement, Witness};
use flock_pcs::SchemeProver;
use flock_prover::Prover;
use flock_r1cs::{Circuit, Flow, Port, Relation, System, Tuple};
use flock_ringswitch::RingSwitch;
use flock_verifier::{Format, protocol, system};

use super::{Case, Workload};

/// The tag of the `bus` workload's tuples.
const TAG: u64 = 1;

pub(super) struct Instance<'a> {
    case: &'a Case,
    statement: Box<dyn Statement>,
    /// The records of the case's own hash, and then of each batch beside it.
    inputs: Vec<Vec<u8>>,
    bus: Option<([Flow; 2], [Tuple; 2])>,
    /// The seconds of plain evaluation.
    pub(super) statement_seconds: f64,
}

pub(super) fn random(len: usize) -> Vec<u8> {
    let mut bytes = vec![0; len];
    fastrand::Rng::new().fill(&mut bytes);
    bytes
}

impl<'a> Instance<'a> {
    pub(super) fn random(case: &'a Case) -> Result<Self> {
        let (&Case { hash, count, statement: workload, .. }, mut bus) = (case, None);
        let seed = random(match workload {
            Workload::Chain | Workload::Bus => hash.chain().value_bytes(),
            Workload::Signatures => anyhow::bail!("signatures need a scheme"),
            Workload::Fold => anyhow::bail!("a fold has no instance of its own"),
            Workload::Batch | Workload::Digests => count as usize * hash.circuit().input_bytes(),
        });

        let start = Instant::now();
        let batch = Box::new(Batch::new(hash.circuit(), count)?);
        let (statement, records): (Box<dyn Statement>, _) = match workload {
            Workload::Batch | Workload::Signatures | Workload::Fold => (batch, seed),
            Workload::Digests => (Box::new(Batch::digests(hash.circuit(), &seed)?), seed),
            Workload::Chain | Workload::Bus => {
                let (chain, mut witness) = Chain::compute(hash.chain(), &seed, count)?;
                let records = witness.next_records(count as usize)?;
                if workload == Workload::Chain {
                    (Box::new(chain), records)
                } else {
                    bus = Some(chain_on_bus(&chain, &records)?);
                    (batch, records)
                }
            }
        };
        let seconds = if workload == Workload::Batch { 0. } else { start.elapsed().as_secs_f64() };

        let beside = case.beside.iter();
        let beside = beside.map(|b| random(b.count as usize * b.hash.circuit().input_bytes()));
        let inputs = [records].into_iter().chain(beside).collect();
        Ok(Self { case, statement, inputs, bus, statement_seconds: seconds })
    }

    pub(super) fn prove<P: SchemeProver + Sync + Copy>(
        &self,
        prover: &Prover,
        dense: P,
    ) -> Result<Vec<u8>> {
        let (context, inputs) = (self.statement.to_bytes(), self.inputs.iter().map(Vec::as_slice));
        Ok(if self.case.format == Format::One {
            let scheme = RingSwitch::new(dense);
            prover.prove_relation(&scheme, &self.relation()?, &context, &self.inputs[0])?
        } else if self.case.zk {
            prover.prove_hiding(
                self.case.parameters(),
                &self.system()?,
                &context,
                &Vec::from_iter(inputs),
            )?
        } else {
            prover.prove_system(&dense, &self.system()?, &context, &Vec::from_iter(inputs))?
        })
    }

    /// Like the prover, it compiles the statement's rules and bytes afresh.
    pub(super) fn verify(&self, dense: impl SchemeProver, proof: &[u8]) -> Result<()> {
        let context = self.statement.to_bytes();
        let verdict = if self.case.format == Format::One {
            protocol::verify(&RingSwitch::new(dense), &self.relation()?, &context, proof)
        } else if self.case.zk {
            let system = self.system()?;
            system::trace_hiding(
                &system::Hiding::new(self.case.parameters(), &system),
                &context,
                proof,
            )
            .verdict
        } else {
            system::verify(&dense, &self.system()?, &context, proof)
        };
        verdict.context("a timed proof was rejected")
    }

    fn relation(&self) -> Result<Relation<'_>> {
        self.statement.relation()?.context("a case needs at least one instance")
    }

    fn system(&self) -> Result<System<'_>> {
        let mut system = System::from(self.relation()?);
        for batch in &self.case.beside {
            system.part(batch.hash.circuit(), batch.count)?;
        }
        if let Some((flows, tuples)) = self.bus.clone() {
            flows.into_iter().try_for_each(|flow| system.flow(flow))?;
            tuples.into_iter().try_for_each(|tuple| system.tuple(tuple))?;
        }
        Ok(system)
    }
}

/// Each step of `chain` receives the first 256 bits of its value, and sends those of the next.
fn chain_on_bus(chain: &Chain, records: &[u8]) -> Result<([Flow; 2], [Tuple; 2])> {
    let (start, end) = (&chain.start()[..32], &chain.end()[..32]);
    let offset = records.windows(32).position(|bytes| bytes == start);
    let value = Port::Input(8 * offset.context("a chain's first record has its start")?);
    Ok((
        [Flow::receive(0, TAG).field(value, 256), Flow::send(0, TAG).field(Port::Output(0), 256)],
        [Tuple::send(TAG).bytes(start), Tuple::receive(TAG).bytes(end)],
    ))
}

/// The seconds of proving, and of verifying, so many `hashes` with no rules in so many `segments`.
pub(super) fn bare(
    hashes: &[(&Circuit, u64)],
    segments: u64,
    prover: &Prover,
    dense: &(impl SchemeProver + Sync),
) -> Result<[f64; 2]> {
    let (mut batch, mut inputs, mut seconds) = (System::new(), Vec::new(), [0.0; 2]);
    for &(circuit, count) in hashes {
        let count = count.div_ceil(segments);
        batch.part(circuit, count)?;
        inputs.push(random(count as usize * circuit.input_bytes()));
    }
    let inputs = Vec::from_iter(inputs.iter().map(Vec::as_slice));
    for _ in 0..segments {
        let start = Instant::now();
        let proof = prover.prove_system(dense, &batch, b"", &inputs)?;
        let proved = Instant::now();
        system::verify(dense, &batch, b"", &proof)?;
        seconds[0] += (proved - start).as_secs_f64();
        seconds[1] += proved.elapsed().as_secs_f64();
    }
    Ok(seconds)
}
