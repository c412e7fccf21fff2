//! Binding, lengths and grinding.

mod format_2;

use std::collections::BTreeSet;

use flock_field::{Backend, F128};
use flock_hash::{HashKind, Hasher};
use flock_transcript::{Challenger, Ledger, Reader, Receiver, Rejection, Round, Writer};

#[test]
fn splits_and_zero_extensions_change_the_challenge() {
    let histories: [&[&[u8]]; 6] =
        [&[b"ab"], &[b"a", b"b"], &[b"ab", b""], &[b"", b"ab"], &[b"ab\0"], &[]];
    let mut challenges = histories.map(|messages| {
        let mut transcript = Writer::new(b"test");
        messages.iter().for_each(|message| transcript.absorb(message));
        transcript.challenge("c").bits()
    });
    challenges.sort_unstable();
    assert!(challenges.windows(2).all(|pair| pair[0] != pair[1]));
}

#[test]
fn challenges_and_positions_follow_the_specification() {
    let hash = |parts: &[&[u8]]| HashKind::Sha256.digest(&parts.concat());
    let mut state = hash(&[&[0; 32], &[0], b"test"]);
    state = hash(&[&state, &[0], &[1, 0, 0, 0, 0, 0, 0, 0]]);
    state = hash(&[&state, &[0], &[7; 16]]);
    let mut squeeze = || {
        state = hash(&[&state, &[1]]);
        u128::from_le_bytes(*state.first_chunk().unwrap())
    };

    let mut reader = Reader::new(b"test", &[7; 16]);
    reader.absorb_integers(&[1]);
    assert_eq!(Receiver::receive(&mut reader), Ok([F128::new(u128::MAX / 255 * 7)]));
    assert_eq!(reader.challenge("c").bits(), squeeze());
    let positions = BTreeSet::from_iter((0..20).map(|_| squeeze() as usize % 32));
    assert_eq!(reader.positions("p", 20, 5), Vec::from_iter(positions));
}

#[test]
fn bytes_are_counted_by_part() {
    let mut reader = Reader::new(b"", &[0; 20]);
    for (part, len) in [("a", 3), ("b", 4), ("a", 5)] {
        reader.begin(part);
        reader.receive_bytes(len).unwrap();
    }
    assert_eq!(reader.parts(), [("a", 8), ("b", 4)]);
}

#[test]
fn no_nonce_falls_between_two_waves_of_the_search() {
    // In this domain the smallest nonce is the first of one thread's second wave.
    for threads in [1, 2, 3] {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        let mut writer = Writer::new(b"791");
        pool.install(|| writer.grind(Hasher::new(HashKind::Sha256, Backend::detect()), 11));
        assert_eq!(writer.finish(), 2048u64.to_le_bytes());
    }
}

#[test]
fn short_and_long_proofs_are_rejected() {
    assert_eq!(Reader::new(b"", &[0; 31]).receive::<2>(), Err(Rejection::Truncated));
    assert_eq!(Reader::new(b"", &[0; 32]).receive_vec(usize::MAX), Err(Rejection::Truncated));
    let mut reader = Reader::new(b"", &[0; 17]);
    assert_eq!(reader.receive(), Ok([F128::ZERO]));
    assert_eq!(reader.finish(), Err(Rejection::Trailing));
}

#[test]
fn grinding_sends_the_smallest_nonce_and_is_checked() {
    for (hash, bits) in HashKind::ALL.iter().flat_map(|&h| [1, 7, 13].map(|bits| (h, bits))) {
        let mut writer = Writer::new(b"test");
        writer.grind(Hasher::new(hash, Backend::detect()), bits);
        let challenge = writer.challenge("c");
        let nonce = u64::from_le_bytes(writer.finish().try_into().unwrap());
        let check = |nonce: u64, bits| {
            let proof = nonce.to_le_bytes();
            let mut reader = Reader::new(b"test", &proof);
            reader.check_grinding(hash, bits)?;
            Ok((reader.challenge("c"), reader.draws().to_vec()))
        };
        assert_eq!(check(nonce, bits), Ok((challenge, vec![("c", bits)])));
        let short = Err(Rejection::Check("grinding"));
        assert!((0..nonce).all(|smaller| check(smaller, bits) == short));
        assert!([31, 32, 33, 64, 65].into_iter().all(|more| check(nonce, more) == short));
    }
    let mut reader = Reader::new(b"test", &[]);
    assert_eq!(reader.check_grinding(HashKind::Blake3, 0), Ok(()));
}

#[test]
fn difficulties_around_a_word_are_checked_to_the_bit() {
    // Nonces with exactly this much work, which take billions of hashes to find.
    for (work, nonce) in [(30, 5_543_166_555_u64), (31, 3_405_763_513), (33, 4_080_605_386)] {
        let proof = nonce.to_le_bytes();
        for bits in [0, 1, 30, 31, 32, 33, 34, 63, 64, 65, u32::MAX] {
            let mut reader = Reader::new(b"test", &proof);
            let expected = if bits <= work { Ok(()) } else { Err(Rejection::Check("grinding")) };
            assert_eq!(reader.check_grinding(HashKind::Blake3, bits), expected, "{bits} of {work}");
            reader.challenge("c");
            assert_eq!(reader.draws(), [("c", if bits <= work { bits } else { 0 })]);
            // No work takes no nonce, so one that is sent is left over.
            assert_eq!(reader.finish().is_ok(), bits > 0);
        }
    }
}

#[test]
fn a_message_after_a_nonce_forfeits_its_work() {
    let mut writer = Writer::new(b"test");
    writer.grind(Hasher::new(HashKind::Blake3, Backend::detect()), 4);
    writer.send(&[F128::ONE]);
    writer.challenge("c");
    assert_eq!(writer.draws(), [("c", 0)]);
}

#[test]
fn the_ledger_gives_the_weakest_round_and_the_sum() {
    let ground = Round::new("queries", 0.5f64.powi(90)).after_grinding(10);
    let listed = Round::degree("fold", 4.0).among(f64::from(1 << 26));
    let ledger: Ledger = [ground, listed, Round::degree("free", 0.0)].into_iter().collect();
    assert_eq!((ledger.security_bits(), ledger.summed_bits()), (100.0, 99.0));
    assert_eq!(ledger.draws(), [("queries", 10), ("fold", 0), ("free", 0)]);
    assert_eq!((ledger.rounds()[0].name(), ledger.rounds()[0].grinding()), ("queries", 10));
    for slip in [f64::NAN, -1e-40, 2.0] {
        assert_eq!(Ledger::from_iter([Round::new("slip", slip)]).security_bits(), 0.0);
    }
}
