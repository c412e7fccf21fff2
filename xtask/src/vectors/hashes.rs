//! Known answers of the hashes, and chains of them.

use anyhow::{Context, Result, ensure};
use serde::Deserialize;
use serde_json::json;

use super::Driver;
use crate::files;

pub(super) fn nist(driver: &Driver) -> Result<String> {
    let sha256 = known_answers(driver, "sha256", "nist-cavp/SHA256ShortMsg.rsp")?
        + known_answers(driver, "sha256", "nist-cavp/SHA256LongMsg.rsp")?;
    let sha3 = known_answers(driver, "sha3-256", "nist-cavp/SHA3_256ShortMsg.rsp")?;
    Ok(format!("{sha256} SHA-256 and {sha3} SHA3-256 messages"))
}

pub(super) fn keccak256(driver: &Driver) -> Result<String> {
    Ok(format!("{} messages", known_answers(driver, "keccak256", "keccak/ShortMsgKAT_256.txt")?))
}

/// Proves every message of whole bytes in a file of `Len`, `Msg` and `MD` lines, and counts them.
fn known_answers(driver: &Driver, hash: &str, file: &str) -> Result<usize> {
    let text = files::read(&driver.vector(file))?;
    let values = |key| text.lines().filter_map(move |line| line.trim().strip_prefix(key));
    let (mut lines, mut messages) = (String::new(), Vec::new());
    for ((bits, message), digest) in values("Len = ").zip(values("Msg = ")).zip(values("MD = ")) {
        let bits: usize = bits.parse().with_context(|| format!("{file}: Len = {bits}"))?;
        if bits.is_multiple_of(8) {
            // The empty message is written as one zero byte.
            let message =
                message.get(..bits / 4).with_context(|| format!("{file}: a short Msg"))?;
            lines += &format!("0x{message}\n");
            messages.push(json!({"length": bits / 8, "digest": digest.to_lowercase()}));
        }
    }
    ensure!(!messages.is_empty(), "{file} has no message");
    driver.write("messages.txt", lines)?;
    let expected = json!({"kind": "hash", "hash": hash, "messages": messages});
    let prove = ["hash", "--hash", hash, "--hex-lines", "messages.txt"];
    driver.prove(&prove, &[], &expected).context(file.to_owned())?;
    Ok(messages.len())
}

/// Proves each input as a file, and verifies against a list such as `b3sum` writes.
pub(super) fn blake3(driver: &Driver) -> Result<String> {
    #[derive(Deserialize)]
    struct Vectors {
        cases: Vec<Vector>,
    }
    #[derive(Deserialize)]
    struct Vector {
        input_len: usize,
        hash: String,
    }

    let Vectors { cases } = driver.json("blake3/test_vectors.json")?;
    let names: Vec<_> = cases.iter().map(|case| format!("{}.bin", case.input_len)).collect();
    let (mut checksums, mut messages) = (String::new(), Vec::new());
    for (Vector { input_len, hash }, name) in cases.iter().zip(&names) {
        let digest = hash.get(..64).context("a hash of under 32 bytes")?;
        driver.write(name, (0..=250).cycle().take(*input_len).collect::<Vec<u8>>())?;
        checksums += &format!("{digest}  {name}\n");
        messages.push(json!({"length": input_len, "digest": digest}));
    }
    driver.write("checksums", checksums)?;
    let mut prove = vec!["hash", "--hash", "blake3"];
    prove.extend(names.iter().map(String::as_str));
    let expected = json!({"kind": "hash", "hash": "blake3", "messages": messages});
    driver.prove(&prove, &["--checksums", "checksums"], &expected)?;
    Ok(format!("{} files", cases.len()))
}

pub(super) fn keccak_f(driver: &Driver) -> Result<String> {
    let text = files::read(&driver.vector("keccak/KeccakF-1600-IntermediateValues.txt"))?;
    let states_under = |heading: &'static str| {
        let pairs = text.lines().zip(text.lines().skip(1));
        let states = pairs.filter(move |(line, _)| line.starts_with(heading));
        states.map(|(_, state)| state.replace(' ', "").to_lowercase())
    };
    let inputs = states_under("Input of permutation");
    let pairs: Vec<_> = inputs.zip(states_under("State after permutation")).collect();
    ensure!(!pairs.is_empty(), "the file has no permutation");
    pairs.iter().try_for_each(|(start, end)| chain(driver, "keccak-f", start, 1, end))?;
    Ok(format!("{} permutations", pairs.len()))
}

pub(super) fn solana(driver: &Driver) -> Result<String> {
    #[derive(Deserialize)]
    struct Slot {
        start_hash: String,
        entries: Vec<Entry>,
    }
    #[derive(Deserialize)]
    struct Entry {
        num_hashes: u64,
        hash: String,
    }

    let Slot { start_hash, entries } = driver.json("solana-poh/slot_0.json")?;
    let Entry { num_hashes, hash } = entries.first().context("the slot has no entry")?;
    chain(driver, "sha256", &start_hash, *num_hashes, hash)?;
    Ok(format!("the first tick, of {num_hashes} steps"))
}

fn chain(driver: &Driver, hash: &str, start: &str, steps: u64, end: &str) -> Result<()> {
    let prove = ["chain", "--hash", hash, "--start", start, "--steps", &steps.to_string()];
    let expected =
        json!({"kind": "chain", "hash": hash, "start": start, "steps": steps, "end": end});
    driver.prove(&prove, &[], &expected)
}
