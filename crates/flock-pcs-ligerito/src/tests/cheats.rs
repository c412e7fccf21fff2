//! A plain prover that can cheat, which adds each query's row of the generator matrix by itself.

use std::collections::BTreeSet;

use flock_field::{F128, dot, eq_table, tower};
use flock_forger::cheats::Target;
use flock_forger::{Cheat, Forgeable, Forger};
use flock_pcs::conformance::Case;
use flock_pcs::{Codeword, Format, Parameters, Scheme, Shape, code};
use flock_transcript::Writer;

use super::plan;
use crate::level::Level;
use crate::{Ligerito, Plan, QUERIES};

/// The weights with which a message sums to its symbol at `position`.
fn generator_row(position: usize, log_len: usize) -> Vec<F128> {
    (0..log_len).fold(vec![F128::ONE], |mut row, variable| {
        row.extend_from_within(..);
        flock_field::Backend::detect()
            .scale(&mut row[1 << variable..], code::point(position >> variable));
        row
    })
}

/// One level of a forgery.
struct Step<'a> {
    index: usize,
    level: &'a Level,
    next: Option<&'a Level>,
    format: Format,
    cheat: Cheat,
}

impl Step<'_> {
    /// The positions, and the coefficients of the sample and of each. Format 1's last level has none.
    fn draw(&self, forger: &mut Forger) -> (Vec<usize>, Vec<F128>) {
        let (level, depth) = (self.level, self.level.code.log_positions());
        let positions = match self.format {
            Format::One => forger.queries(QUERIES, level.query_grinding, level.queries, depth),
            _ => forger.stratified_queries(&level.query(), level.strata()),
        };
        if self.format == Format::One && self.next.is_none() {
            return (positions, vec![F128::ZERO]);
        }
        (positions, eq_table(&forger.draw(&level.batching(self.next), level.batching_variables())))
    }

    /// What [`draw`](Self::draw) would give after `message`.
    fn foresee(&self, forger: &mut Forger, message: &[F128]) -> (Vec<usize>, Vec<F128>) {
        let before = (forger.transcript.clone(), forger.steps);
        forger.transcript.send(message);
        let drawn = self.draw(forger);
        (forger.transcript, forger.steps) = before;
        drawn
    }

    fn send_residual(&self, forger: &mut Forger) {
        if self.cheat == Cheat::CancellingResidual {
            // Entry 0 is the constant coefficient, so it adds to every symbol alike.
            let (residual, error) = (forger.products.tables()[1].to_vec(), forger.error());
            let (positions, coefficients) = self.foresee(forger, &residual);
            let on_symbols: F128 = coefficients[1..][..positions.len()].iter().copied().sum();
            let [weights, residual] = forger.products.tables_mut();
            residual[0] += error * (weights[0] + on_symbols).inverse();
        }
        forger.send_residual();
    }

    /// Answers at the out-of-domain point, if there is one. Returns its weights and the answer.
    fn sample(&self, forger: &mut Forger) -> (Vec<F128>, F128) {
        let Some(round) = self.level.sample(self.next) else { return Default::default() };
        let weights = eq_table(&forger.draw(&round, self.level.shape.log_len()));
        let mut sample = dot(&weights, forger.products.tables()[1]);
        if self.cheat == Cheat::FalseSample(self.index) {
            sample += F128::ONE;
        } else if self.cheat == Cheat::CancellingSample(self.index) {
            sample += forger.error() * self.foresee(forger, &[sample]).1[0].inverse();
        }
        forger.transcript.send(&[sample]);
        (weights, sample)
    }

    /// Opens `tree`, whose lanes were folded under `on_lanes`, and adds the level's claims.
    fn query(&self, forger: &mut Forger, tree: &Codeword, on_lanes: &[F128]) {
        let (backend, (sample_weights, sample)) = (forger.engine.backend(), self.sample(forger));
        let (positions, coefficients) = self.draw(forger);
        let [weights, _] = forger.products.tables_mut();
        backend.add_scaled(weights, &sample_weights, coefficients[0]);
        forger.claim += coefficients[0] * sample;
        for (&at, &coefficient) in positions.iter().zip(&coefficients[1..]) {
            let column: Vec<_> = tree.lanes().map(|lane| lane[at / 64].get(at % 64)).collect();
            backend.add_scaled(
                weights,
                &generator_row(at, self.level.shape.log_len()),
                coefficient,
            );
            forger.claim += coefficient * dot(&column, on_lanes);
        }
        if self.format == Format::One {
            return tree.open(&positions, &mut forger.transcript);
        }
        for (query, &at) in positions.iter().enumerate() {
            let mut opening = Writer::new(b"");
            tree.open_strata(self.level.strata(), &[at], &mut opening);
            let mut opening = opening.finish();
            if self.cheat == Cheat::CancellingColumn(self.index, query) {
                let error = forger.error();
                let change = error * (coefficients[1 + query] * on_lanes[0]).inverse();
                opening
                    .iter_mut()
                    .zip(tower::coordinates(change))
                    .for_each(|(to, byte)| *to ^= byte);
                forger.claim += error;
            }
            forger.transcript.append(&opening);
        }
    }
}

