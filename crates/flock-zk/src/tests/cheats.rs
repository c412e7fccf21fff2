//! Provers that attack the hidden equations.
//!
//! They face a verifier whose draws are fixed, so a changed word changes nothing else, and the rest
//! of the proof stays consistent. Each breaks one equation, and would pass if that were dropped.

use flock_field::{Engine, F128};
use flock_pcs::Parameters;
use flock_r1cs::{Builder, Instances, Port, Rule, System, Tuple};
use flock_transcript::{Challenger, Rejection};

use super::watcher::{self, prove, random, watch};
use super::{AND, system, system_of, witness};
use crate::Hiding;

const OPENING: Result<(), Rejection> = Err(Rejection::Check("opening"));

fn honest(hiding: &Hiding) -> Vec<F128> {
    prove(hiding, &Engine::default(), &witness(1), &random(hiding))
}

/// The number of words in the proof before the first draw with this name. The root takes two.
fn before(hiding: &Hiding, words: &[F128], name: &str) -> usize {
    2 + watch(hiding, words).1.draws(name)[0].seen
}

fn changed(words: &[F128], changes: &[(usize, F128)]) -> Vec<F128> {
    let mut words = words.to_vec();
    changes.iter().for_each(|&(at, change)| words[at] += change);
    words
}

/// That covers each message under a pad, each product, σ, the shifted values, `s`, each `h`, each
/// shown factor, the mask fold, and the folded tail.
#[test]
fn every_word_before_the_queries_is_checked() {
    let system = system();
    let hiding = Hiding::new(Parameters::builder().bits(20).build().unwrap(), &system);
    let words = honest(&hiding);
    assert_eq!(watcher::verdict(&hiding, &words), Ok(()));
    let (folded, queries) =
        (before(&hiding, &words, "mask fold"), before(&hiding, &words, "Ligerito queries"));
    for at in 2..queries {
        let verdict = watcher::verdict(&hiding, &changed(&words, &[(at, F128::ONE)]));
        assert!(if at < folded { verdict == OPENING } else { verdict.is_err() }, "word {at}");
    }
}

#[test]
fn the_tails_share_is_checked() {
    let system = system();
    let hiding = Hiding::new(Parameters::default(), &system);
    let words = honest(&hiding);
    // The share is two words before the end of the first tail round's message.
    let (_, watcher) = watch(&hiding, &words);
    let share = watcher.view[watcher.draws("Ligerito tail round")[0].seen - 3];
    let at = words.iter().position(|&word| word == share).unwrap();
    assert_eq!(
        watcher::verdict(&hiding, &changed(&words, &[(at, F128::ONE)])),
        Err(Rejection::Check("tail"))
    );
}

/// The proof is of a true statement with the same shape, so only the equation that has the
/// difference fails.
#[test]
fn a_false_rule_tuple_or_gate_breaks_its_equation() {
    let inputs = witness(1);
    let with = |pinned: u8, sent: u8| {
        let mut system = system();
        system
            .rule(Rule::new(8, 1).term(Port::Input(0), Instances::run(0)).equals([pinned]))
            .unwrap();
        system.tuple(Tuple::send(1).field(sent)).unwrap();
        system.tuple(Tuple::receive(1).field(7u8)).unwrap();
        system
    };
    let verdict = |proved: &System, claimed: &System| {
        let [proved, claimed] =
            [proved, claimed].map(|system| Hiding::new(Parameters::default(), system));
        watcher::verdict(&claimed, &honest(&proved))
    };
    let truth = with(inputs[0][0], 7);
    assert_eq!(verdict(&truth, &truth), Ok(()));
    assert_eq!(verdict(&truth, &with(!inputs[0][0], 7)), OPENING);
    assert_eq!(verdict(&truth, &with(inputs[0][0], 8)), OPENING);

    let mut builder = Builder::new(16);
    let outputs: Vec<_> =
        (0..8).map(|i| builder.and(builder.input(i), builder.input(15 - i))).collect();
    builder.output(outputs);
    assert_eq!(verdict(&system(), &system_of([&AND, &builder.build().unwrap()])), OPENING);
}

/// Errors in two places cancel only for a prover that knows the draws which come after them.
#[test]
fn errors_cancel_only_if_the_draws_are_foreseen() {
    let system = system();
    let hiding = Hiding::new(Parameters::builder().bits(20).build().unwrap(), &system);
    let words = honest(&hiding);
    let (_, watcher) = watch(&hiding, &words);
    let batching = watcher.draws("equation batching")[0].elements[0];
    let last_h = before(&hiding, &words, "blinding") - 1;
    let s = last_h - hiding.reduction.tally().products;
    let verdict = |changes: &[_]| watcher::verdict(&hiding, &changed(&words, changes));
    assert_eq!(verdict(&[(last_h, F128::ONE), (last_h - 1, F128::ONE)]), OPENING);
    assert_eq!(verdict(&[(last_h, F128::ONE), (s, F128::ONE)]), OPENING);
    assert_eq!(verdict(&[(last_h, F128::ONE), (s, batching)]), Ok(()));

    // Under Fiat-Shamir no word is free of the next draw, so none can be foreseen.
    let proof = super::prove(&hiding, flock_field::Backend::detect(), &witness(1)).unwrap();
    let next_draw = |proof: &[u8]| {
        let mut reader = hiding.reader(b"context", proof);
        let _ = hiding.verify(&mut reader);
        (reader.draws().len(), reader.challenge("after"))
    };
    let honest = next_draw(&proof);
    for at in (0..before(&hiding, &words, "Ligerito queries")).filter(|at| at % 8 == 0 || *at >= s)
    {
        let mut proof = proof.clone();
        proof[16 * at] ^= 1;
        assert_ne!(next_draw(&proof), honest, "word {at}");
    }
}
