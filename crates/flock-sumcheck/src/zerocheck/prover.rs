//! The zerocheck's prover: three passes over the bits, then rounds on small tables.

use flock_field::{Engine, F128, dispatch, dot, eq_table};
use flock_transcript::{Challenger, Writer};

use super::grid::products_on_grid;
use super::skip_round::products_on_coset;
use super::tables::Tables;
use super::{Claims, EARLY, QuirkyPoint, ROUND, Rows, SKIP, draw_point, lagrange};
use crate::product::Products;
use crate::{Cube, Folds};

/// Proves the zerocheck, and takes the `rider` through the instance rounds.
///
/// Also returns `z` folded over instances at [`Claims::z_point`], in chunks of `2^log_chunk`.
pub fn prove(
    engine: &Engine,
    cube: Cube,
    rows: &dyn Rows,
    log_chunk: usize,
    rider: Option<&mut Products>,
    transcript: &mut Writer,
) -> (Claims, Folds) {
    let backend = engine.backend();
    let mut z_point = draw_point(cube, transcript);

    // Skipping c (section 4.4): on S the products are z, whose rows are folded and never extended.
    let folds = Folds::new(engine, cube, &z_point.instance, log_chunk);
    let tasks = cube.tasks(log_chunk);
    let on_coset =
        dispatch!(backend, s => products_on_coset(s, engine, cube, rows, &z_point, &folds, tasks));
    let mut values = [[F128::ZERO; 64], on_coset];
    for (row, weight) in folds.cells(engine).chunks(64).zip(eq_table(&z_point.position)) {
        backend.add_scaled(&mut values[0], row, weight);
    }
    transcript.send(values.as_flattened());
    z_point.skip = transcript.challenge(SKIP);
    let z = dot(&lagrange(6, z_point.skip), &values[0]);
    let claim = dot(&lagrange(7, z_point.skip), values.as_flattened());
    let mut rounds = Rounds { claim, challenges: Vec::new(), transcript };

    let (early, late) = z_point.position.split_at(EARLY);
    let mut grid = dispatch!(backend, s => products_on_grid(s, cube, rows, &z_point));
    for (i, &r) in early.iter().enumerate() {
        let [_, at_one, leading] = grid.values(&early[i + 1..]);
        grid.bind(rounds.next(r, [at_one, leading], None));
    }

    let (bound, weights) = ((z_point.skip, &rounds.challenges[..]), eq_table(late));
    let tables = dispatch!(backend, s => Tables::new(s, engine, cube, rows, bound, &weights));
    let mut windows = rounds.run(tables, &z_point.instance, rider);
    for ([a, _], inverse) in windows.iter_mut().zip(inverse_eq_table(late)) {
        *a *= inverse;
    }
    let [a, b] = rounds.run(Tables::from_pairs(engine, &windows, 1 << late.len()), late, None)[0];

    rounds.transcript.send(&[a, b]);
    let product_point = QuirkyPoint::from_order(z_point.skip, rounds.challenges, cube);
    (Claims { product_point, a, b, z_point, z }, folds)
}

/// The multilinear rounds.
struct Rounds<'a> {
    claim: F128,
    challenges: Vec<F128>,
    transcript: &'a mut Writer,
}

impl Rounds<'_> {
    /// Sends the polynomial with these values at 1 and ∞, and returns the challenge.
    fn next(
        &mut self,
        r: F128,
        [at_one, leading]: [F128; 2],
        rider: Option<&mut Products>,
    ) -> F128 {
        let at_zero = (self.claim + r * at_one) * (r + F128::ONE).inverse();
        let linear = at_zero + at_one + leading;
        self.transcript.send(&[linear, leading]);
        if let Some(rider) = &rider {
            self.transcript.send(&rider.message());
        }
        let s = self.transcript.challenge(ROUND);
        if let Some(rider) = rider {
            rider.bind(s);
        }
        self.claim = at_zero + s * (linear + s * leading);
        self.challenges.push(s);
        s
    }

    /// Binds every variable of `tables`, whose weights are those of `point`.
    fn run(
        &mut self,
        mut tables: Tables,
        point: &[F128],
        mut rider: Option<&mut Products>,
    ) -> Vec<[F128; 2]> {
        let mut challenge = None;
        for (i, &r) in point.iter().enumerate() {
            let message = tables.next_message(challenge, &point[i + 1..]);
            challenge = Some(self.next(r, message, rider.as_deref_mut()));
        }
        tables.finish(challenge.expect("a cube has variables of each kind"))
    }
}

/// The inverse of every entry of the eq table.
fn inverse_eq_table(point: &[F128]) -> Vec<F128> {
    // Entries at complementary indices multiply to one constant.
    let product: F128 = point.iter().map(|&r| r * (r + F128::ONE)).product();
    let inverse = product.inverse();
    eq_table(point).into_iter().rev().map(|entry| entry * inverse).collect()
}
