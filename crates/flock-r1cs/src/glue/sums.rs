//! One part's side of the glue, as its prover holds it. The cost is proportional to the rows,
//! whatever the number of rules.
//!
//! All terms on one *range* of ports have the same weights on its bits. So for each range the sum is
//! a product of two tables over the ports: those weights, and all ports folded under the weights of
//! the range's rows. The bus's flows are one more range, whose rows are all instances.

use std::collections::BTreeMap;
use std::sync::{Mutex, PoisonError};

use flock_field::{Buffer, Engine, F128, SplitEq, dispatch};
use flock_sumcheck::product::Products;
use rayon::prelude::*;

use super::pieces::{Job, Piece, Rows, jobs};
use super::{Ports, Weighted, Weights};
use crate::reduction::PortWeights;
use crate::{Instances, Port, Rule, Values};

/// The glue's sum over one part, before the port rounds.
pub(crate) struct PortSums<'a> {
    ports: Ports<'a>,
    on_rows: SplitEq,
    /// The terms of each range of the rules.
    terms: Vec<Vec<Weighted<'a>>>,
    /// The point whose eq weights the flows put on the instances.
    flows: Option<Vec<F128>>,
    products: Products,
}

impl<'a> PortSums<'a> {
    /// Folds the `ports` of one part under the `weights` of the rules. `flows` has the bus's point on
    /// the instances, and its weight on each port.
    pub(crate) fn new(
        ports: Ports<'a>,
        (part, rules): (usize, &'a [Rule]),
        weights: &Weights,
        flows: Option<PortWeights<F128>>,
    ) -> Self {
        let (engine, relation) = (ports.witness.engine(), ports.witness.relation());
        let ranges: BTreeMap<(Port, usize), _> = weights.ranges(rules, part);
        let len = 1 << relation.circuit().log_ports();
        let mut on_ports = engine.zeroed((ranges.len() + flows.iter().len()) * len);
        for (&(port, width), table) in ranges.keys().zip(on_ports.chunks_mut(len)) {
            table[relation.circuit().port_index(port)..][..width]
                .copy_from_slice(&weights.on_bits[..width]);
        }

        let terms: Vec<_> = ranges.into_values().collect();
        let (mut jobs, all) = (jobs(&terms, &weights.on_rows), Instances::run(0));
        let on_instances = flows.as_ref().map(|flows| SplitEq::new(&flows.instance, 9));
        if let Some((on_instances, flows)) = on_instances.as_ref().zip(flows.as_ref()) {
            on_ports[terms.len() * len..].copy_from_slice(&flows.ports);
            jobs.push(Job::of_range(terms.len(), on_instances, &all, 0..relation.count()));
        }
        let folded = fold_ports(&ports, &jobs, on_ports.len(), len);
        let (on_rows, flows) = (weights.on_rows.clone(), flows.map(|flows| flows.instance));
        Self { ports, on_rows, terms, flows, products: Products::new(engine, on_ports, folded) }
    }

    /// The part's share of the glue's claim.
    pub(crate) fn share(&self) -> F128 {
        let [weights, folded] = self.products.tables();
        self.engine().backend().dot(weights, folded)
    }

    /// The same without the flows.
    pub(crate) fn of_rules(&self) -> F128 {
        let len = self.terms.len() << self.ports.witness.relation().circuit().log_ports();
        let [weights, folded] = self.products.tables();
        self.engine().backend().dot(&weights[..len], folded)
    }

    fn engine(&self) -> &'a Engine {
        self.ports.witness.engine()
    }

    /// Lets `run` bind the port variables, and returns their point with the sumcheck over instances
    /// that is left: the weight of each, and its ports' extension at the point.
    pub(crate) fn prove(
        mut self,
        run: impl FnOnce(&mut Products) -> Vec<F128>,
    ) -> (Vec<F128>, Products) {
        let (point, engine) = (run(&mut self.products), self.engine());
        let (on_instances, values) = rayon::join(
            || self.weigh_instances(),
            || dispatch!(engine.backend(), s => self.ports.evaluate(s, engine.backend().eq_table(&point))),
        );
        (point, Products::new(engine, on_instances, values))
    }

    /// The weight of each instance, given that of each range.
    fn weigh_instances(&self) -> Buffer<F128> {
        let (backend, on_ranges) = (self.engine().backend(), self.products.tables()[0]);
        let mut table =
            self.engine().zeroed(1 << self.ports.witness.relation().cube().log_instances());
        let (entries, mut rows): (&mut [F128], _) = (&mut table, Rows::default());
        for job in jobs(&self.terms, &self.on_rows) {
            let factor =
                job.ranges.iter().map(|&(range, coefficient)| coefficient * on_ranges[range]).sum();
            for piece in &job.pieces {
                piece.list(backend, factor, &mut rows);
                rows.instances
                    .drain(..)
                    .zip(rows.weights.drain(..))
                    .for_each(|(i, weight)| entries[i] += weight);
            }
        }
        if let Some(point) = &self.flows {
            let (weights, factor) = (SplitEq::new(point, 9), on_ranges[self.terms.len()]);
            for (entries, &high) in entries.chunks_mut(weights.low().len()).zip(weights.high()) {
                backend.add_scaled(entries, weights.low(), factor * high);
            }
        }
        table
    }
}

/// Whether the values come to under four bytes for each term of each row.
///
/// A false witness shows in the sums. Comparing row by row names it, and with many values that is
/// also the cheaper test.
pub(crate) fn has_few_values(rules: &[Rule]) -> bool {
    let bytes = |rule: &Rule| {
        let (Values::Same(bytes) | Values::PerRow(bytes)) = rule.values();
        bytes.len()
    };
    let terms = |rule: &Rule| rule.rows() as usize * rule.terms().len();
    rules.iter().map(bytes).sum::<usize>() < 4 * rules.iter().map(terms).sum::<usize>()
}

/// One table of `len` ports for each range, which makes `total` entries.
fn fold_ports(ports: &Ports, jobs: &[Job], total: usize, len: usize) -> Buffer<F128> {
    let engine = ports.witness.engine();
    let (backend, tables) = (engine.backend(), Mutex::new(engine.zeroed(total)));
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
