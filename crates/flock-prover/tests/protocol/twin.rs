//! The prover against its plain twin.

use fastrand::Rng;
use flock_field::Backend;
use flock_prover::Prover;
use flock_r1cs::Relation;
use flock_verifier::protocol::{ledger, trace};

use crate::oracle::Oracle;
use crate::random::{bytes, random_circuit, random_rule};

#[test]
fn every_back_end_and_thread_count_gives_the_plain_provers_bytes() {
    let mut rng = Rng::with_seed(1);
    let pools =
        [1, 3].map(|threads| rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap());
    // Inputs, steps, outputs, instances and rules.
    for (inputs, steps, outputs, count, rules) in [
        (0, 0, 1, 1, 0),
        (1, 9, 1, 1, 2),
        (512, 0, 300, 21, 3),
        (77, 3000, 40, 512, 0),
        (130, 900, 129, 513, 5),
        (9, 300, 9, 9000, 20),
    ] {
        let circuit = random_circuit(&mut rng, inputs, steps, outputs);
        let inputs = bytes(&mut rng, count * circuit.input_bytes());
        let traces =
            Oracle::new(&Relation::new(&circuit, count as u64, Vec::new()).unwrap(), &inputs)
                .traces;
        let rules = (0..rules).map(|_| random_rule(&mut rng, &[(&circuit, &traces)])).collect();
        let relation = Relation::new(&circuit, count as u64, rules).unwrap();

        each_scheme!(scheme => {
            let expected = Oracle::new(&relation, &inputs).prove(&scheme, b"context");
            let seen = trace(&scheme, &relation, b"context", &expected);
            assert_eq!((seen.verdict, seen.draws), (Ok(()), ledger(&scheme, &relation).draws()));
            for backend in Backend::available() {
                // The second proof finds the first one's leavings in the prover's buffers.
                let prover = Prover::new().with_backend(backend);
                for pool in &pools {
                    let proof = pool
                        .install(|| prover.prove_relation(&scheme, &relation, b"context", &inputs));
                    assert!(proof.unwrap() == expected, "{backend}, {count} instances");
                }
            }
        });
    }
}
