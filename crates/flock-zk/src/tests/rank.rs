//! The joint rank test: all that the real prover shows, taken together, says nothing of the witness.
//!
//! Fix the verifier's draws. The *view* is the proof up to the end of its first columns, without the
//! digests, and with enough unopened columns to make as many as a tail has coefficients. It leaves
//! out the mask fold's `q`, which the last check fixes. All later messages follow from the view.
//!
//! With the slice masks fixed, the view is affine in the other masks. Two witnesses have views with
//! one distribution if a change of masks turns one's view into the other's. So the test probes each
//! mask, and solves for that change.

use std::collections::BTreeSet;
use std::ops::Range;

use flock_field::{Backend, BitMatrix, Engine, F128, tower};
use flock_pcs::Parameters;
use flock_pcs::strata::Strata;

use super::watcher::{masks, prove, random, watch};
use super::{system, witness};
use crate::Hiding;

/// The view, and for each part its ζ and where its 128 values are.
type View = (Vec<F128>, Vec<(F128, Range<usize>)>);

fn view(hiding: &Hiding, engine: &Engine, inputs: &[Vec<u8>; 2], random: &[F128]) -> View {
    let words = prove(hiding, engine, inputs, random);
    let (verdict, watcher) = watch(hiding, &words);
    assert_eq!(verdict, Ok(()));

    let (mut view, depth) = (watcher.view.clone(), hiding.plan.shape().log_len() + 2);
    // The first tail round's message follows the tail's share, which follows the columns.
    view.truncate(watcher.draws("Ligerito tail round")[0].seen - 3);
    view.remove(watcher.draws("mask fold")[0].seen - 1);
    let opened = Strata::new(hiding.plan.queries(), depth)
        .positions(&watcher.draws("Ligerito queries")[0].elements);
    let opened = BTreeSet::from_iter(opened);
    assert_eq!(
        BTreeSet::from_iter(opened.iter().map(|at| at / hiding.lane_len())).len(),
        4,
        "every coset"
    );
    let witnesses = hiding.reduction.witnesses(engine, &[&inputs[0], &inputs[1]]).unwrap();
    let codeword = hiding.commit(engine, &masks(hiding, engine, random), &mut |lanes| {
        drop(witnesses.fill(hiding.packing.chunks(lanes)))
    });
    for at in
        (0..1 << depth).filter(|at| !opened.contains(at)).take(hiding.plan.tail() - opened.len())
    {
        view.extend(codeword.lanes().map(|lane| lane[at / 64].get(at % 64)));
    }
    (
        view,
        watcher
            .draws("slice shift")
            .iter()
            .map(|draw| (draw.elements[0], draw.seen..draw.seen + 128))
            .collect(),
    )
}

fn difference(x: &[F128], y: &[F128]) -> Vec<F128> {
    x.iter().zip(y).map(|(&x, &y)| x + y).collect()
}

/// Independent vectors, each with a pivot that is 1 in it and 0 in all later ones.
#[derive(Default)]
struct Span(Vec<(usize, Vec<F128>)>);

impl Span {
    /// What is left of `vector` outside the span.
    fn reduce(&self, mut vector: Vec<F128>) -> Vec<F128> {
        for (pivot, basis) in &self.0 {
            let factor = vector[*pivot];
            if factor != F128::ZERO {
                Backend::detect().add_scaled(&mut vector[*pivot..], &basis[*pivot..], factor);
            }
        }
        vector
    }

    /// Adds a `vector` that is outside the span, and returns its pivot.
    fn add(&mut self, vector: Vec<F128>) -> usize {
        let mut vector = self.reduce(vector);
        let pivot = vector.iter().position(|&entry| entry != F128::ZERO).unwrap();
        let inverse = vector[pivot].inverse();
        Backend::detect().scale(&mut vector, inverse);
        self.0.push((pivot, vector));
        pivot
    }
}

#[test]
fn the_masks_hide_the_witness_jointly_and_each_is_needed() {
    // Few queries keep the tails short, and so the lanes. With no later level, the folded lane is sent.
    let parameters = Parameters::builder().bits(12).log_inv_rate(2).later_folds(6).build().unwrap();
    let (system, engine) = (system(), Engine::default());
    let hiding = Hiding::new(parameters, &system);
    let (len, random) = (hiding.lane_len(), random(&hiding));
    let (inputs, others) = (witness(1), witness(2));
    let (base, slices) = view(&hiding, &engine, &inputs, &random);

    // The slice masks give the other witness the same 128 values, and each of their bits has a share.
    let (unshifted, _) = view(&hiding, &engine, &others, &random);
    let mut shifted = random.clone();
    for (part, (shift, values)) in slices.iter().enumerate() {
        let errors = difference(&base[values.clone()], &unshifted[values.clone()]);
        let changes =
            BitMatrix::new(std::array::from_fn(|v| errors[v] * shift.inverse())).transpose();
        for (mask, change) in shifted[hiding.slices(part)..].iter_mut().zip(changes.columns()) {
            assert_ne!(*change, F128::ZERO, "a slice mask that is needed");
            *mask += tower::element(change.bits().to_le_bytes());
        }
    }
    let gap = difference(&base, &view(&hiding, &engine, &others, &shifted).0);
    assert!(slices.iter().all(|(_, values)| gap[values.clone()] == [F128::ZERO; 128]));

    // Each other mask moves the view in a direction of its own, so a prover that left any one out
    // would fail here. Past the view, each kind of mask has a coordinate that counts its use.
    let tails =
        (2 * len..random.len()).step_by(hiding.plan.tail()).map(|at| at..at + hiding.plan.tail());
    let kinds: Vec<_> =
        std::iter::once(len..2 * len).chain(tails).chain([0..1, 1..hiding.entries()]).collect();
    let tagged = |view: Vec<F128>| [view, vec![F128::ZERO; kinds.len()]].concat();
    let mut span = Span::default();
    for (kind, mask) in kinds
        .iter()
        .enumerate()
        .flat_map(|(kind, masks)| masks.clone().map(move |mask| (kind, mask)))
    {
        let mut probed = random.clone();
        probed[mask] += F128::GAMMA;
        let mut direction = tagged(difference(&base, &view(&hiding, &engine, &inputs, &probed).0));
        direction[base.len() + kind] = random[mask];
        assert!(span.add(direction) < base.len(), "mask {mask} hides something of its own");
    }
    let rest = span.reduce(tagged(gap));
    let (in_view, uses) = rest.split_at(base.len());
    assert!(in_view.iter().all(|&entry| entry == F128::ZERO), "a change of masks closes the gap");
    assert!(uses.iter().all(|&entry| entry != F128::ZERO), "and it takes masks of every kind");
}
