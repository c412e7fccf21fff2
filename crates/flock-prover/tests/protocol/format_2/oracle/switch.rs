//! The committed polynomial and the ring switch's weight, one word at a time.

use flock_field::{Block, ByteTable, Engine, F128, eq_table, log2_ceil, tower};
use flock_pcs::{SchemeProver, TableWeight};
use flock_ringswitch::Packing;

use super::Run;
use crate::oracle::Trace;

/// One lane after another.
fn table(packing: &Packing) -> Vec<F128> {
    vec![F128::ZERO; packing.shape().lanes() << packing.shape().log_len()]
}

fn index(packing: &Packing, part: usize, instance: usize, word: usize) -> Option<usize> {
    let (lane, index) = packing.address(part, instance, word)?;
    Some((lane << packing.shape().log_len()) + index)
}

pub(super) fn polynomial(packing: &Packing, traces: &[Vec<Trace>]) -> Vec<F128> {
    let mut polynomial = table(packing);
    for (part, traces) in traces.iter().enumerate() {
        for (instance, trace) in traces.iter().enumerate() {
            for (word, bits) in trace.z.chunks(128).enumerate() {
                let bits = bits.iter().rfold(0, |high, &bit| high << 1 | u128::from(bit));
                let at = index(packing, part, instance, word).expect("room for every cell");
                polynomial[at] = tower::element(bits.to_le_bytes());
            }
        }
    }
    polynomial
}

/// `Σ_(j<128) φ^j·a^(2^j)`.
fn frobenius_sum(phi: F128, mut a: F128) -> F128 {
    let (mut sum, mut power) = (F128::ZERO, F128::ONE);
    for _ in 0..128 {
        (sum, a, power) = (sum + power * a, a * a, power * phi);
    }
    sum
}

impl Run<'_> {
    pub(super) fn commit<S: SchemeProver>(
        &mut self,
        scheme: &S,
        packing: &Packing,
        polynomial: &[F128],
    ) -> S::Committed {
        let (engine, shape) = (Engine::default(), packing.shape());
        let fill = &mut |lanes: &mut [&mut [Block]]| {
            let entries = polynomial.chunks(1 << shape.log_len());
            lanes.iter_mut().zip(entries).for_each(|(to, lane)| engine.backend().pack(lane, to));
        };
        scheme.commit(&engine, shape, fill, &mut self.transcript)
    }

    /// The weight of every word, given each part's instance point and word point.
    pub(super) fn switch(&mut self, packing: &Packing, points: &[[Vec<F128>; 2]]) -> Vec<F128> {
        let mix = log2_ceil(points.len());
        let drawn = self.draw(127 + mix, 1 + mix);
        // Φ is additive, so its values on a basis give all others.
        let images =
            Vec::from_iter((0..128).map(|bit| frobenius_sum(drawn[0], F128::new(1 << bit))));
        let (map, mut weight) = (ByteTable::new(&images), table(packing));
        for (part, (point, scale)) in points.iter().zip(eq_table(&drawn[1..])).enumerate() {
            let [on_instances, on_words] = point.each_ref().map(|point| eq_table(point));
            for (instance, &on_instance) in on_instances.iter().enumerate() {
                for (word, &on_word) in on_words.iter().enumerate() {
                    if let Some(at) = index(packing, part, instance, word) {
                        weight[at] =
                            map.apply(&(scale * on_instance * on_word).bits().to_le_bytes());
                    }
                }
            }
        }
        weight
    }

    /// Opens the true inner product, which is the best that a cheat can do.
    pub(super) fn open<S: SchemeProver>(
        &mut self,
        scheme: &S,
        committed: S::Committed,
        packing: &Packing,
        [weight, polynomial]: [&[F128]; 2],
    ) {
        let engine = Engine::default();
        let weight = &mut TableWeight::new(&engine, packing.shape(), weight, polynomial);
        scheme.open(&engine, committed, weight, &mut self.transcript);
    }
}
