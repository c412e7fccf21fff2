//! A plain prover: one instance at a time, whole tables, and no kernel above the commitment.
//!
//! When honest it makes the same bytes as the real prover. It proves whatever trace it is given,
//! and can lie once and carry on consistently, which is what the soundness tests need.

mod points;
pub(crate) mod sumchecks;
pub(crate) mod tables;
mod trace;

use flock_field::{Engine, F8, F128, dot, eq_table};
use flock_r1cs::Relation;
use flock_ringswitch::{BooleanProver, Words};
use flock_sumcheck::Cube;
use flock_sumcheck::zerocheck::QuirkyPoint;
use flock_transcript::{Challenger, Writer};
use flock_verifier::protocol::{DOMAIN, bind};
use points::{draw_point, lagrange};
use sumchecks::{Pair, fold};
use tables::{by_bit, fold_cells, glue_variables, glue_weights, log_ports, port_tables};
use trace::weigh;
pub(crate) use trace::{Trace, transpose};

use crate::forced::{Force, Forced};

/// Changes a message before it is sent. It gets the message's name, and a copy of the transcript
/// with which to guess the challenges that an unchanged message would lead to.
pub(crate) type Lie<'a> = &'a dyn Fn(&str, &mut [F128], Writer);

pub(crate) struct Oracle<'a> {
    pub(crate) relation: &'a Relation<'a>,
    /// The relation that the transcript binds, if not the one above.
    pub(crate) claimed: Option<&'a Relation<'a>>,
    /// One for each instance, and more for any dead instances that are not all zero.
    pub(crate) traces: Vec<Trace>,
    /// What to commit to, if not the traces' cells.
    pub(crate) committed: Option<Vec<Trace>>,
    pub(crate) lie: Lie<'a>,
    pub(crate) force: Force<'a>,
}

impl<'a> Oracle<'a> {
    pub(crate) fn new(relation: &'a Relation<'a>, inputs: &[u8]) -> Self {
        let traces = Trace::batch(relation, inputs);
        Self {
            relation,
            claimed: None,
            traces,
            committed: None,
            lie: &|_, _, _| {},
            force: &|_, _| {},
        }
    }

    fn send(&self, name: &str, mut message: Vec<F128>, transcript: &mut Writer) {
        (self.lie)(name, &mut message, transcript.clone());
        transcript.send(&message);
    }

    pub(crate) fn prove(&self, scheme: &impl BooleanProver, context: &[u8]) -> Vec<u8> {
        // A trace may run on into padding words, which are committed where a lane has room for them.
        let cells = self.traces.iter().map(|trace| trace.z.len()).max().unwrap();
        let (engine, cube) = (Engine::default(), Cube::new(self.relation.count(), cells));
        let mut transcript = Writer::new(DOMAIN);
        bind(scheme, self.claimed.unwrap_or(self.relation), context, &mut transcript);

        // Dead instances in the last tile are committed too, whatever they hold.
        let mut packed = vec![0; cube.tiles() * 512 * cube.words()];
        for (words, trace) in
            packed.chunks_mut(cube.words()).zip(self.committed.as_ref().unwrap_or(&self.traces))
        {
            trace
                .z
                .iter()
                .enumerate()
                .for_each(|(i, &bit)| words[i / 128] |= u128::from(bit) << (i % 128));
        }
        let words = Words::new(Cube::new(cube.tiles() * 512, 128 * cube.words()), &packed);
        let committed =
            scheme.commit(&engine, cube, &mut |chunks| words.fill(chunks), &mut transcript);

        let mut glue = self.glue_port_rounds(&mut transcript);
        let (z_point, point) = self.zerocheck(glue.as_mut().map(|(_, pair)| pair), &mut transcript);
        let port_point = glue.map(|(port_point, pair)| {
            self.send("ports", pair.v, &mut transcript);
            port_point
        });
        let word = self.lincheck(&point, port_point, &mut transcript);

        let points = [
            ("values", point.instance, word),
            ("z values", z_point.instance.clone(), z_point.word().to_vec()),
        ];
        let claims = points.map(|(name, instance, word)| {
            let (cells, on_words) = (self.fold_cells(&instance), eq_table(&word));
            let values = (0..128).map(|bit| dot(&on_words, &cells[bit * on_words.len()..]));
            self.send(name, values.collect(), &mut transcript);
            words.claim(&engine, instance, word, scheme.log_chunk(cube))
        });
        scheme.open(
            &engine,
            committed,
            &claims.each_ref().map(|(claim, folds)| (claim, folds)),
            &mut transcript,
        );
        transcript.finish()
    }

