//! Statements of one's own, from the helpers of the built-in ones.

use flock_circuits::{
    Draft, Hash, Records, Row, Rules, Statement, Stride, check_witness, input, output, sha256,
};

use crate::{bytes, lengths, oracle};

#[test]
fn a_resumed_hash_is_that_of_the_whole_message() {
    for (absorbed, length) in
        [1, 3].into_iter().flat_map(|n| [0, 1, 55, 56, 64, 120].map(|l| (n, l)))
    {
        let message = bytes(length, (64 * absorbed + length) as usize);
        let mut draft = Draft::new("resumed", sha256::circuit());
        let head = draft.append(absorbed);
        draft.pin(Stride::one(0), input(0), &sha256::IV);
        draft.link((Stride::consecutive(0, absorbed - 1), output(0)), (1, input(0)), 32);
        let rest = sha256::resume(&mut draft, head.end - 1, absorbed, length);
        draft.declare(Hash::Sha256.secrets(0, message.len() as u64));
        draft.pin(Stride::one(rest.end - 1), output(0), &oracle::digest(Hash::Sha256, &message));
        let statement = draft.finish().unwrap();
        assert_eq!(statement.count(), Hash::Sha256.instances(message.len() as u64));
        check_witness(&statement, Records::solve(&statement, &message).unwrap()).unwrap();
    }
}

#[test]
fn compressing_a_padded_message_gives_its_digest() {
    for message in lengths().into_iter().take(18).map(|length| bytes(1, length)) {
        let padded = [&message[..], &sha256::padding(message.len() as u64)].concat();
        let compress = |state: Vec<u8>, block: &[u8]| {
            sha256::circuit().evaluate(&[&state[..], block].concat())
        };
        let digest = padded.chunks(64).fold(sha256::IV.to_vec(), compress);
        assert_eq!(digest, oracle::digest(Hash::Sha256, &message));
    }
}

#[test]
fn evenly_spaced_messages_have_the_rows_of_each_alone() {
    for (&hash, length) in Hash::ALL.iter().flat_map(|hash| [(hash, 200), (hash, 3000)]) {
        let step = hash.instances(length);
        let rows = |strides: &[Stride]| {
            let mut rules = Rules::new(step + 1..2 * step + 2, 3 * step);
            strides.iter().for_each(|&firsts| hash.constrain(&mut rules, firsts, length));
            std::collections::BTreeSet::from_iter(Row::all(&rules.finish()))
        };
        let each = [0, step, 2 * step].map(Stride::one);
        assert_eq!(rows(&[Stride { start: 0, step, count: 3 }]), rows(&each));
    }
}
