//! The planner's output, and the ledger against the formulas that the docs derive.

use flock_forger::parameters::profiles;
use flock_pcs::{Parameters, Scheme, Shape};

use crate::BaseFold;
use crate::plan::Plan;

#[test]
fn plans_are_pinned() {
    let shapes = [Shape::new(1, 7), Shape::new(22, 13), Shape::new(44, 17), Shape::new(64, 22)];
    let summary = |parameters: Parameters, shape| {
        let plan = Plan::new(&parameters, shape);
        let cosets: Vec<_> = plan.layers.iter().map(|layer| layer.log_coset).collect();
        let (slack, work) = (plan.code.slack().unwrap_or(0), plan.ledger()[0].grinding());
        format!("slack {slack}, work {work}, cosets {cosets:?}, {} queries", plan.queries)
    };
    let plans = profiles().map(|parameters| shapes.map(|shape| summary(parameters, shape)));
    let expected = [
        [
            "slack 2, work 12, cosets [], 184 queries",
            "slack 8, work 12, cosets [3], 210 queries",
            "slack 8, work 17, cosets [4, 3], 200 queries",
            "slack 8, work 22, cosets [4, 3, 3, 3], 200 queries",
        ],
        [
            "slack 1, work 15, cosets [], 87 queries",
            "slack 5, work 16, cosets [3], 92 queries",
            "slack 6, work 20, cosets [4, 3], 89 queries",
            "slack 6, work 25, cosets [4, 4, 3, 3], 89 queries",
        ],
        [
            "slack 0, work 12, cosets [], 292 queries",
            "slack 0, work 8, cosets [3], 264 queries",
            "slack 0, work 13, cosets [4, 3], 255 queries",
            "slack 0, work 18, cosets [4, 4, 3], 253 queries",
        ],
    ];
    assert_eq!(plans, expected);
}

#[test]
fn the_ledger_follows_the_derivation() {
    let [fast, _, secure] = profiles();
    for parameters in [fast, secure] {
        let shape = Shape::new(44, 17);
        let plan = Plan::new(&parameters, shape);
        let eta = plan.code.slack().map(|slack| f64::from(slack) / 200.0);
        let unique_radius = |n: f64| 0.25 - 6.0 / n;
        let list = eta.map_or(1.0, |eta| 1.0 / (2.0 * eta * 0.5f64.sqrt()));
        let radius = |n: f64| eta.map_or(unique_radius(n), |eta| 1.0 - 0.5f64.sqrt() - eta);
        let bad = |n: f64| {
            let (rho, gamma) = (0.5 - 1.0 / n, radius(n));
            let h = (rho.sqrt() / (1.0 - rho.sqrt() - gamma)).ceil().max(3.0) + 0.5;
            let johnson = (2.0 * h.powi(5) + 3.0 * h * gamma * rho) / (3.0 * rho.powf(1.5)) * n;
            eta.map_or(gamma * n + 1.0, |_| johnson + h / rho.sqrt())
        };
        let positions = |log_len: usize| 2f64.powi(log_len as i32 + 1);

        let lanes = [32.0, 16.0, 8.0, 4.0, 2.0, 1.0].map(|rows| rows * bad(positions(17)));
        let folds = (plan.log_residual..17).rev().map(|log_len| bad(positions(log_len)));
        let mut errors: Vec<_> =
            lanes.into_iter().chain(folds).map(|bad| (bad + 2.0 * list) / 2f64.powi(128)).collect();
        errors.push((1.0 - radius(positions(plan.log_residual))).powi(plan.queries as i32));
        errors.extend(vec![2f64.powi(-127); plan.log_residual]);

        let scheme = BaseFold::new(parameters);
        assert!((scheme.list_size(shape) / list - 1.0).abs() < 1e-9);
        assert_eq!(scheme.ledger(shape).len(), errors.len());
        for (row, error) in scheme.ledger(shape).iter().zip(errors) {
            let before_work = row.error() * 2f64.powi(row.grinding() as i32);
            assert!((before_work / error - 1.0).abs() < 1e-9, "{row:?}");
        }
    }
}
