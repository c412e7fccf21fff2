//! The prover. It takes the verifier's steps, in the verifier's order.

use flock_bus::Bus;
use flock_field::{Block, Buffer, Engine, F128, dispatch};
use flock_sumcheck::product::Products;
use flock_sumcheck::{Folds, PartClaim, instance_first};
use flock_transcript::Sender;

use super::contents::public_products;
use super::flows::{Flows, add_fields};
use super::{GateWeights, PortWeights, Reduction, word_rounds};
use crate::check::check_rules;
use crate::glue::{PortSums, Ports, has_few_values};
use crate::witness::{Outputs, Witness};
use crate::{Circuit, Error};

/// A system with the inputs of all its instances.
#[derive(Debug)]
pub struct Witnesses<'a> {
    reduction: &'a Reduction<'a>,
    engine: &'a Engine,
    parts: Vec<Witness<'a>>,
}

/// The same, once its cells have gone to a commitment.
#[derive(Debug)]
pub struct Filled<'a> {
    witnesses: &'a Witnesses<'a>,
    /// Each part's outputs, and the logarithm of the instances in a chunk.
    parts: Vec<(Outputs, usize)>,
}

impl<'a> Reduction<'a> {
    /// Takes each part's inputs: one record after another.
    pub fn witnesses(
        &'a self,
        engine: &'a Engine,
        inputs: &[&'a [u8]],
    ) -> Result<Witnesses<'a>, Error> {
        self.system.check_lengths(inputs)?;
        let parts = self
            .system
            .parts()
            .iter()
            .zip(inputs)
            .map(|(part, inputs)| Witness::new(engine, part, inputs));
        Ok(Witnesses { reduction: self, engine, parts: parts.collect::<Result<_, _>>()? })
    }
}

impl Witnesses<'_> {
    /// Writes the cells, packed into words. Each part gives the logarithm of the instances in a
    /// chunk, and for each chunk and each word, the blocks of its live tiles.
    ///
    /// # Panics
    /// If the chunks do not have that shape.
    pub fn fill(&self, parts: Vec<(usize, Vec<Vec<&mut [Block]>>)>) -> Filled<'_> {
        assert_eq!(parts.len(), self.parts.len(), "room for every part");
        let fill = |(witness, (log_chunk, chunks)): (&Witness, _)| {
            (witness.fill(chunks, log_chunk, self.reduction.glue.is_some()), log_chunk)
        };
        Filled { witnesses: self, parts: self.parts.iter().zip(parts).map(fill).collect() }
    }
}

/// A step of a proof, as an observer is told of it. The first and the last are the caller's.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Step {
    /// Encoding and hashing the cells.
    Commit,
    /// The bus, the glue's weights, or a part's port rounds.
    Glue,
    /// A part's zerocheck, with the glue's instance rounds.
    Zerocheck,
    /// A part's lincheck.
    Lincheck,
    /// The ring switch and the opening.
    Open,
}

