//! The built-in circuits and the word gadgets, against independent implementations.

use flock_circuits::{Hash, blake3, keccak, sha256};
use flock_r1cs::{Builder, Circuit, Wire, Word};

fn random<const N: usize>(rng: &mut fastrand::Rng) -> [u8; N] {
    std::array::from_fn(|_| rng.u8(..))
}

#[test]
fn sizes() {
    let size = |circuit: &Circuit| (circuit.cells(), circuit.gates().len());
    let sizes = [blake3::circuit(), sha256::circuit(), keccak::circuit()].map(size);
    assert_eq!(sizes, [(11_194, 58_775), (23_039, 116_563), (40_000, 192_086)]);
}

#[test]
fn sha256_compresses() {
    let mut rng = fastrand::Rng::with_seed(1);
    for _ in 0..20 {
        let input: [u8; 96] = random(&mut rng);
        let mut state = std::array::from_fn(|i| u32::from_be_bytes(input.as_chunks().0[i]));
        sha2::block_api::compress256(&mut state, input[32..].as_chunks().0);
        assert_eq!(sha256::circuit().evaluate(&input), state.map(u32::to_be_bytes).concat());
    }
}

#[test]
fn whole_hashes_are_gadgets() {
    let message: [u8; 2100] = random(&mut fastrand::Rng::with_seed(2));
    for &hash in Hash::ALL {
        for length in [0, 1, 55, 56, 64, 135, 136, 1024, 2100] {
            let mut builder = Builder::new(8 * length);
            let wires: Vec<Wire> = (0..8 * length).map(|i| builder.input(i)).collect();
            let digest = hash.gadget(&mut builder, &wires);
            builder.output(digest);
            let found = builder.build().unwrap().evaluate(&message[..length]);
            assert_eq!(found, hash.digest(&message[..length]));
        }
    }
}

#[test]
fn blake3_compresses() {
    let mut rng = fastrand::Rng::with_seed(3);
    for length in 0..=64 {
        // Block `counter` of a keyed hash's output stream is one compression with all inputs varied.
        let (key, mut block, counter) =
            (random(&mut rng), random::<64>(&mut rng), rng.u64(..) >> 7);
        block[length..].fill(0);
        let mut stream = ::blake3::Hasher::new_keyed(&key).update(&block[..length]).finalize_xof();
        let mut expected = [0; 32];
        stream.set_position(64 * counter);
        stream.fill(&mut expected);
        let tweak = [length as u8, 0, 0, 0, 0b11011, 0, 0, 0];
        let input = [&key[..], &block, &counter.to_le_bytes(), &tweak].concat();
        assert_eq!(blake3::circuit().evaluate(&input), expected);
    }
}

#[test]
fn keccak_permutes() {
    let mut rng = fastrand::Rng::with_seed(4);
    for _ in 0..10 {
        let input: [u8; 200] = random(&mut rng);
        let mut state = std::array::from_fn(|i| u64::from_le_bytes(input.as_chunks().0[i]));
        tiny_keccak::keccakf(&mut state);
        assert_eq!(keccak::circuit().evaluate(&input), state.map(u64::to_le_bytes).concat());
    }
}

#[test]
fn sums_are_right_and_cheap() {
    let mut rng = fastrand::Rng::with_seed(5);
    let cases: [(usize, &[u32], usize); 8] = [
        (0, &[7, u32::MAX, 9], 0),
        (1, &[], 0),
        (1, &[1 << 8], 22),
        (1, &[3, 5, 1 << 31], 30),
        (2, &[], 31),
        (2, &[1], 61),
        (3, &[], 61),
        (4, &[], 92),
    ];
    for (variables, constants, most_ands) in cases {
        let mut builder = Builder::new(32 * variables);
        let mut operands: Vec<Word> = (0..variables).map(|i| builder.input_word(32 * i)).collect();
        operands.extend(constants.iter().map(|&constant| Word::constant(constant.into())));
        let sum = builder.sum(&operands);
        builder.output(sum);
        let circuit = builder.build().unwrap();
        assert!(circuit.cells() <= 32 * variables + most_ands, "{variables} and {constants:?}");
        for _ in 0..50 {
            let values: Vec<u32> = (0..variables).map(|_| rng.u32(..) | rng.u32(..)).collect();
            let input: Vec<u8> = values.iter().flat_map(|value| value.to_le_bytes()).collect();
            let expected = values.iter().chain(constants).fold(0u32, |a, &b| a.wrapping_add(b));
            assert_eq!(circuit.evaluate(&input), expected.to_le_bytes());
        }
    }
}

#[test]
fn byte_gadgets_match_integers() {
    let mut builder = Builder::new(16);
    let (x, y): (Word<8>, Word<8>) = (builder.input_word(0), builder.input_word(8));
    let either = builder.bitwise([x, y], |builder, [x, y]| builder.or(x, y));
    let less = builder.less_than(x, y);
    for word in [x.rotate_left(11), x.rotate_right(2), x.shift_left(3), x.shift_right(5), either] {
        builder.output(word);
    }
    builder.output([less]);
    let circuit = builder.build().unwrap();
    for [x, y] in (0..=u16::MAX).map(u16::to_le_bytes) {
        let expected =
            [x.rotate_left(11), x.rotate_right(2), x << 3, x >> 5, x | y, (x < y).into()];
        assert_eq!(circuit.evaluate(&[x, y]), expected);
    }
}
