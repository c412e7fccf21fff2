//! A proof's own bytes, with no checksum around them: cut, lengthened, changed or random.

use fastrand::Rng;
use flock_pcs::Parameters;
use flock_prover::Prover;
use flock_r1cs::{Instances, Port, Relation, Rule};
use flock_transcript::Rejection;
use flock_verifier::protocol::verify;

use crate::random::bytes;

/// Cuts and changes a valid `proof` once in every `step` bytes, which must meet each of its messages.
pub(crate) fn assert_all_bound(
    proof: &[u8],
    step: usize,
    verdict: impl Fn(&[u8]) -> Result<(), Rejection>,
) {
    let mut rng = Rng::with_seed(6);
    assert_eq!(verdict(proof), Ok(()));
    assert_eq!(verdict(&[proof, &[0]].concat()), Err(Rejection::Trailing));
    for at in (0..proof.len()).step_by(step).map(|word| word + word / step % step) {
        assert_eq!(verdict(&proof[..at]), Err(Rejection::Truncated), "{at} bytes");
        let mut changed = proof.to_vec();
        changed[at] ^= 1 << rng.u8(..8);
        assert!(verdict(&changed).is_err(), "byte {at}");
    }
    for kept in (0..proof.len()).step_by(499) {
        let random = [&proof[..kept], &bytes(&mut rng, proof.len())].concat();
        assert!(matches!(verdict(&random), Err(Rejection::Check(_))), "random from {kept}");
    }
}

#[test]
fn every_cut_changed_or_random_proof_is_rejected() {
    let (circuit, mut rng) = (crate::products(), Rng::with_seed(6));
    let inputs = bytes(&mut rng, 16 * 3);
    let rule = Rule::new(128, 3).term(Port::Input(0), Instances::run(0)).equals_each(&inputs[..]);
    let relation = Relation::new(&circuit, 3, vec![rule]).unwrap();
    // Few queries keep the proof short enough to try all of it.
    each_scheme!(Parameters::builder().bits(20).build().unwrap(), scheme => {
        let proof = Prover::new().prove_relation(&scheme, &relation, b"", &inputs).unwrap();
        assert_all_bound(&proof, 8, |proof| verify(&scheme, &relation, b"", proof));
    });
}
