//! The rest of an opening in format 2, on any [`Machine`].
//!
//! Every level runs alike. The prover binds itself to the folded lane: by a root, or at the last
//! level by sending it. Each queried column, folded, is then a symbol of that lane's encoding, which
//! is one more inner product with it. All are added to the claim, and the sumcheck goes on.

use flock_pcs::Format;
use flock_pcs::code::{point_of_bits, symbol_weight_from};
use flock_pcs::strata::Position;
use flock_sumcheck::rounds;
use flock_transcript::{Machine, Rejection, Value};

use super::PART;
use crate::Plan;
use crate::level::Level;

/// The claims that one level adds to its folded lane.
struct Added<V> {
    /// The first variable of that lane, among those of a first lane.
    first_variable: usize,
    out_of_domain: Option<Vec<V>>,
    /// The point of each queried position.
    points: Vec<V>,
    /// That of the out-of-domain claim, then one for each position.
    coefficients: Vec<V>,
}

impl<V: Value> Added<V> {
    fn weight_at(&self, point: &[V]) -> V {
        let x = &point[self.first_variable..];
        let sampled = self.out_of_domain.as_ref().map_or(V::zero(), |z| V::eq_points(z, x));
        self.coefficients[0] * sampled + queried_weight(&self.points, &self.coefficients[1..], x)
    }
}

/// The extension at `x` of the generator matrix's rows at `points`, each times its coefficient.
fn queried_weight<V: Value>(points: &[V], coefficients: &[V], x: &[V]) -> V {
    let rows: Vec<_> = points.iter().map(|&point| symbol_weight_from(point, x)).collect();
    V::dot(coefficients, &rows)
}

impl Plan {
    /// Verifies, with format 2's queries, that `claim` is the inner product of a weight and the
    /// folded lane. That is the sum of the lanes under `root`, each times its entry of `on_lanes`.
    /// `weight` gives the weight's extension.
    ///
    /// The transcript must already determine the weight, the claim and `on_lanes`, and the last must
    /// come from this plan's folds.
    ///
    /// # Panics
    /// If the plan is for format 1.
    pub fn verify_rest<M: Machine>(
        &self,
        mut root: [M::Value; 2],
        on_lanes: &[M::Value],
        mut claim: M::Value,
        weight: impl FnOnce(&[M::Value]) -> M::Value,
        machine: &mut M,
    ) -> Result<(), Rejection> {
        assert_ne!(self.parameters.format(), Format::One, "a plan for these queries");
        let (mut on_lanes, mut point, mut added) = (on_lanes.to_vec(), Vec::new(), Vec::new());
        let mut residual = M::Value::zero();
        for (level, next) in self.steps() {
            machine.begin(if next.is_some() { PART } else { "residual" });
            let bound = machine.receive_words(next.map_or(1 << level.shape.log_len(), |_| 2))?;
            machine.begin(PART);
            let tail = machine.receive_words(level.tail)?;
            let sample =
                level.sample(next).map(|round| machine.draw(&round, level.shape.log_len()));
            let out_of_domain = sample.transpose()?;
            let sample = machine.receive_words(out_of_domain.iter().len())?;

            let strata = level.strata();
            let positions = strata.position_bits(&machine.draw(&level.query(), strata.words())?);
            let mix = machine.draw(&level.batching(next), level.batching_variables())?;
            let (coefficients, hash) = (Value::eq_table(&mix), self.parameters.hash());
            let symbols = strata.read_symbols(hash, root, &positions, &on_lanes, machine)?;
            machine.begin(PART);
            claim += Value::dot(&coefficients, &sample) + Value::dot(&coefficients[1..], &symbols);
            if !tail.is_empty() {
                claim += self.tail_share(level, &tail, &positions, &coefficients[1..], machine)?;
            }
            let points = positions.iter().map(|bits| point_of_bits(bits)).collect();
            added.push(Added { first_variable: point.len(), out_of_domain, points, coefficients });

            if let Some(next) = next {
                let folds = rounds::plain_products(next.folds(), &mut claim, machine)?;
                (root, on_lanes) = ([bound[0], bound[1]], Value::eq_table(&folds));
                point.extend(folds);
            } else {
                let rest = rounds::plain_products(level.residual_rounds(), &mut claim, machine)?;
                residual = Value::dot(&bound, &Value::eq_table(&rest));
                point.extend(rest);
            }
        }
        let weight = weight(&point) + added.iter().map(|added| added.weight_at(&point)).sum();
        machine.require_equal(&[claim], &[weight * residual], "opening")
    }

    /// `Z`, for the position whose bits past a lane's variables are `coset`.
    pub fn tail_factor<V: Value>(&self, coset: &[V]) -> V {
        point_of_bits(&[coset, &[V::one()]].concat())
    }

    /// What the folded tail adds to the queried symbols. The prover sends it, and a short sumcheck
    /// spares the verifier from encoding the tail at each position.
    fn tail_share<M: Machine>(
        &self,
        level: &Level,
        tail: &[M::Value],
        positions: &[Position<M::Value>],
        coefficients: &[M::Value],
        machine: &mut M,
    ) -> Result<M::Value, Rejection> {
        let share = machine.receive_words(1)?[0];
        let mut claim = share;
        let point = rounds::plain_products(level.tail_rounds(), &mut claim, machine)?;
        let of_query = |(bits, &coefficient): (&Position<M::Value>, &M::Value)| {
            (point_of_bits(bits), coefficient * self.tail_factor(&bits[level.shape.log_len()..]))
        };
        let (points, factors): (Vec<_>, Vec<_>) =
            positions.iter().zip(coefficients).map(of_query).unzip();
        let value = Value::dot(tail, &Value::eq_table(&point));
        machine.require_equal(
            &[claim],
            &[value * queried_weight(&points, &factors, &point)],
            "tail",
        )?;
        Ok(share)
    }
}
