//! The glue's prover. Its cost is proportional to the rows, whatever the number of rules.

use std::sync::{Mutex, PoisonError};

use flock_field::{Buffer, Engine, F128, dispatch};
use flock_sumcheck::product::Products;
use flock_transcript::Writer;
use rayon::prelude::*;

use super::pieces::{Job, Piece, Rows, jobs};
use super::ports::Ports;
use super::{PortClaim, ROUND, Weights};
use crate::{Error, Outputs, Rule, Values, Witness};

/// The prover, between the port rounds and the instance rounds.
#[derive(Debug)]
pub struct Prover {
    port_point: Vec<F128>,
    /// The weight of each instance, and its ports' extension at the port point.
    products: Products,
}

impl Prover {
    /// Draws the weights and runs the port rounds, unless there are no rules.
    ///
    /// # Errors
    /// [`Error::BrokenRule`] if the witness does not satisfy the rules.
    pub fn start(
        witness: &Witness,
        outputs: Outputs,
        transcript: &mut Writer,
    ) -> Result<Option<Self>, Error> {
        let (relation, engine) = (witness.relation(), witness.engine());
        if relation.rules().is_empty() {
            return Ok(None);
        }
        let (circuit, backend) = (relation.circuit(), engine.backend());
        let weights = Weights::draw(relation.rules(), transcript);
        let ports = Ports { witness, records: [witness.inputs(), outputs.records()] };
        let (ranges, terms): (Vec<_>, Vec<_>) =
            weights.ranges(relation.rules()).into_iter().unzip();
        let jobs = jobs(&terms, &weights.on_rows);

        // For each range: its weights on the ports, and all ports folded under its rows' weights.
        let len = 1 << circuit.log_ports();
        let mut on_ports = engine.zeroed(ranges.len() * len);
        for (&(port, width), table) in ranges.iter().zip(on_ports.chunks_mut(len)) {
            table[circuit.port_index(port)..][..width].copy_from_slice(&weights.on_bits[..width]);
        }
        let (folded, public_sum) = rayon::join(
            || fold_ports(&ports, &jobs, ranges.len(), len),
            || has_few_values(relation.rules()).then(|| weights.public_sum(relation.rules())),
        );
        // A false witness shows in the sums. Comparing row by row names it, and with many values
        // it is also the cheaper test.
        if public_sum != Some(backend.dot(&on_ports, &folded)) {
            let [inputs, outputs] = ports.records;
            relation.check_ports(inputs.bytes(), outputs.bytes(), outputs.stride())?;
        }
        let mut products = Products::new(engine, on_ports, folded);
        let port_point = products.prove(ROUND, circuit.log_ports(), transcript);

        let (on_instances, values) = rayon::join(
            || {
                weigh_instances(
                    engine,
                    &jobs,
                    products.tables()[0],
                    1 << relation.cube().log_instances(),
                )
            },
            || dispatch!(backend, s => ports.evaluate(s, &port_point)),
        );
        Ok(Some(Self { port_point, products: Products::new(engine, on_instances, values) }))
    }

    /// The sumcheck over instances, for the zerocheck to take through its instance rounds.
    pub fn rider(&mut self) -> &mut Products {
        &mut self.products
    }

    /// Sends the ports' value at the point that the rounds gave.
    pub fn finish(self, transcript: &mut Writer) -> PortClaim {
        let value = self.products.tables()[1][0];
        transcript.send(&[value]);
        PortClaim { point: self.port_point, value }
    }
}

/// Whether the values come to under four bytes for each term of each row.
fn has_few_values(rules: &[Rule]) -> bool {
    let bytes = |rule: &Rule| {
        let (Values::Same(bytes) | Values::PerRow(bytes)) = rule.values();
        bytes.len()
    };
    let terms = |rule: &Rule| rule.rows() as usize * rule.terms().len();
    rules.iter().map(bytes).sum::<usize>() < 4 * rules.iter().map(terms).sum::<usize>()
}

/// One table of `len` ports for each of `ranges` ranges.
fn fold_ports(ports: &Ports, jobs: &[Job], ranges: usize, len: usize) -> Buffer<F128> {
    let engine = ports.witness.engine();
    let (backend, tables) = (engine.backend(), Mutex::new(engine.zeroed(ranges * len)));
    let task = |job: &Job, pieces: &[Piece]| {
        let mut rows = Rows::default();
        pieces.iter().for_each(|piece| piece.list(backend, F128::ONE, &mut rows));
        let sums = dispatch!(backend, s => ports.fold(s, rows));
        let mut tables = tables.lock().unwrap_or_else(PoisonError::into_inner);
        for &(range, coefficient) in &job.ranges {
            backend.add_scaled(&mut tables[range * len..], &sums, coefficient);
        }
    };
    jobs.par_iter()
        .for_each(|job| job.tasks().into_par_iter().for_each(|pieces| task(job, pieces)));
    tables.into_inner().unwrap_or_else(PoisonError::into_inner)
}

/// The weight of each of `len` instances, given that of each range.
fn weigh_instances(engine: &Engine, jobs: &[Job], on_ranges: &[F128], len: usize) -> Buffer<F128> {
    let (mut table, mut rows) = (engine.zeroed(len), Rows::default());
    let entries: &mut [F128] = &mut table;
    for job in jobs {
        let factor =
            job.ranges.iter().map(|&(range, coefficient)| coefficient * on_ranges[range]).sum();
        for piece in &job.pieces {
            piece.list(engine.backend(), factor, &mut rows);
            rows.instances
                .drain(..)
                .zip(rows.weights.drain(..))
                .for_each(|(i, weight)| entries[i] += weight);
        }
    }
    table
}
