//! One part's port rounds, zerocheck and lincheck.

use flock_field::{F128, dot, eq_table};
use flock_sumcheck::product::next_claim;

use super::glue::Sum;
use super::{Fit, Run, next_weighted};
use crate::oracle::sumchecks::{Pair, coefficients};
use crate::oracle::tables::{by_bit, fold_cells, log_ports};
use crate::oracle::{Trace, transpose};

/// The zerocheck's `a`, `b` and `z`. The lowest variable of the outer index is the next to be bound,
/// and whatever is missing is zero.
struct Rows(Vec<Vec<[F128; 3]>>);

impl Rows {
    fn new(traces: &[Trace]) -> Self {
        let cell = |t: &Trace, c: usize| [t.a[c], t.b[c], t.z[c]].map(|bit| F128::new(bit.into()));
        Self(traces.iter().map(|t| (0..t.a.len()).map(|c| cell(t, c)).collect()).collect())
    }

    /// For each entry of two neighbours, its three lines.
    fn lines(pair: &[Vec<[F128; 3]>]) -> impl Iterator<Item = [[F128; 2]; 3]> {
        let at = |half: usize, c: usize| {
            pair.get(half).and_then(|row| row.get(c)).copied().unwrap_or_default()
        };
        (0..pair.iter().map(Vec::len).max().unwrap()).map(move |c| {
            let (low, high) = (at(0, c), at(1, c));
            [0, 1, 2].map(|side| [low[side], high[side]])
        })
    }

    fn message(&self, later: &[F128], on_entries: &[F128]) -> [F128; 2] {
        let mut message = [F128::ZERO; 2];
        for (pair, on_pair) in self.0.chunks(2).zip(eq_table(later)) {
            for ([a, b, z], &on_entry) in Self::lines(pair).zip(on_entries) {
                let ([_, c1, c2], weight) = (coefficients(&a, &b), on_pair * on_entry);
                message = [message[0] + weight * (c1 + z[0] + z[1]), message[1] + weight * c2];
            }
        }
        message
    }

    fn bind(&mut self, x: F128) {
        let at_x = |lines: [[F128; 2]; 3]| lines.map(|[low, high]| low + x * (low + high));
        self.0 = self.0.chunks(2).map(|pair| Self::lines(pair).map(at_x).collect()).collect();
    }
}

impl Sum {
    fn bind(&mut self, message: [F128; 2], x: F128) {
        self.claim = next_claim(self.claim, message, x);
        self.pair.bind(x);
    }
}

impl Run<'_> {
    /// Returns the instance point and the word point of the claim that is left.
    pub(super) fn part(&mut self, part: usize, mut glue: Option<Sum>) -> [Vec<F128>; 2] {
        let (relation, traces) = (&self.oracle.system.parts()[part], &self.oracle.traces[part]);
        let (k, w) = (relation.cube().log_instances(), relation.cube().word_variables());
        let port = glue
            .as_mut()
            .map(|sum| self.products(("port round", part), sum, log_ports(relation.circuit())));
        let (claim, [mut a, b, z], mut instance) = self.zerocheck(part, [k, w], glue.as_mut());
        let on_rows = eq_table(&instance.split_off(k));

        if self.fits(Fit::A(part)) {
            a = (claim + z) * b.inverse();
        }
        let [a, b] = self.send(("a and b", part), &[a, b]);
        let [ports] = glue.map_or([F128::ZERO], |Sum { pair, claim }| {
            let fitted = self.fits(Fit::Ports(part)).then(|| claim * pair.u[0].inverse());
            self.send(("ports", part), &[fitted.unwrap_or(pair.v[0])])
        });

        let (mix, on_ports) =
            (self.draw(1, 3), port.map(|point| eq_table(&point)).unwrap_or_default());
        let (on_one, mut on_cells) = transpose(
            relation.circuit(),
            |cell| [on_rows[cell], mix[0] * on_rows[cell]],
            |port| on_ports.get(port).map_or(F128::ZERO, |&weight| mix[2] * weight),
        );
        on_cells.iter_mut().zip(&on_rows).for_each(|(weight, &on_row)| *weight += mix[1] * on_row);
        let live = eq_table(&instance).into_iter().take(relation.count()).sum();
        let u = by_bit(w, |cell| on_cells.get(cell).copied().unwrap_or_default());
        let mut sum = Sum {
            pair: Pair { u, v: fold_cells(traces, w, &instance) },
            claim: a + dot(&mix, &[b, claim + a * b, ports]) + on_one * live,
        };
        let word = self.products(("lincheck round", part), &mut sum, w);
        let Sum { pair: Pair { u: weights, v: mut values }, claim } = sum;
        if self.fits(Fit::Values(part)) {
            let change = (claim + dot(&weights, &values)) * weights[0].inverse();
            values[0] += change;
        }
        self.send::<128>(("values", part), &values);
        [instance, word]
    }

    fn products(&mut self, name: (&str, usize), sum: &mut Sum, rounds: usize) -> Vec<F128> {
        let round = |_| {
            let (message, x) = (self.send(name, &sum.pair.message()), self.draw(2, 1)[0]);
            sum.bind(message, x);
            x
        };
        (0..rounds).map(round).collect()
    }

    /// Returns the verifier's claim, the true `a`, `b` and `z`, and the challenges.
    fn zerocheck(
        &mut self,
        part: usize,
        [k, w]: [usize; 2],
        mut rider: Option<&mut Sum>,
    ) -> (F128, [F128; 3], Vec<F128>) {
        let mut point = self.draw(k + w, k + w);
        let pins = (0..7).map(|i| F128::GAMMA.pow(1 << i)).map(|u| u * (F128::ONE + u).inverse());
        point.splice(k..k, pins);
        let (mut rows, mut claim) = (Rows::new(&self.oracle.traces[part]), F128::ZERO);
        let on_cells = eq_table(&point[k..]);
        for round in 0..point.len() {
            let message = if round < k {
                self.send(("instance round", part), &rows.message(&point[round + 1..k], &on_cells))
            } else {
                if round == k {
                    (rows.0, rider) = (rows.0[0].iter().map(|&cell| vec![cell]).collect(), None);
                }
                self.send(("cell round", part), &rows.message(&point[round + 1..], &[F128::ONE]))
            };
            let riding = rider
                .as_deref_mut()
                .map(|sum| (self.send(("glue round", part), &sum.pair.message()), sum));
            let x = self.draw(if riding.is_some() { 4 } else { 2 }, 1)[0];
            riding.into_iter().for_each(|(message, sum)| sum.bind(message, x));
            rows.bind(x);
            (claim, point[round]) = (next_weighted(claim, point[round], message, x), x);
        }
        (claim, rows.0.concat().pop().unwrap_or_default(), point)
    }
}
