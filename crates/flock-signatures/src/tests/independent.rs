//! Signatures that other projects' code made.

use fips205::traits::{KeyGen, SerDes, Signer};
use flock_prover::{Config, Prover};
use flock_signer::Signed;

use super::{MESSAGE, compute};

macro_rules! fips205 {
    ($($set:ident),*) => {[$({
        let seed = |byte| std::array::from_fn(|i| byte + i as u8);
        let (public, secret) = fips205::$set::KG::keygen_from_seed::<{ fips205::$set::N }>(&seed(1), &seed(2), &seed(3));
        Signed {
            scheme: stringify!($set).into(),
            key: public.into_bytes().into(),
            message: MESSAGE.into(),
            context: b"context".into(),
            signature: secret.try_sign(MESSAGE, b"context", false).unwrap().into(),
        }
    }),*]};
}

#[test]
fn signatures_of_independent_signers_share_a_proof() {
    let listed = include_str!("../../examples/signatures.jsonl").lines().map(|line| {
        let row: serde_json::Value = serde_json::from_str(line).unwrap();
        let [key, message, context, signature] = ["public_key", "message", "context", "signature"]
            .map(|name| hex::decode(row[name].as_str().unwrap_or("")).unwrap());
        Signed { scheme: row["scheme"].as_str().unwrap().into(), key, message, context, signature }
    });
    let fresh = fips205!(slh_dsa_shake_128f, slh_dsa_sha2_192f);
    let (statement, witness) = compute(&Vec::from_iter(listed.chain(fresh)));
    let proof = Prover::new().prove(Config::default(), &statement, witness).unwrap();
    flock_verifier::verify(&statement, &proof[..]).unwrap();
}
