//! The planner's output, and the ledger's rows between levels.

use flock_field::F128;
use flock_forger::parameters::profiles;
use flock_pcs::merkle::opening_bytes;
use flock_pcs::{Format, Parameters, Regime, Scheme, Shape};

use super::plan;
use crate::level::Level;
use crate::{BATCHING, Ligerito, OUT_OF_DOMAIN};

/// Each level is its lanes, its inverse rate, its slack and its queries.
#[test]
fn plans_are_pinned() {
    let shapes = [Shape::new(1, 7), Shape::new(22, 13), Shape::new(44, 17), Shape::new(64, 22)];
    let summary = |parameters: Parameters, shape| {
        let level = |Level { shape, code, queries, .. }: &Level| {
            let (rate, slack) = (1 << code.log_inv_rate(), code.slack().unwrap_or(0));
            format!("{} 1/{rate} {slack} {queries}", shape.lanes())
        };
        plan(&parameters, shape).iter().map(level).collect::<Vec<_>>().join(", ")
    };
    let plans =
        profiles(Format::One).map(|parameters| shapes.map(|shape| summary(parameters, shape)));
    let expected = [
        [
            "1 1/2 1 180",
            "22 1/2 8 210, 8 1/4 4 94, 8 1/16 3 46",
            "44 1/2 8 200, 8 1/4 4 90, 8 1/16 3 44, 8 1/64 2 30",
            "64 1/2 8 200, 16 1/4 4 90, 16 1/32 2 35, 16 1/256 2 23, 8 1/1024 1 18",
        ],
        [
            "1 1/4 1 87",
            "22 1/4 5 92, 16 1/16 3 45",
            "44 1/4 6 89, 16 1/16 3 43, 16 1/128 2 25",
            "64 1/4 6 89, 16 1/16 3 43, 16 1/128 2 25, 16 1/1024 1 17, 8 1/1024 1 17",
        ],
        [
            "1 1/2 0 292",
            "22 1/2 0 261, 8 1/4 0 160",
            "44 1/2 0 251, 8 1/4 0 154, 16 1/16 0 115",
            "64 1/2 0 251, 16 1/4 0 154, 16 1/32 0 109, 16 1/256 0 105",
        ],
    ];
    assert_eq!(plans, expected);
}

#[test]
fn the_rows_between_levels_count_the_next_list() {
    let shape = Shape::new(44, 17);
    let levels = plan(&Parameters::default(), shape);
    assert_eq!(Ligerito::default().list_size(shape), levels[0].code.list_size());
    let errors = |name| {
        let rows = Ligerito::default().ledger(shape).into_iter().filter(|row| row.name() == name);
        rows.map(|row| row.error() * 2f64.powi(128)).collect::<Vec<_>>()
    };
    let (samples, batches) = (errors(OUT_OF_DOMAIN), errors(BATCHING));
    assert_eq!([samples.len(), batches.len()], [levels.len() - 1; 2]);
    for (i, (level, next)) in levels.iter().zip(&levels[1..]).enumerate() {
        let list = next.code.list_size();
        assert_eq!(samples[i], list * (list - 1.0) / 2.0 * level.shape.log_len() as f64);
        assert_eq!(batches[i], list * level.batching_variables() as f64);
    }
}

#[test]
fn batching_always_leaves_a_weight_unused() {
    let mut level = plan(&Parameters::default(), Shape::new(1, 7))[0];
    for queries in 1..600 {
        level.queries = queries;
        assert!(1 << level.batching_variables() > 1 + queries);
    }
}

#[test]
fn a_level_costs_its_opening_its_rounds_and_a_root_sample_and_nonce() {
    let level = plan(&Parameters::default(), Shape::new(8, 7))[0];
    let opening = opening_bytes(level.code.log_positions(), level.queries, 8);
    assert_eq!(level.expected_bytes(), opening + f64::from(3 * (32 + 8) + 32 + 16 + 8));
}

#[test]
fn no_code_is_longer_than_the_transform() {
    let parameters = Parameters::builder().log_inv_rate(3).later_folds(1).build().unwrap();
    let levels = plan(&parameters, Shape::new(1, Shape::MAX_LOG_LEN));
    assert_eq!(levels.iter().map(|level| level.code.log_positions()).max(), Some(32));
}

