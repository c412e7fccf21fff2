//! Provers that send one false message, and what is sent at all.

use std::cell::RefCell;

use fastrand::Rng;
use flock_field::F128;
use flock_r1cs::{Instances, Port, Relation, Rule};
use flock_transcript::{Challenger, Rejection, Writer};
use flock_verifier::protocol::{trace, verify};

use crate::assert_rejected;
use crate::oracle::{Oracle, Trace};
use crate::random::{bytes, random_circuit};

#[test]
fn each_false_message_meets_its_check() {
    type Change = fn(&mut [F128], Writer);
    let first: Change = |message, _| message[0] += F128::ONE;
    let last: Change = |message, _| message[message.len() - 1] += F128::ONE;
    let same_product: Change =
        |ab, _| (ab[0], ab[1]) = (ab[0] * F128::GAMMA, ab[1] * F128::GAMMA.inverse());
    // The halves of a word weigh 1 and γ in the c claim.
    let same_c_claim: Change = |z, _| (z[0], z[64]) = (z[0] + F128::GAMMA, z[64] + F128::ONE);
    // Keeps both a·b and a + mix·b, for the mix that the true values would have drawn.
    let same_batch: Change = |ab, mut transcript| {
        transcript.send(ab);
        let mix = transcript.point("", 2)[0];
        (ab[0], ab[1]) = (mix * ab[1], ab[0] * mix.inverse());
    };

    let mut rng = Rng::with_seed(4);
    let circuit = random_circuit(&mut rng, 64, 600, 64);
    let inputs = bytes(&mut rng, 8 * 21);
    let bare = Relation::new(&circuit, 21, Vec::new()).unwrap();
    let rule = Rule::new(64, 21).term(Port::Input(0), Instances::run(0)).equals_each(&inputs[..]);
    let glued = Relation::new(&circuit, 21, vec![rule]).unwrap();
    for (relation, message, change, check) in [
        (&glued, "port round", first, "glue"),
        (&glued, "instance round", last, "glue"),
        (&glued, "ports", first, "glue"),
        (&glued, "skip", first, "zerocheck"),
        (&glued, "skip", last, "zerocheck"),
        (&glued, "zerocheck round", first, "zerocheck"),
        (&glued, "a and b", last, "zerocheck"),
        (&glued, "a and b", same_product, "lincheck"),
        (&bare, "a and b", same_batch, "lincheck"),
        (&glued, "lincheck round", last, "lincheck"),
        (&glued, "values", first, "lincheck"),
        (&glued, "z values", last, "c claim"),
        (&glued, "z values", same_c_claim, "opening"),
    ] {
        let lie = |name: &str, values: &mut [F128], transcript| {
            if name == message {
                change(values, transcript);
            }
        };
        assert_rejected(&Oracle { lie: &lie, ..Oracle::new(relation, &inputs) }, check);
    }
}

#[test]
fn the_skip_rounds_result_is_derived_and_not_read() {
    let (circuit, input) = (crate::products(), [0xff; 16]);
    let relation = Relation::new(&circuit, 1, Vec::new()).unwrap();
    let false_trace = Trace::new(&circuit, &input, true, Some(5));
    let true_trace = Trace::new(&circuit, &input, true, None);

    // The cheat sends the true sums of a·b on S, with which the rest of the zerocheck holds. It
    // would win if it could then state z's value itself.
    each_scheme!(scheme => {
        let products = RefCell::new(Vec::new());
        let keep = |name: &str, message: &mut [F128], _| {
            if name == "skip" {
                products.replace(message.to_vec());
            }
        };
        let send = |name: &str, message: &mut [F128], _| {
            if name == "skip" {
                message.copy_from_slice(&products.borrow());
            }
        };
        let verdict = |trace: &Trace, lie| {
            let (traces, committed) = (vec![trace.clone()], Some(vec![false_trace.clone()]));
            let cheat = Oracle { traces, committed, lie, ..Oracle::new(&relation, &input) };
            verify(&scheme, &relation, b"", &cheat.prove(&scheme, b""))
        };
        assert_eq!(verdict(&true_trace, &keep), Err(Rejection::Check("opening")));
        assert_eq!(verdict(&false_trace, &send), Err(Rejection::Check("c claim")));
    });
}

#[test]
fn nothing_that_the_verifier_can_derive_is_sent() {
    let (circuit, inputs) = (crate::products(), [0; 16 * 3]);
    let rule = Rule::new(128, 3).term(Port::Input(0), Instances::run(0));
    let relation = Relation::new(&circuit, 3, vec![rule]).unwrap();
    let (ports, instances, words) =
        (8, relation.cube().log_instances(), relation.cube().log_words());
    // A quadratic takes two elements, since the running claim gives the third. No claim is sent
    // but the last values: the ports, a and b, and the two vectors for the ring switch.
    let glue = 2 * (ports + instances) + 1;
    let zerocheck = 128 + 2 * (1 + words + instances) + 2;
    let lincheck = 2 * words + 2 * 128;
    each_scheme!(scheme => {
        let proof = Oracle::new(&relation, &inputs).prove(&scheme, b"");
        let expected = [
            ("commitment", 32),
            ("glue and zerocheck", 16 * (glue + zerocheck)),
            ("lincheck", 16 * lincheck),
        ];
        let seen = trace(&scheme, &relation, b"", &proof);
        assert_eq!((seen.verdict, &seen.parts[..3]), (Ok(()), &expected[..]));
    });
}
