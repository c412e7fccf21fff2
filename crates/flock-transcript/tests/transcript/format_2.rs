//! Format 2's chain of keyed hashes.

use std::collections::BTreeSet;

use flock_field::{Backend, F128};
use flock_hash::HashKind;
use flock_transcript::{
    Budget, Chain, Challenger, Format, Machine, Reader, Rejection, Round, Sender, Value, Writer,
    digest_words,
};

fn words(len: u128) -> Vec<F128> {
    (1..=len).map(F128::new).collect()
}

fn writer() -> Writer {
    Writer::with_format(Format::Two, b"test")
}

fn work(bits: u32) -> Round {
    Round::new("draw", 0.0).after_grinding(bits)
}

/// A transcript written apart from this one, down to BLAKE3's rounds, gave these values.
#[test]
fn draws_are_pinned() {
    let with_nonce = |nonce| {
        let mut chain = Chain::new([F128::ZERO; 2]);
        chain.absorb(&[words(5), vec![F128::new(nonce)]].concat());
        chain
    };
    assert_eq!(
        (0..).find(|&nonce| with_nonce(nonce).seal().bits().trailing_zeros() >= 8),
        Some(533)
    );
    let mut chain = with_nonce(533);
    let expected = [
        0xa28050e9e78788c43fb45a9db6855d3f,
        0xde356b14cebadec3ccd7372ddacb5978,
        0xb2ccf5153ff43dc9330f607324df602c,
        0x7bea68b4af86231910c19358d72b3795,
        0x37f8b73615288dcb3c9f32b21bad82ea,
        0x37cd19df9335a3b949017f83d425412b,
    ];
    assert_eq!([chain.draw(2), chain.draw(4)].concat(), expected.map(F128::new));
}

#[test]
fn bytes_are_absorbed_as_padded_words_and_only_public_ones_after_their_length() {
    let mut transcript = writer();
    transcript.absorb(&[7; 17]);
    transcript.send_bytes(&[9]);
    transcript.append(&[0xff; 16]);
    let start = digest_words(&HashKind::Sha256.digest(b"test"));
    let state = F128::keyed_hash(start, &[17, u128::from_le_bytes([7; 16]), 7, 9].map(F128::new));
    // A draw of nothing takes its step too.
    assert_eq!(transcript.point("nothing", 0), []);
    assert_eq!(transcript.challenge("one"), F128::keyed_hash(state, &[])[1]);
}

#[test]
fn splits_and_zero_extensions_change_the_challenge_in_format_2() {
    let histories: [&[&[u8]]; 7] =
        [&[b"ab"], &[b"a", b"b"], &[b"ab", b""], &[b"", b"ab"], &[b"ab\0"], &[b""], &[]];
    let challenges = histories.map(|messages| {
        let mut transcript = writer();
        messages.iter().for_each(|message| transcript.absorb(message));
        transcript.challenge("c").bits()
    });
    assert_eq!(BTreeSet::from(challenges).len(), histories.len());
}

#[test]
fn a_nonce_is_the_least_and_is_checked_to_the_last_bit_at_every_place_in_a_step() {
    for (len, bits) in (0..9).flat_map(|len| [1, 4, 5, 9].map(|bits| (len, bits))) {
        let mut before = writer();
        before.send(&words(len));
        let read = |nonce| {
            let mut transcript = before.clone();
            transcript.send_nonce(nonce);
            let mut reader = Reader::with_format(Format::Two, b"test", transcript.bytes());
            reader.receive_words(len as usize)?;
            reader.draw(&work(bits), 3)
        };
        let shown = |nonce| before.work(HashKind::Blake3, nonce);
        let enough = Vec::from_iter((0..).filter(|&nonce| shown(nonce) >= bits).take(2));
        for backend in Backend::available() {
            assert_eq!(
                read(enough[0]),
                Ok(before.clone().with_backend(backend).draw(&work(bits), 3))
            );
        }
        let short = (0..u64::MAX).find(|&nonce| shown(nonce) == bits - 1).unwrap();
        assert_eq!(read(short), Err(Rejection::Check("grinding")));
        assert_eq!(read(enough[1]).err(), (bits <= 4).then_some(Rejection::Check("least nonce")));
    }
}

#[test]
fn a_budget_grinds_the_bits_that_a_round_lacks() {
    for (bits, list, degree, expected) in [
        (128, 1.0, 0, 0),
        (128, 1.0, 1, 0),
        (128, 1.0, 2, 1),
        (128, 1.0, 128, 7),
        (128, 1.0, 129, 8),
        (100, 64.0, 1 << 22, 0),
        (100, 65.0, 1 << 22, 1),
    ] {
        assert_eq!(Budget::new(bits, list).round("", degree).grinding(), expected, "{degree}");
    }
}
