//! The verifier, on any [`Machine`].

use flock_sumcheck::{PartClaim, instance_first, rounds};
use flock_transcript::{Machine, Rejection, Value, ensure};

use super::flows::Flows;
use super::{Contents, GateWeights, PortWeights, Reduction};

/// The glue's draw, and what each part's ports weigh beside their rules.
struct Glue<V> {
    point: Vec<V>,
    on_parts: Vec<Option<PortWeights<V>>>,
}

impl Reduction<'_> {
    /// Verifies that the system holds, if the claims that it returns are true of the committed
    /// bits. The transcript must already have the system and the commitment.
    pub fn verify<M: Machine>(
        &self,
        contents: &mut impl Contents<M::Value>,
        machine: &mut M,
    ) -> Result<Vec<PartClaim<M::Value>>, Rejection> {
        let mut total = M::Value::zero().into();
        let glue = self.start_glue(&mut total, contents, machine)?;
        self.verify_parts(total, glue, contents, machine)
    }

    /// The same for a system whose ports must sum to `total` under the `weights` of each part. The
    /// transcript must already determine both.
    ///
    /// # Panics
    /// If the system has a rule or a flow, [reserves](crate::System::reserve) no room for the glue, or
    /// has other parts than the weights are for.
    pub fn verify_ports<M: Machine>(
        &self,
        mut total: M::Hidden,
        weights: Vec<PortWeights<M::Value>>,
        contents: &mut impl Contents<M::Value>,
        machine: &mut M,
    ) -> Result<Vec<PartClaim<M::Value>>, Rejection> {
        self.check_weights(&weights);
        let (glue, on_parts) = (
            self.start_glue(&mut total, contents, machine)?,
            weights.into_iter().map(Some).collect(),
        );
        self.verify_parts(total, glue.map(|glue| Glue { on_parts, ..glue }), contents, machine)
    }

    fn verify_parts<M: Machine>(
        &self,
        total: M::Hidden,
        glue: Option<Glue<M::Value>>,
        contents: &mut impl Contents<M::Value>,
        machine: &mut M,
    ) -> Result<Vec<PartClaim<M::Value>>, Rejection> {
        let parts = self.system.parts().len();
        ensure(parts > 0, "non-empty system")?;
        let mut shares = vec![total; parts];
        if glue.is_some() {
            // The last share is whatever makes the total right.
            for part in 0..parts - 1 {
                let [share] = machine.receive_hidden()?;
                shares[part] = share;
                shares[parts - 1] += share;
            }
        }
        let verify =
            |(part, share)| self.verify_part(part, share, glue.as_ref(), contents, machine);
        shares.into_iter().enumerate().map(verify).collect()
    }

    /// Runs the bus, and makes its claims and every rule one `total` over all ports.
    fn start_glue<M: Machine>(
        &self,
        total: &mut M::Hidden,
        contents: &mut impl Contents<M::Value>,
        machine: &mut M,
    ) -> Result<Option<Glue<M::Value>>, Rejection> {
        let Some((round, variables)) = self.glue_weights().zip(self.glue) else { return Ok(None) };
        machine.begin("bus");
        let run = |bus: &flock_bus::Bus| {
            let prints = bus.verify_prints(machine)?;
            Ok((bus.verify(contents.public_products(&prints), machine)?, prints))
        };
        let leaves = self.bus.as_ref().map(run).transpose()?;

        machine.begin("glue and zerocheck");
        let point = machine.draw(&round, variables.iter().sum())?;
        *total += contents.public_sum(&point).into();
        let flows = leaves.map(|(leaves, prints)| {
            let flows = self.flows(prints, leaves.point, &point);
            *total += leaves.enabled * flows.on_claims[0] + leaves.value * flows.on_claims[1];
            *total += flows.constant().into();
            flows
        });
        let on_parts =
            (0..self.system.parts().len()).map(|part| flows.as_ref()?.on_part(part)).collect();
        Ok(Some(Glue { point, on_parts }))
    }

    /// The bus's draws, beside the glue's `weights`.
    pub(super) fn flows<V: Value>(
        &self,
        prints: flock_bus::Prints<V>,
        point: Vec<V>,
        weights: &[V],
    ) -> Flows<'_, V> {
        let (bus, [rows, bits, _]) = self.bus.as_ref().zip(self.glue).expect("a bus, and so glue");
        let on_claims = [0, 1].map(|rule| V::eq_at(&weights[rows + bits..], rule));
        Flows { system: self.system, bus, prints, point, on_claims }
    }

    fn verify_part<M: Machine>(
        &self,
        part: usize,
        mut share: M::Hidden,
        glue: Option<&Glue<M::Value>>,
        contents: &mut impl Contents<M::Value>,
        machine: &mut M,
    ) -> Result<PartClaim<M::Value>, Rejection> {
        let (draws, zero) = (self.rounds(part), M::Hidden::from(Value::zero()));
        machine.begin("glue and zerocheck");
        let port = rounds::products(draws.ports, &mut share, machine)?;

        // The zerocheck's claim is 0. It stands for the weighted sum of `a·b + z` over all cells.
        let point = machine.draw(&draws.point, draws.k + draws.w)?;
        let (mut claim, mut instance) = (zero, Vec::new());
        for &r in &point[..draws.k] {
            let message = machine.receive_hidden()?;
            let rider = glue.map(|_| machine.receive_hidden()).transpose()?;
            let x = machine.draw_one(&draws.instance)?;
            claim = rounds::weighted_claim(claim, r, message, x);
            share = rider.map_or(share, |message| rounds::product_claim(share, message, x));
            instance.push(x);
        }
        let on_cells = [&instance_first::pins().map(M::Value::from), &point[draws.k..]].concat();
        let cell = rounds::weighted(&draws.cell, &on_cells, &mut claim, machine)?;

        let [a, b] = machine.receive_hidden()?;
        let [ports] = if glue.is_some() { machine.receive_hidden()? } else { [zero] };
        let z = claim + machine.multiply(a, b)?;
        if let Some(glue) = glue {
            let of_flows = glue.on_parts[part].as_ref().map(|weights| {
                Value::eq_points(&weights.instance, &instance)
                    * Value::dot(&weights.ports, &Value::eq_table(&port))
            });
            let of_rules = contents.rule_weight(&glue.point, part, &port, &instance);
            machine
                .require_zero(share + ports * (of_rules + of_flows.into_iter().sum()), "glue")?;
        }

        machine.begin("lincheck");
        let mix = machine.draw(&draws.mix, 3)?;
        let mut claim = a + b * mix[0] + z * mix[1] + ports * mix[2];
        let word = rounds::products(draws.words, &mut claim, machine)?;
        let (values, blinding) = machine.receive_slices()?;
        // The constant is not committed: it is 1 in exactly the live instances. Its term belongs in
        // the first claim, and each round would only have multiplied it by the challenge.
        let live = Value::below(self.system.parts()[part].count() as u64, &instance);
        let on_one = word.iter().fold(live, |term, &t| term * t);
        let rows = GateWeights { cell, mix, port: glue.map(|_| port) };
        let gates = contents.gates(part, &rows, &word, &values, on_one);
        machine.require_zero(claim + blinding + gates.into(), "lincheck")?;
        Ok(PartClaim::new(instance, word, values))
    }
}