    /// The port point, and the tables for the instance rounds.
    fn glue_port_rounds(&self, transcript: &mut Writer) -> Option<(Vec<F128>, Pair)> {
        let rules = Some(self.relation.rules()).filter(|rules| !rules.is_empty())?;
        let variables = glue_variables(rules, 0);
        let point = Forced(transcript, self.force).point("", variables.iter().sum());
        let [on_rows, on_bits, on_rules] = &glue_weights(&point, variables);
        let mut pair =
            port_tables((0, self.relation), &self.traces, rules, [on_rows, on_bits, on_rules]);
        let rounds = log_ports(self.relation.circuit());
        Some((self.products("port round", &mut pair, rounds, transcript), pair))
    }

    fn products(
        &self,
        name: &str,
        pair: &mut Pair,
        rounds: usize,
        transcript: &mut Writer,
    ) -> Vec<F128> {
        let round = |_| {
            self.send(name, pair.message(), transcript);
            let challenge = Forced(transcript, self.force).challenge("");
            pair.bind(challenge);
            challenge
        };
        (0..rounds).map(round).collect()
    }

    /// The points of the z claim, and of the a and b claims.
    fn zerocheck(
        &self,
        mut rider: Option<&mut Pair>,
        transcript: &mut Writer,
    ) -> (QuirkyPoint, QuirkyPoint) {
        let cube = self.relation.cube();
        let (mut z_point, k) =
            (draw_point(cube, &mut Forced(transcript, self.force)), cube.log_instances());
        let order = [&z_point.position[..3], &z_point.instance, &z_point.position[3..]].concat();
        let row = |index: usize, side: fn(&Trace) -> &[bool]| -> &[bool] {
            let (instance, position) = (index / 8 % (1 << k), index % 8 + 8 * (index >> (3 + k)));
            let rows = self.traces.get(instance).map(side).unwrap_or_default();
            rows.chunks(64).nth(position).unwrap_or_default()
        };

        let weights = eq_table(&order);
        let live: Vec<_> = (0..weights.len()).filter(|&i| !row(i, |t| &t.z).is_empty()).collect();
        let at = |x: u8| -> F128 {
            let basis = lagrange(F8::new(x).embed());
            let value = |i| match x {
                ..64 => weigh(&basis, row(i, |t| &t.z)),
                _ => weigh(&basis, row(i, |t| &t.a)) * weigh(&basis, row(i, |t| &t.b)),
            };
            live.iter().map(|&i| weights[i] * value(i)).sum()
        };
        self.send("skip", (0..128).map(at).collect(), transcript);
        z_point.skip = Forced(transcript, self.force).challenge("");

        let basis = lagrange(z_point.skip);
        let table =
            |side| (0..weights.len()).map(|i| weigh(&basis, row(i, side))).collect::<Vec<_>>();
        let (mut a, mut b, mut point) = (table(|t| &t.a), table(|t| &t.b), Vec::new());
        for round in 0..order.len() {
            self.send(
                "zerocheck round",
                sumchecks::weighted_message(&a, &b, &order[round + 1..]),
                transcript,
            );
            let mut riding = rider.as_deref_mut().filter(|_| (3..3 + k).contains(&round));
            riding.iter().for_each(|pair| self.send("instance round", pair.message(), transcript));
            let challenge = Forced(transcript, self.force).challenge("");
            riding.iter_mut().for_each(|pair| pair.bind(challenge));
            (a, b) = (fold(&a, challenge), fold(&b, challenge));
            point.push(challenge);
        }
        self.send("a and b", [a, b].concat(), transcript);
        let instance = point.drain(3..3 + k).collect();
        let point = QuirkyPoint { skip: z_point.skip, position: point, instance };
        (z_point, point)
    }

    fn fold_cells(&self, instance: &[F128]) -> Vec<F128> {
        fold_cells(&self.traces, self.relation.cube().log_words(), instance)
    }

    fn lincheck(
        &self,
        point: &QuirkyPoint,
        ports: Option<Vec<F128>>,
        transcript: &mut Writer,
    ) -> Vec<F128> {
        let mix = Forced(transcript, self.force).point("", 2);
        let (on_bits, on_words) = (point.bit_weights(), eq_table(point.word()));
        let on_ports = ports.map(|point| eq_table(&point)).unwrap_or_default();
        let (_, on_cells) = transpose(
            self.relation.circuit(),
            |cell| {
                [F128::ONE, mix[0]].map(|side| side * on_words[cell / 128] * on_bits[cell % 128])
            },
            |port| on_ports.get(port).map_or(F128::ZERO, |&weight| mix[1] * weight),
        );
        let mut pair = Pair {
            u: by_bit(point.word().len(), |cell| on_cells.get(cell).copied().unwrap_or(F128::ZERO)),
            v: self.fold_cells(&point.instance),
        };
        self.products("lincheck round", &mut pair, self.relation.cube().log_words(), transcript)
    }
}
