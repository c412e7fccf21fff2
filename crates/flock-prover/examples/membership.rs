//! Private membership: "I know a secret whose hash is a leaf under this root, and here is its nullifier
//! for this topic." The proof shows neither the secret nor its position. One secret has one nullifier
//! for each topic, so a member can vote once, and two votes cannot be linked.
//!
//! `cargo run --release --example membership -- TOPIC`

use std::sync::LazyLock;

use flock_circuits::{Composed, Draft, Error, Hash, Records, Secret, Stride, input, output};
use flock_prover::{Config, Prover};
use flock_r1cs::{Builder, Circuit, Rule};

type Digest = [u8; 32];

const DEPTH: u64 = 32;
/// A leaf is the hash of a secret and this. No topic has it as its digest.
const LEAF: Digest = [0; 32];

/// BLAKE3 of a `node` and an `other`, in the order that `swap` gives.
static STEP: LazyLock<Circuit> = LazyLock::new(|| {
    let mut builder = Builder::new(513);
    let (mut left, mut right) =
        (builder.named_inputs::<256>("node", 0), builder.named_inputs::<256>("other", 256));
    let [swap] = builder.named_inputs("swap", 512);
    for (left, right) in left.iter_mut().zip(&mut right) {
        let differs = builder.xor(*left, *right);
        let change = builder.and(swap, differs);
        (*left, *right) = (builder.xor(*left, change), builder.xor(*right, change));
    }
    let digest = Hash::Blake3.gadget(&mut builder, &[left, right].concat());
    builder.named_output("digest", digest);
    builder.build().expect("a circuit within the limits")
});

fn parent(left: &Digest, right: &Digest) -> Digest {
    Hash::Blake3.digest(&[*left, *right].concat())
}

fn nullifier(secret: &Digest, topic: &[u8]) -> Digest {
    parent(secret, &Hash::Blake3.digest(topic))
}

/// Instance 0 makes the nullifier, instance 1 the leaf, and the others climb the tree.
fn membership(root: &Digest, topic: &[u8], nullifier: &Digest) -> Result<Composed<'static>, Error> {
    let (mut draft, one) = (Draft::new("membership", &STEP), Stride::one);
    let (node, other, digest) = (input(0), input(32), output(0));
    let (hashes, path) = (draft.append(2), draft.append(DEPTH));
    draft.declare([Secret::new(STEP.ports("node"), 0..1)]);
    draft.link((one(0), node), (1, node), 32);
    // With a free order, one secret would have two nullifiers.
    draft.require(Rule::pin(STEP.ports("swap"), hashes));
    draft.pin(one(0), other, &Hash::Blake3.digest(topic));
    draft.pin(one(0), digest, nullifier);
    draft.pin(one(1), other, &LEAF);

    draft.declare(["other", "swap"].map(|name| Secret::new(STEP.ports(name), path.clone())));
    draft.link((Stride::consecutive(1, DEPTH), digest), (path.start, node), 32);
    draft.pin(one(path.end - 1), digest, root);
    draft.finish()
}

/// The input records for the leaf at `position` with these `siblings`, and the root that they lead to.
fn witness(secret: &Digest, topic: &[u8], position: u32, siblings: &[Digest]) -> (Vec<u8>, Digest) {
    let record =
        |node: &Digest, other: &Digest, swap: bool| [&node[..], other, &[swap.into()]].concat();
    let mut records =
        [record(secret, &Hash::Blake3.digest(topic), false), record(secret, &LEAF, false)].concat();
    let mut node = parent(secret, &LEAF);
    for (level, sibling) in siblings.iter().enumerate() {
        let is_right = position >> level & 1 == 1;
        records.extend(record(&node, sibling, is_right));
        node = if is_right { parent(sibling, &node) } else { parent(&node, sibling) };
    }
    (records, node)
}

fn prove(statement: &Composed, records: Vec<u8>) -> Result<Vec<u8>, flock_prover::Error> {
    Prover::new().prove(
        Config::default().with_zero_knowledge(true),
        statement,
        Records::new(&STEP, records)?,
    )
}

/// Stands for the tree's keeper, who gives a member the siblings on its path.
fn siblings() -> Vec<Digest> {
    (0..DEPTH).map(|level| Hash::Blake3.digest(&level.to_le_bytes())).collect()
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let topic = std::env::args_os().nth(1).ok_or("usage: membership TOPIC")?.into_encoded_bytes();
    let mut secret = [0; 32];
    getrandom::fill(&mut secret).map_err(|error| error.to_string())?;
    let (records, root) = witness(&secret, &topic, 3_141_592_653, &siblings());
    let nullifier = nullifier(&secret, &topic);
    let proof = prove(&membership(&root, &topic, &nullifier)?, records)?;

    // A verifier builds the same statement from the root, the topic and the nullifier alone.
    flock_verifier::verify(&membership(&root, &topic, &nullifier)?, &proof[..])?;
    println!("root      {}\nnullifier {}", hex::encode(root), hex::encode(nullifier));
    println!("proved in {} bytes, and verified", proof.len());
    Ok(())
}

#[test]
fn a_member_proves_its_own_nullifier_and_shows_nothing_else() {
    let (secret, topic, siblings) = ([7; 32], b"lunch", siblings());
    let (records, root) = witness(&secret, topic, 5, &siblings);
    let own = nullifier(&secret, topic);
    let statement = membership(&root, topic, &own).unwrap();
    assert_eq!(flock_circuits::unconstrained_inputs(&statement).unwrap(), []);
    let proof = prove(&statement, records.clone()).unwrap();
    assert!(flock_verifier::verify(&statement, &proof[..]).unwrap().is_zero_knowledge());
    let hidden = [&[secret, parent(&secret, &LEAF)], &siblings[..]].concat();
    assert!(proof.windows(8).all(|window| hidden.iter().all(|digest| !digest.starts_with(window))));

    let swapped = parent(&Hash::Blake3.digest(topic), &secret);
    for (root, topic, nullifier) in
        [([0; 32], &topic[..], own), (root, b"dinner", own), (root, topic, swapped)]
    {
        let other = membership(&root, topic, &nullifier).unwrap();
        assert!(flock_verifier::verify(&other, &proof[..]).is_err());
        let mut records = records.clone();
        records[64] = u8::from(nullifier == swapped);
        assert!(prove(&other, records).unwrap_err().is_false_claim());
    }
}
