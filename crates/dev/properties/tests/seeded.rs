//! Each property on its seeds, and on a fixed series of mutations of them.

use std::panic::catch_unwind;

use fastrand::Rng;

const INTEGERS: [u64; 9] = [0, 1, 2, 65, 1 << 21, (1 << 32) + 1, 1 << 40, 1 << 60, u64::MAX];
const WORDS: [&str; 12] =
    ["\r", "\n", "\0", " ", "\\", "\"", "-", "0x", "\u{feff}", "\u{1f426}", "1e9", "null"];

fn mutate(rng: &mut Rng, bytes: &mut Vec<u8>, other: &[u8]) {
    // Headers are short and come first, and half of the changes go there.
    let reach = if rng.bool() { bytes.len().min(300) } else { bytes.len() };
    let (at, integer) = (rng.usize(..=reach), INTEGERS[rng.usize(..INTEGERS.len())]);
    let old = bytes.get(at).copied().unwrap_or_default();
    let (removed, inserted) = match rng.u8(..10) {
        0 | 1 => (1, vec![old ^ 1 << rng.u8(..8)]),
        2 => (1, vec![old.wrapping_add(1)]),
        3 => (1, vec![rng.u8(b'0'..=b'9')]),
        4 => (8, integer.to_le_bytes().into()),
        5 => (1, integer.to_string().into()),
        6 => (0, WORDS[rng.usize(..WORDS.len())].into()),
        7 => (0, other[rng.usize(..other.len())..].iter().take(rng.usize(..80)).copied().collect()),
        8 => (rng.usize(..40), Vec::new()),
        _ => (bytes.len(), Vec::from_iter((0..rng.usize(..40)).map(|_| rng.u8(..)))),
    };
    bytes.splice(at..bytes.len().min(at + removed), inserted);
}

fn run(name: &str, cases: u64) {
    let target = flock_properties::target(name);
    let seeds = (target.seeds)();
    assert!(seeds.iter().all(|seed| (target.check)(seed)), "a seed is refused");
    let is_taken = |&case: &u64| {
        let rng = &mut Rng::with_seed(case);
        let [seed, other] = [(); 2].map(|()| &seeds[rng.usize(..seeds.len())]);
        let mut bytes = seed.clone();
        (0..rng.usize(1..4)).for_each(|_| mutate(rng, &mut bytes, other));
        let start = bytes[..bytes.len().min(1000)].escape_ascii();
        catch_unwind(|| (target.check)(&bytes)).unwrap_or_else(|_| panic!("case {case}: {start}"))
    };
    // The mutations are of use only while some get through the reader and some do not.
    let taken = (0..cases).filter(is_taken).count() as u64;
    assert!((cases / 200..cases).contains(&taken), "{taken} of {cases} are taken");
}

#[test]
fn proof_file() {
    run("proof_file", 4000);
}

#[test]
fn merge() {
    run("merge", 20_000);
}

#[test]
fn bristol() {
    run("bristol", 20_000);
}

#[test]
fn checksums() {
    run("checksums", 5000);
}

#[test]
fn statement_json() {
    run("statement_json", 4000);
}

#[test]
fn lines() {
    run("lines", 5000);
}

#[test]
fn tables() {
    run("tables", 20_000);
}

#[test]
fn merkle_files() {
    run("merkle_files", 1000);
}

#[test]
fn entries() {
    run("entries", 3000);
}

#[test]
fn names() {
    run("names", 20_000);
}

#[test]
fn signatures() {
    run("signatures", 1000);
}