flock_forger::suite!(Ligerito);

impl Forgeable for Ligerito {
    const QUERIES: &str = QUERIES;
    const TIE: &str = "opening";

    /// Format 2 batches the last level's symbols into the claim.
    fn residual_tie(format: Format) -> &'static str {
        if format == Format::One { "residual encoding" } else { "opening" }
    }

    fn last_column_tie(format: Format) -> &'static str {
        if format == Format::One { "Merkle path" } else { "Merkle cap" }
    }

    fn holds_in_a_node(&self, case: &Case, proof: &[u8]) -> Option<bool> {
        let opening = super::recorded::Opening(Plan::new(self.parameters, case.shape()), case);
        let domain = flock_pcs::Scheme::description(self, case.shape());
        (self.parameters.format() != Format::One)
            .then(|| flock_fold::rehearse(&opening, None, &domain, proof))
    }

    fn with(parameters: Parameters) -> Self {
        Self::new(parameters)
    }

    fn forge(&self, case: &Case, cheat: Cheat) -> Forger {
        let (plan, hash) = (Plan::new(self.parameters, case.shape()), self.parameters.hash());
        let (mut forger, mut tree) = Forger::start(self, &self.parameters, case, cheat);
        let mut folds = forger.rounds(plan.lane_folds());
        for (index, (level, next)) in plan.steps().enumerate() {
            let step = Step { index, level, next, format: self.parameters.format(), cheat };
            if let Some(next) = next {
                let (message, rate) = (forger.stage().0, next.code.log_inv_rate());
                let next_tree =
                    Codeword::commit_table(&forger.engine, hash, next.shape, rate, &message);
                forger.send_root(&next_tree);
                step.query(&mut forger, &tree, &eq_table(&folds));
                (tree, folds) = (next_tree, forger.rounds(next.folds()));
            } else {
                step.send_residual(&mut forger);
                step.query(&mut forger, &tree, &eq_table(&folds));
                forger.rounds(level.residual_rounds());
            }
        }
        forger
    }
}

#[test]
fn out_of_domain_answers_are_checked_and_absorbed_before_batching() {
    for &format in Format::ALL {
        let [target, _] = Target::<Ligerito>::both_regimes(format);
        for level in 0..target.steps.stages - 1 {
            target.rejects([Cheat::FalseSample(level), Cheat::CancellingSample(level)], "opening");
        }
    }
}

#[test]
fn the_residual_is_absorbed_before_its_symbols_are_batched() {
    for target in Target::<Ligerito>::both_regimes(Format::Two) {
        target.rejects([Cheat::CancellingResidual], "opening");
    }
}

/// Format 2 reads a column after its coefficient is drawn, so one free symbol would prove anything.
#[test]
fn each_column_is_held_to_the_root_or_to_the_cap() {
    for target in Target::<Ligerito>::both_regimes(Format::Two) {
        for (draw, level) in plan(&target.scheme.parameters, target.case.shape()).iter().enumerate()
        {
            let (cap, cheat) = (1 << level.queries.ilog2(), |n| Cheat::CancellingColumn(draw, n));
            assert_eq!(target.scheme.forge(&target.case, cheat(cap)).error(), F128::ZERO);
            target.rejects([0, cap - 1].map(cheat), "Merkle path");
            target.rejects([cap, level.queries - 1].map(cheat), "Merkle cap");
        }
    }
}

#[test]
fn every_nonce_is_checked_where_a_list_needs_work_before_its_sample() {
    let parameters = Parameters::builder().bits(123).later_folds(3).format(Format::Two);
    let target = Target::<Ligerito>::new(parameters.build().unwrap(), Shape::new(2, 12));
    let rows = target.scheme.ledger(target.case.shape());
    let ground = Vec::from_iter(rows.iter().filter(|row| row.grinding() > 0).map(|row| row.name()));
    // The fifth kind, the residual's rounds, grinds only at 128 bits.
    assert_eq!(BTreeSet::from_iter(&ground).len(), 4, "{ground:?}");
    let between = (0..ground.len()).filter(|&nonce| ground[nonce] != crate::FOLD);
    target.rejects(between.map(Cheat::ShortNonce), "grinding");
}
