//! The built-in circuits, against independent implementations.

use flock_circuits::{Hash, blake3, keccak, sha256};
use flock_r1cs::{Builder, Circuit, Wire};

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
