//! A proof's own bytes, with no checksum around them: cut, lengthened, changed or random.

use fastrand::Rng;
use flock_pcs::Parameters;
use flock_prover::Prover;
use flock_r1cs::{Instances, Port, Relation, Rule};
use flock_transcript::Rejection;
use flock_verifier::protocol::verify;

use crate::random::bytes;

#[test]
fn every_cut_changed_or_random_proof_is_rejected() {
    let (circuit, mut rng) = (crate::products(), Rng::with_seed(6));
    let inputs = bytes(&mut rng, 16 * 3);
    let rule = Rule::new(128, 3).term(Port::Input(0), Instances::run(0)).equals_each(&inputs[..]);
    let relation = Relation::new(&circuit, 3, vec![rule]).unwrap();
    // Few queries keep the proof short enough to try all of it.
    each_scheme!(Parameters::builder().bits(20).build().unwrap(), scheme => {
        let proof = Prover::new().prove_relation(&scheme, &relation, b"", &inputs).unwrap();
        let verdict = |proof: &[u8]| verify(&scheme, &relation, b"", proof);
        assert_eq!(verdict(&proof), Ok(()));
        assert_eq!(verdict(&[&proof[..], &[0]].concat()), Err(Rejection::Trailing));
        // No message is shorter than a nonce, so this meets each of them.
        for at in (0..proof.len()).step_by(8).map(|word| word + word / 8 % 8) {
            assert_eq!(verdict(&proof[..at]), Err(Rejection::Truncated), "{at} bytes");
            let mut changed = proof.clone();
            changed[at] ^= 1 << rng.u8(..8);
            assert!(verdict(&changed).is_err(), "byte {at}");
        }
        for kept in (0..proof.len()).step_by(499) {
            let random = [&proof[..kept], &bytes(&mut rng, proof.len())].concat();
            assert!(matches!(verdict(&random), Err(Rejection::Check(_))), "random from {kept}");
        }
    });
}
