//! A statement from the helpers of the built-in ones: "I know one key, and messages of these lengths,
//! with these HMAC-SHA-256 tags." The proof is zero-knowledge, so it shows neither.
//!
//! `cargo run --release --example hmac -- KEY MESSAGE...`

use flock_circuits::{Composed, Draft, Error, Hash, Records, Stride, input, output, sha256};
use flock_prover::{Config, Prover};

/// Instances 0 and 1 absorb the two key blocks, and every message goes on from them.
fn hmac(tags: &[(u64, [u8; 32])]) -> Result<Composed<'static>, Error> {
    let (mut draft, one) = (Draft::new("hmac-sha256", sha256::circuit()), Stride::one);
    let (state, block, next) = (input(0), input(32), output(0));
    let keys = draft.append(2);
    draft.pin(keys.into(), state, &sha256::IV);
    draft.declare(Hash::Sha256.secrets(0, 64));
    draft.link_xor((one(0), block), (1, block), &[0x36 ^ 0x5c; 64]);
    for (length, tag) in tags {
        let inner = sha256::resume(&mut draft, 0, 1, *length);
        let outer = sha256::resume(&mut draft, 1, 1, 32);
        draft.declare(Hash::Sha256.secrets(inner.start, *length));
        draft.link((one(inner.end - 1), next), (outer.start, block), 32);
        draft.pin(one(outer.start), next, tag);
    }
    draft.finish()
}

/// The key as a block, with `pad` added to each byte.
fn key_block(key: &[u8], pad: u8) -> Vec<u8> {
    let key = if key.len() > 64 { &Hash::Sha256.digest(key) } else { key };
    (0..64).map(|i| key.get(i).unwrap_or(&0) ^ pad).collect()
}

fn tag(key: &[u8], message: &[u8]) -> (u64, [u8; 32]) {
    let keyed = |pad, bytes: &[u8]| Hash::Sha256.digest(&[&key_block(key, pad), bytes].concat());
    (message.len() as u64, keyed(0x5c, &keyed(0x36, message)))
}

fn prove(
    tags: &[(u64, [u8; 32])],
    key: &[u8],
    messages: &[u8],
) -> Result<Vec<u8>, flock_prover::Error> {
    let statement = hmac(tags)?;
    let witness = Records::solve(&statement, &[&key_block(key, 0x36), messages].concat())?;
    Prover::new().prove(Config::default().with_zero_knowledge(true), &statement, witness)
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let words = Vec::from_iter(std::env::args_os().skip(1).map(|word| word.into_encoded_bytes()));
    let [key, messages @ ..] = &words[..] else {
        return Err("usage: hmac KEY MESSAGE...".into());
    };
    let tags = Vec::from_iter(messages.iter().map(|message| tag(key, message)));
    let proof = prove(&tags, key, &messages.concat())?;

    // A verifier builds the same statement from the lengths and the tags alone.
    flock_verifier::verify(&hmac(&tags)?, &proof[..])?;
    tags.iter().for_each(|(_, tag)| println!("{}", hex::encode(tag)));
    println!("proved in {} bytes, and verified", proof.len());
    Ok(())
}

#[test]
fn true_tags_verify_and_no_others_are_proved() {
    let messages = [&b"what do ya want for nothing?"[..], &[], &[1; 55], &[2; 56], &[3; 200]];
    let mut tags = messages.map(|message| tag(b"Jefe", message));
    // RFC 4231, test case 2.
    let known = "5bdcc146bf60754e6a042426089575c75a003f089d2739839dec58b964ec3843";
    assert_eq!(hex::encode(tags[0].1), known);
    let proof = prove(&tags, b"Jefe", &messages.concat()).unwrap();
    flock_verifier::verify(&hmac(&tags).unwrap(), &proof[..]).unwrap();

    tags[3] = tag(b"another key", messages[3]);
    assert!(prove(&tags, b"Jefe", &messages.concat()).unwrap_err().is_false_claim());
    assert!(flock_verifier::verify(&hmac(&tags).unwrap(), &proof[..]).is_err());
}