/// Each level is its lanes, its inverse rate, its multiplicity, its queries and a fold's work. A
/// planner written apart from this one, in exact integers, gave these.
#[test]
fn plans_are_pinned_in_format_2() {
    let shapes =
        [(1, 7), (22, 13), (30, 18), (59, 17), (32, 22)].map(|(n, len)| Shape::new(n, len));
    let summary = |parameters: Parameters, shape| {
        let describe = |level: &Level| {
            let (rate, h) =
                (1 << level.code.log_inv_rate(), level.code.list_parameter().unwrap_or(0));
            let work = level.fold("", 1).grinding();
            format!("{} 1/{rate} {h} {} {work}", level.shape.lanes(), level.queries)
        };
        plan(&parameters, shape).iter().map(describe).collect::<Vec<_>>().join(", ")
    };
    let plans = profiles(Format::Two).map(|profile| shapes.map(|shape| summary(profile, shape)));
    let expected = [
        [
            "1 1/2 54 179 0",
            "22 1/2 52 181 6, 16 1/8 21 60 2",
            "30 1/2 62 172 12, 16 1/8 28 57 8, 16 1/64 7 29 5, 8 1/512 9 19 9",
            "59 1/2 62 172 11, 16 1/8 28 57 7, 16 1/64 7 29 4",
            "32 1/2 62 172 16, 16 1/8 28 57 12, 16 1/64 7 29 9, 16 1/512 9 19 12, 8 1/1024 11 17 11",
        ],
        [
            "1 1/4 43 86 1",
            "22 1/4 62 86 9, 16 1/16 30 43 6",
            "30 1/4 59 82 14, 16 1/16 30 41 11, 16 1/128 6 24 6, 8 1/1024 3 17 6",
            "59 1/4 59 82 13, 16 1/16 30 41 10, 16 1/128 6 24 5",
            "32 1/4 59 82 18, 16 1/16 30 41 15, 16 1/128 6 24 10, 16 1/1024 3 17 9, 8 1/1024 3 17 6",
        ],
        [
            "1 1/2 0 313 6",
            "22 1/2 0 280 12, 8 1/8 0 140 12",
            "30 1/2 0 270 17, 16 1/8 0 135 16, 16 1/64 0 115 15",
            "59 1/2 0 270 16, 8 1/8 0 135 16, 16 1/32 0 118 14",
            "32 1/2 0 270 21, 16 1/8 0 135 20, 16 1/64 0 115 19, 16 1/512 0 113 18",
        ],
    ];
    assert_eq!(plans, expected);
}

/// The most queries to the fewest positions, and the deepest trees.
#[test]
fn every_plans_queries_fit_its_trees() {
    let settings = [Regime::List, Regime::Unique].into_iter().flat_map(|regime| {
        let builder = Parameters::builder().format(Format::Two).regime(regime);
        let ends = [builder.bits(8).extra_grinding(8), builder.bits(128)];
        ends.into_iter().flat_map(|builder| [1, 3].map(|rate| builder.log_inv_rate(rate)))
    });
    for builder in
        settings.flat_map(|builder| [builder, builder.later_folds(1), builder.later_folds(6)])
    {
        for log_len in [7, 8, 9, 13, 20, 28, 29] {
            for level in plan(&builder.build().unwrap(), Shape::new(64, log_len)) {
                let strata = level.strata();
                let last = strata.positions(&vec![F128::new(u128::MAX); strata.words()]).pop();
                assert_eq!(
                    last,
                    Some(usize::MAX >> (usize::BITS as usize - level.code.log_positions()))
                );
            }
        }
    }
}

#[test]
fn format_2_batches_the_last_level_against_one_polynomial() {
    let (parameters, shape) = (Parameters::default().with_format(Format::Two), Shape::new(44, 17));
    let (levels, rows) = (plan(&parameters, shape), Ligerito::new(parameters).ledger(shape));
    let lists = levels[1..].iter().map(|next| next.code.list_size()).chain([1.0]);
    let expected =
        levels.iter().zip(lists).map(|(level, list)| list * level.batching_variables() as f64);
    let batches = rows.iter().filter(|row| row.name() == BATCHING);
    assert!(batches.map(|row| row.error() * 2f64.powi(128)).eq(expected));
}