impl Filled<'_> {
    /// Proves the argument, and tells `observer` as each step starts. Returns each part's claim, with
    /// the folds that opening it needs.
    ///
    /// # Errors
    /// If the witness breaks a rule, or does not balance the bus.
    pub fn prove(
        self,
        sender: &mut dyn Sender,
        observer: &dyn Fn(Step),
    ) -> Result<Vec<(PartClaim<F128>, Folds)>, Error> {
        observer(Step::Glue);
        Ok(self.prove_parts(self.start_glue(&[], sender)?, sender, observer))
    }

    /// The prover of [`verify_ports`](Reduction::verify_ports).
    ///
    /// # Panics
    /// As that does.
    pub fn prove_ports(
        self,
        weights: Vec<PortWeights<F128>>,
        sender: &mut dyn Sender,
    ) -> Vec<(PartClaim<F128>, Folds)> {
        self.witnesses.reduction.check_weights(&weights);
        let sums = self.start_glue(&weights, sender).expect("no rule to break, and no bus");
        self.prove_parts(sums, sender, &|_| ())
    }

    fn prove_parts(
        &self,
        sums: Vec<PortSums>,
        sender: &mut dyn Sender,
        observer: &dyn Fn(Step),
    ) -> Vec<(PartClaim<F128>, Folds)> {
        let mut sums = sums.into_iter();
        let prove = |part| {
            observer(Step::Glue);
            let rounds = self.witnesses.reduction.rounds(part).ports;
            let glue = sums
                .next()
                .map(|sums| sums.prove(|products| products.prove_hidden(rounds, sender)));
            self.prove_part(part, glue, sender, observer)
        };
        (0..self.parts.len()).map(prove).collect()
    }

    /// Runs the bus, draws the glue's weights and sends the shares. With no bus, ports may have `given` weights.
    fn start_glue(
        &self,
        given: &[PortWeights<F128>],
        sender: &mut dyn Sender,
    ) -> Result<Vec<PortSums<'_>>, Error> {
        let Witnesses { reduction, parts, .. } = self.witnesses;
        let Some((round, variables)) = reduction.glue_weights().zip(reduction.glue) else {
            return Ok(Vec::new());
        };
        let ports: Vec<_> = parts
            .iter()
            .zip(&self.parts)
            .map(|(witness, (outputs, _))| Ports::new(witness, outputs))
            .collect();
        let leaves =
            reduction.bus.as_ref().map(|bus| self.prove_bus(bus, &ports, sender)).transpose()?;

        let point = sender.draw(&round, variables.iter().sum());
        let flows: Option<Flows<_>> =
            leaves.map(|(prints, leaves)| reduction.flows(prints, leaves, &point));
        let (rules, weights) = (reduction.system.rules(), reduction.weights(&point));
        let sum = |(part, &ports)| {
            PortSums::new(
                ports,
                (part, rules),
                &weights,
                flows
                    .as_ref()
                    .map_or_else(|| given.get(part).cloned(), |flows| flows.on_part(part)),
            )
        };
        let (sums, public_sum): (Vec<_>, _) = rayon::join(
            || ports.iter().enumerate().map(sum).collect(),
            || has_few_values(rules).then(|| weights.public_sum(rules)),
        );
        if public_sum != Some(sums.iter().map(PortSums::of_rules).sum()) {
            check_rules(rules, &ports.iter().map(Ports::bytes).collect::<Vec<_>>())?;
        }
        sums[..sums.len() - 1].iter().for_each(|sums| sender.send_hidden(&[sums.share()]));
        Ok(sums)
    }

    /// Returns the prints, and the point on the leaves.
    fn prove_bus(
        &self,
        bus: &Bus,
        ports: &[Ports],
        sender: &mut dyn Sender,
    ) -> Result<(flock_bus::Prints<F128>, Vec<F128>), Error> {
        let (system, engine) = (self.witnesses.reduction.system, self.witnesses.engine);
        let prints = bus.prove_prints(sender);
        let fill = |block: usize, enabled: &mut [F128], values: &mut [F128]| {
            let flow = &system.flows()[block];
            let (part, ports) = (&system.parts()[flow.part()], &ports[flow.part()]);
            for (instance, enabled) in enabled[..part.count()].iter_mut().enumerate() {
                *enabled = F128::new(ports.bytes().is_enabled(flow, instance).into());
            }
            let mut on_ports = vec![F128::ZERO; 1 << part.circuit().log_ports()];
            add_fields(&mut on_ports, part.circuit(), flow, &prints, F128::ONE);
            let (sums, constant) = (
                dispatch!(engine.backend(), s => ports.evaluate(s, on_ports)),
                prints.leaf(flow.tag(), &[]),
            );
            values.iter_mut().zip(sums.iter()).for_each(|(value, &sum)| *value = constant + sum);
        };
        match bus.prove(engine, fill, public_products(system, &prints), sender) {
            Ok(claim) => Ok((prints, claim.point)),
            Err(_) => {
                let unmatched =
                    system.check_bus(&ports.iter().map(Ports::bytes).collect::<Vec<_>>());
                Err(unmatched.expect_err("equal multisets have equal products"))
            }
        }
    }

    fn prove_part(
        &self,
        part: usize,
        mut glue: Option<(Vec<F128>, Products)>,
        sender: &mut dyn Sender,
        observer: &dyn Fn(Step),
    ) -> (PartClaim<F128>, Folds) {
        let Witnesses { reduction, engine, parts } = self.witnesses;
        let (relation, draws) = (&reduction.system.parts()[part], reduction.rounds(part));
        observer(Step::Zerocheck);
        let point = sender.draw(&draws.point, draws.k + draws.w);
        let (r_inst, r_words) = point.split_at(draws.k);
        let mut zerocheck = instance_first::Prover::new(
            engine,
            relation.cube(),
            &parts[part],
            r_inst,
            r_words,
            self.parts[part].1,
        );
        let mut challenges = Vec::new();
        for round in 0..draws.k + 7 + draws.w {
            sender.send_hidden(&zerocheck.message());
            let mut rider = glue.as_mut().filter(|_| round < draws.k).map(|(_, rider)| rider);
            rider.iter().for_each(|rider| sender.send_hidden(&rider.message()));
            let x = sender.draw_one(if round < draws.k { &draws.instance } else { &draws.cell });
            zerocheck.bind(x);
            rider.iter_mut().for_each(|rider| rider.bind(x));
            challenges.push(x);
        }
        let instance_first::Finished { a, b, mut cells, folds } = zerocheck.finish();
        sender.send_hidden(&[a, b]);
        glue.iter().for_each(|(_, rider)| sender.send_hidden(&[rider.tables()[1][0]]));
        sender.multiply(a, b);

        observer(Step::Lincheck);
        let (cell, mix) = (challenges.split_off(draws.k), sender.draw(&draws.mix, 3));
        let rows = GateWeights { cell, mix, port: glue.map(|(port, _)| port) };
        let mut weights = rows.on_cells(engine, relation.circuit(), cells.len());
        let word =
            word_rounds::prove(engine.backend(), [&mut weights, &mut cells], draws.words, sender);
        let values = sender.send_slices(&cells[..128], &weights[..128]);
        (PartClaim::new(challenges, word, values), folds)
    }
}

impl GateWeights<F128> {
    /// The same weights, on the cells alone, with zeros up to `len`.
    fn on_cells(&self, engine: &Engine, circuit: &Circuit, len: usize) -> Buffer<F128> {
        let (backend, mut on_a) = (engine.backend(), engine.zeroed(len));
        let (on_bits, on_words) =
            (backend.eq_table(&self.cell[..7]), backend.eq_table(&self.cell[7..]));
        for (on_word, &weight) in on_a[..circuit.cells()].chunks_mut(128).zip(&on_words) {
            backend.add_scaled(on_word, &on_bits, weight);
        }
        // The walk turns the weights on `b` into those on the cells.
        let mut weights = engine.copy(&on_a);
        backend.scale(&mut weights, self.mix[0]);
        let mut on_ports = vec![F128::ZERO; 1 << circuit.log_ports()];
        if let Some(port) = &self.port {
            backend.add_scaled(&mut on_ports, &backend.eq_table(port), self.mix[2]);
        }
        circuit.walk_program_backward(engine, &on_a, &mut weights, &on_ports);
        backend.add_scaled(&mut weights, &on_a, self.mix[1]);
        weights
    }
}
