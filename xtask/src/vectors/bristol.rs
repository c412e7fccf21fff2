//! The public Bristol circuits, against the functions that they are named for.

use std::path::Path;

use anyhow::{Context, Result, bail, ensure};
use flock_circuits::sha256;
use flock_verifier::HashKind;
use serde_json::{Value, json};

use super::Driver;
use crate::files;

/// A line of inputs, and the output for it.
type Row = (String, String);

/// Keys, plaintexts and ciphertexts from appendices B and C.1 of FIPS 197.
const AES: [[u128; 3]; 2] = [
    [
        0x2b7e1516_28aed2a6_abf71588_09cf4f3c,
        0x3243f6a8_885a308d_313198a2_e0370734,
        0x3925841d_02dc09fb_dc118597_196a0b32,
    ],
    [
        0x00010203_04050607_08090a0b_0c0d0e0f,
        0x00112233_44556677_8899aabb_ccddeeff,
        0x69c4e0d8_6a7b0430_d8cdb780_70b4c55a,
    ],
];

const OPERANDS: [u64; 5] = [0, 1, 1 << 63, u64::MAX, 0x0123_4567_89ab_cdef];

pub(super) fn circuits(driver: &Driver) -> Result<String> {
    let mut files = files::under(&driver.vector("bristol"), "txt")?;
    files.retain(|file| !file.ends_with("License.txt"));
    ensure!(!files.is_empty(), "found no circuit");
    for file in &files {
        check(driver, file).with_context(|| file.display().to_string())?;
    }
    Ok(format!("{} circuits", files.len()))
}

fn check(driver: &Driver, file: &Path) -> Result<()> {
    let rows = rows(&file.file_stem().unwrap_or_default().to_string_lossy())?;
    driver
        .write("inputs.txt", rows.iter().map(|row| format!("{}\n", row.0)).collect::<String>())?;
    let outputs = Value::from_iter(rows.iter().map(|row| json!({"outputs": [row.1]})));
    let file = file.to_str().context("the path is not UTF-8")?;
    let expected = json!({"kind": "circuit", "rows": outputs});
    driver.prove(&["circuit", file, "inputs.txt"], &["--circuit", file], &expected)
}

fn rows(circuit: &str) -> Result<Vec<Row>> {
    let unary = |f: fn(u64) -> String| OPERANDS.map(|x| (format!("{x:#x}"), f(x))).to_vec();
    let binary = |mask: u64, f: fn(u64, u64) -> String| {
        let pairs = OPERANDS.iter().flat_map(|x| OPERANDS.map(|y| (x & mask, y & mask)));
        pairs.map(|(x, y)| (format!("{x:#x} {y:#x}"), f(x, y))).collect()
    };
    Ok(match circuit {
        "adder_32bit" => binary(u32::MAX.into(), |x, y| format!("{:09x}", x + y)),
        "adder64" => binary(u64::MAX, |x, y| format!("{:016x}", x.wrapping_add(y))),
        "mult64" => binary(u64::MAX, |x, y| format!("{:016x}", x.wrapping_mul(y))),
        "neg64" => unary(|x| format!("{:016x}", x.wrapping_neg())),
        "zero_equal" => unary(|x| format!("{:x}", u8::from(x == 0))),
        "aes_128" => AES.map(|[k, p, c]| (format!("{k:#x} {p:#x}"), format!("{c:032x}"))).to_vec(),
        "sha256" => ["", "abc"].map(one_block).to_vec(),
        _ => bail!("no answers are known for this circuit"),
    })
}

/// The SHA-256 compression that hashes a short `message`.
fn one_block(message: &str) -> Row {
    let mut block = [message.as_bytes(), &[0x80]].concat();
    block.resize(56, 0);
    block.extend((8 * message.len() as u64).to_be_bytes());
    let digest = HashKind::Sha256.digest(message.as_bytes());
    (format!("{} {}", hex::encode(block), hex::encode(sha256::IV)), hex::encode(digest))
}
