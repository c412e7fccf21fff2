//! The planner's output, and the ledger against the formulas that the docs derive.

use flock_forger::parameters::profiles;
use flock_pcs::{Format, Parameters, Scheme, Shape};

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
    let plans =
        profiles(Format::One).map(|parameters| shapes.map(|shape| summary(parameters, shape)));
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
    let [fast, _, secure] = profiles(Format::One);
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

#[test]
fn plans_are_pinned_in_format_2() {
    let shapes = [Shape::new(1, 7), Shape::new(22, 13), Shape::new(44, 17), Shape::new(32, 22)];
    let summary = |parameters: Parameters, shape| {
        let plan = Plan::new(&parameters, shape);
        let cosets: Vec<_> = plan.layers.iter().map(|layer| layer.log_coset).collect();
        let (h, work) = (plan.code.list_parameter().unwrap_or(0), plan.ledger()[0].grinding());
        format!("h {h}, work {work}, cosets {cosets:?}, {} queries", plan.queries)
    };
    let plans = profiles(Format::Two).map(|profile| shapes.map(|shape| summary(profile, shape)));
    let expected = [
        [
            "h 54, work 12, cosets [], 179 queries",
            "h 52, work 6, cosets [3], 181 queries",
            "h 62, work 11, cosets [4, 3], 172 queries",
            "h 62, work 16, cosets [4, 3, 3, 3], 172 queries",
        ],
        [
            "h 43, work 15, cosets [], 86 queries",
            "h 62, work 9, cosets [4], 86 queries",
            "h 59, work 13, cosets [4, 4], 82 queries",
            "h 59, work 18, cosets [4, 4, 3, 3], 82 queries",
        ],
        [
            "h 0, work 12, cosets [], 313 queries",
            "h 0, work 12, cosets [3], 284 queries",
            "h 0, work 16, cosets [3, 3], 272 queries",
            "h 0, work 21, cosets [4, 4, 3], 272 queries",
        ],
    ];
    assert_eq!(plans, expected);
}

#[test]
fn the_ledger_follows_the_derivation_in_format_2() {
    let [fast, _, secure] = profiles(Format::Two);
    for parameters in [fast, secure] {
        let (scheme, shape) = (BaseFold::new(parameters), Shape::new(44, 17));
        let plan = Plan::new(&parameters, shape);
        let h = plan.code.list_parameter().map(f64::from);
        let sizes =
            |log_len: usize| [2f64.powi(log_len as i32 + 1), 2f64.powi(log_len as i32) - 1.0];
        // At rate 1/2, unique decoding corrects a quarter of the positions less six.
        let agreement = |[n, d]: [f64; 2]| {
            h.map_or(0.75 * n + 6.0, |h| ((1.0 + 0.5 / h) * (d * n).sqrt()).ceil())
        };
        let ([n, d], a) = (sizes(17), agreement(sizes(17)));
        let list = h.map_or(1.0, |_| (n * (a - d) / (a * a - n * d)).floor());
        let bad = |[n, d]: [f64; 2]| {
            h.map_or(n / 4.0 - 5.0, |h| (8.0 * n * (h + 0.5).powi(3) / (3.0 * d / n)).ceil())
        };

        let folds = [17; 6].into_iter().chain((plan.log_residual..17).rev());
        let mut errors: Vec<_> =
            folds.map(|log_len| (bad(sizes(log_len)) + 2.0 * list) / 2f64.powi(128)).collect();
        let queried = sizes(if h.is_some() { 17 } else { plan.log_residual });
        errors.push((agreement(queried) / queried[0]).powi(plan.queries as i32));
        errors.extend(vec![2f64.powi(-127); plan.log_residual]);

        assert_eq!((scheme.list_size(shape), scheme.ledger(shape).len()), (list, errors.len()));
        for (row, error) in scheme.ledger(shape).iter().zip(errors) {
            let before_work = row.error() * 2f64.powi(row.grinding() as i32);
            assert!((before_work / error - 1.0).abs() < 1e-9, "{row:?}");
        }
    }
}
