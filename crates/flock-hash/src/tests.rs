//! Every engine that this processor can run, against the plain functions.

use fastrand::Rng;
use flock_field::{Backend, Block, Line};

use crate::{
    Digest, HashKind, Hasher, engine::Engine, grind::grind, grind_keyed, select, sieve::Sieve,
};

fn hashers() -> impl Iterator<Item = Hasher> {
    Backend::available()
        .flat_map(|backend| HashKind::ALL.iter().map(move |&kind| Hasher::new(kind, backend)))
}

/// Includes the sliced SHA-256 that a processor with SHA instructions would pass over.
fn engines() -> impl Iterator<Item = (HashKind, String, Box<dyn Engine>)> {
    let fastest =
        hashers().map(|h| (h.kind(), format!("{h:?}"), select::fastest(h.kind(), h.backend())));
    let sliced = Backend::available().map(|backend| {
        (HashKind::Sha256, format!("sliced on {backend}"), select::sha256_sliced(backend))
    });
    fastest.chain(sliced)
}

fn bytes<const N: usize>(rng: &mut Rng) -> [u8; N] {
    std::array::from_fn(|_| rng.u8(..))
}

#[test]
fn columns_match_the_plain_digest() {
    let mut rng = Rng::with_seed(1);
    let blocks: Vec<_> =
        (0..449).map(|_| Block(std::array::from_fn(|_| Line(bytes(&mut rng))))).collect();
    let mut blocks: Vec<&Block> = blocks.iter().collect();
    rng.shuffle(&mut blocks);
    for count in (1..=17).chain([30, 61, 63, 64, 65, 68, 127, 128, 129, 192, 193, 256, 257, 449]) {
        let blocks = &blocks[..count];
        let messages: [Vec<u8>; 64] = std::array::from_fn(|i| {
            blocks.iter().flat_map(|block| &block.0).map(|line| line.0[i]).collect()
        });
        for (kind, name, engine) in engines() {
            let mut out = [[0; 32]; 64];
            engine.columns(blocks, &mut out);
            assert_eq!(out, messages.each_ref().map(|m| kind.digest(m)), "{name}, {count} blocks");
        }
    }
}

#[test]
fn rows_match_the_plain_digest() {
    let mut rng = Rng::with_seed(2);
    let rows = std::array::from_fn(|_| bytes(&mut rng));
    for (kind, name, engine) in engines() {
        let mut out = [[0; 32]; 64];
        engine.rows(&rows, &mut out);
        assert_eq!(out, rows.map(|row| kind.digest(&row)), "{name}");
    }
}

#[test]
fn pairs_take_any_length() {
    let mut rng = Rng::with_seed(3);
    let children: Vec<Digest> = (0..400).map(|_| bytes(&mut rng)).collect();
    for hasher in hashers() {
        for count in [0, 1, 7, 8, 9, 33, 63, 64, 65, 72, 128, 199] {
            let children = &children[1..][..2 * count];
            let mut parents = vec![[0; 32]; count];
            hasher.pairs(children, &mut parents);
            let plain = children.chunks(2).map(|pair| hasher.kind().digest(pair.as_flattened()));
            assert_eq!(parents, plain.collect::<Vec<_>>(), "{hasher:?}, {count} pairs");
        }
    }
}

#[test]
fn grinding_finds_the_smallest_nonce() {
    let mut rng = Rng::with_seed(4);
    for (kind, name, engine) in engines() {
        for start in [0, 5, (1 << 32) - 37, (1 << 32) - 1, rng.u64(..1 << 63), u64::MAX - 45] {
            for bits in [0, 1, 3, 5, 6, 9, 32, 33, 64, 65, u32::MAX] {
                for length in [0, 1, 31, 45, 600] {
                    let seed = bytes(&mut rng);
                    let nonces = start..start.saturating_add(length);
                    let plain = nonces.clone().find(|&nonce| kind.work(&seed, nonce) >= bits);
                    let found = grind(&*engine, kind, &seed, bits, nonces.clone());
                    assert_eq!(found, plain, "{name}, {bits} bits in {nonces:?}");
                    if let Some(nonce) = plain {
                        assert_eq!(grind(&*engine, kind, &seed, bits, start..nonce), None);
                    }
                }
            }
        }
    }
}

#[test]
fn keyed_grinding_finds_the_smallest_nonce() {
    let mut rng = Rng::with_seed(5);
    for (backend, len) in Backend::available().flat_map(|b| [0, 16, 32, 48].map(|len| (b, len))) {
        for start in [0, (1 << 32) - 37, rng.u64(..1 << 63)] {
            for bits in [0, 1, 6, 9, 33] {
                let (key, prefix) = (bytes(&mut rng), &bytes::<48>(&mut rng)[..len]);
                let plain = (start..start + 600).find(|&nonce| {
                    let message = [prefix, &u128::from(nonce).to_le_bytes()].concat();
                    let digest = *blake3::keyed_hash(&key, &message).as_bytes();
                    u128::from_le_bytes(digest.as_chunks().0[0]).trailing_zeros() >= bits
                });
                let found = grind_keyed(backend, &key, prefix, bits, start..start + 600);
                assert_eq!(found, plain, "{backend}, {len} bytes, {bits} bits from {start}");
            }
        }
    }
}

/// Passes every nonce, as a real sieve does only once in 2^32.
struct Open;

impl Engine for Open {
    fn columns(&self, _: &[&Block], _: &mut [Digest; 64]) {}

    fn rows(&self, _: &[[u8; 64]; 64], _: &mut [Digest; 64]) {}

    fn sieve(&self, _: &Digest, sieve: Sieve) -> Option<u32> {
        Some(sieve.first)
    }
}

#[test]
fn work_beyond_the_sieve_is_confirmed() {
    assert_eq!(grind(&Open, HashKind::Blake3, &[0; 32], 33, u64::MAX - 9..u64::MAX), None);
}

#[test]
fn names_round_trip() {
    for &kind in HashKind::ALL {
        assert_eq!(kind.to_string().parse(), Ok(kind));
    }
    let error = "md5".parse::<HashKind>().unwrap_err();
    assert_eq!(error.to_string(), r#"unknown hash "md5": expected sha256 or blake3"#);
}

#[test]
#[should_panic(expected = "at least one block")]
fn columns_need_a_block() {
    Hasher::new(HashKind::Sha256, Backend::PORTABLE).columns(&[], &mut [[0; 32]; 64]);
}

#[test]
#[should_panic(expected = "two children")]
fn pairs_need_matching_lengths() {
    Hasher::new(HashKind::Blake3, Backend::PORTABLE).pairs(&[[0; 32]; 3], &mut [[0; 32]]);
}
