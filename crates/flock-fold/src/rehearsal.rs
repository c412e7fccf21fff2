//! Runs one verifier as a node's program would, at a hundredth of a node's cost. It lets each cheating
//! prover's test also show that its proof breaks a row.

use std::cell::RefCell;

use flock_bus::Prints;
use flock_field::{Engine, F128};
use flock_pcs::Parameters;
use flock_r1cs::System;
use flock_r1cs::reduction::{Contents, GateWeights, Listed, Reduction};
use flock_transcript::{Machine, Rejection, Value};

use crate::hints::{Ask, Hints, Slot, chain};
use crate::protocol::LeafProtocol;
use crate::recorder::{PUBLIC_ROWS, Program, Recorder};
use crate::rows::Sizes;
use crate::tree::to_words;

/// A verifier that runs on any machine.
pub trait Verifier {
    /// Takes its steps.
    fn verify<M: Machine<Hidden = <M as Machine>::Value>>(
        &self,
        contents: &mut impl Contents<M::Value>,
        machine: &mut M,
    ) -> Result<(), Rejection>;
}

/// Whether `proof` satisfies the program that is recorded from `verifier`, in a transcript with this
/// `domain`. What a node defers takes its true value, from the `reduction`.
///
/// # Panics
/// If the verifier asks for contents, and there is no reduction.
pub fn rehearse(
    verifier: &impl Verifier,
    reduction: Option<&Reduction>,
    domain: &[u8],
    proof: &[u8],
) -> bool {
    let words = to_words(&proof[..proof.len() / 16 * 16]).expect("whole words");
    let hints = RefCell::new(Reading(words.iter(), Vec::new()));
    let mut truth = Truth(reduction.map(Reduction::listed), Vec::new());
    let mut slot = Slot { hints: &hints, chain: chain(domain), enable: F128::ONE };
    if verifier.verify(&mut truth, &mut slot).is_err() {
        return false;
    }
    let record = |sizes: Sizes| {
        let recorder = Recorder::new(sizes, Program::default());
        let hints = &RefCell::new(&recorder);
        let slot = &mut Slot { hints, chain: chain(domain), enable: Value::one() };
        verifier.verify(&mut Known(truth.1.iter()), slot).expect("the same steps as on numbers");
        recorder.finish([0; 2])
    };
    let sizes = record(Sizes::LARGEST).1;
    let program = record(sizes).0;
    let wires = program.evaluate(&Engine::default(), sizes, &hints.borrow().1).0;
    let side = |side: usize| program.matrix.sides[side].iter().map(|&wire| wires[wire as usize]);
    side(0).zip(side(1)).zip(side(2)).skip(PUBLIC_ROWS).all(|((a, b), c)| a * b == c)
}

/// The same for a plain proof of `system` under Ligerito.
pub fn rehearse_system(
    parameters: Parameters,
    system: &System,
    context: &[u8],
    proof: &[u8],
) -> bool {
    struct Whole<'a>(&'a LeafProtocol<'a>, [F128; 2]);

    impl Verifier for Whole<'_> {
        fn verify<M: Machine>(
            &self,
            contents: &mut impl Contents<M::Value>,
            machine: &mut M,
        ) -> Result<(), Rejection> {
            machine.absorb_words(&self.1.map(Into::into));
            self.0.verify(contents, machine)
        }
    }

    let protocol = LeafProtocol::new(parameters, false, system);
    let whole = Whole(&protocol, system.contents_digest(context));
    rehearse(&whole, Some(protocol.reduction()), &protocol.domain(), proof)
}

/// Answers with a proof's words and then with zeros, and keeps the answers. It leaves checks to the rows.
struct Reading<'a>(std::slice::Iter<'a, F128>, Vec<F128>);

impl Hints for Reading<'_> {
    type Value = F128;

    fn hint(&mut self, ask: Ask<F128>) -> Vec<F128> {
        let words =
            Vec::from_iter((0..ask.len()).map(|_| self.0.next().copied().unwrap_or_default()));
        self.1.extend(&words);
        words
    }

    fn require(&mut self, _: F128, _: F128, _: &'static str) {}
}

/// True contents, and the values that they gave.
struct Truth<'a>(Option<Listed<'a>>, Vec<F128>);

impl<'a> Truth<'a> {
    fn keep<const N: usize>(
        &mut self,
        ask: impl FnOnce(&mut Listed<'a>) -> [F128; N],
    ) -> [F128; N] {
        let values = ask(self.0.as_mut().expect("a reduction for the contents"));
        self.1.extend(values);
        values
    }
}

impl Contents<F128> for Truth<'_> {
    fn public_products(&mut self, prints: &Prints<F128>) -> [F128; 2] {
        self.keep(|own| own.public_products(prints))
    }

    fn public_sum(&mut self, point: &[F128]) -> F128 {
        self.keep(|own| [own.public_sum(point)])[0]
    }

    fn rule_weight(&mut self, point: &[F128], part: usize, port: &[F128], at: &[F128]) -> F128 {
        self.keep(|own| [own.rule_weight(point, part, port, at)])[0]
    }

    fn gates(
        &mut self,
        part: usize,
        rows: &GateWeights<F128>,
        word: &[F128],
        values: &[F128],
        on_one: F128,
    ) -> F128 {
        self.keep(|own| [own.gates(part, rows, word, values, on_one)])[0]
    }
}

/// Those values again, as constants.
struct Known<'a>(std::slice::Iter<'a, F128>);

impl Known<'_> {
    fn next<V: Value>(&mut self) -> V {
        (*self.0.next().expect("the same steps as on numbers")).into()
    }
}

impl<V: Value> Contents<V> for Known<'_> {
    fn public_products(&mut self, _: &Prints<V>) -> [V; 2] {
        [self.next(), self.next()]
    }

    fn public_sum(&mut self, _: &[V]) -> V {
        self.next()
    }

    fn rule_weight(&mut self, _: &[V], _: usize, _: &[V], _: &[V]) -> V {
        self.next()
    }

    fn gates(&mut self, _: usize, _: &GateWeights<V>, _: &[V], _: &[V], _: V) -> V {
        self.next()
    }
}
