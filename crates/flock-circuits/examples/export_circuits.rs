//! Writes the built-in circuits to a folder, each as the bytes that its digest hashes.
//!
//! `cargo run --example export_circuits -- FOLDER`

use std::error::Error;
use std::path::PathBuf;
use std::{env, fs};

use flock_circuits::{Compound, Scheme, blake3, keccak, sha256};
use flock_gadgets::sha512;
use flock_r1cs::{Circuit, Gate};
use flock_signatures::{Entry, Signatures};

fn serialise(circuit: &Circuit) -> Vec<u8> {
    let counts = [circuit.input_bits(), circuit.gates().len(), circuit.output_bits()];
    let gates = circuit.gates().iter().flat_map(|gate| match gate {
        Gate::Xor(a, b) => [a.index(), b.index()],
        Gate::And(a, b) => [a.index(), b.index() + (1 << 31)],
    });
    let outputs = circuit.outputs().iter().map(|wire| wire.index());
    let mut bytes = b"flock circuit".to_vec();
    bytes.extend(
        counts.into_iter().chain(gates).chain(outputs).flat_map(|n| (n as u32).to_le_bytes()),
    );
    bytes
}

fn main() -> Result<(), Box<dyn Error>> {
    let folder = PathBuf::from(env::args_os().nth(1).ok_or("usage: export_circuits FOLDER")?);
    fs::create_dir_all(&folder)?;
    let write = |name: &str, circuit: &Circuit| {
        fs::write(folder.join(format!("{name}.circuit")), serialise(circuit))
    };
    for (name, circuit) in [
        ("sha256", sha256::circuit()),
        ("sha512", sha512::circuit()),
        ("blake3", blake3::circuit()),
        ("keccak-f", keccak::circuit()),
        ("openzeppelin", Scheme::OpenZeppelin.circuit()),
        ("openzeppelin-tree", Scheme::OpenZeppelin.tree_circuit()),
    ] {
        write(name, circuit)?;
    }
    // A signature's last two parts are the link and the fork for its length of hash value.
    for (n, scheme, key) in [
        (16, "slh-dsa-shake-128s", vec![0; 32]),
        (24, "slh-dsa-shake-192s", vec![0; 48]),
        (32, "slh-dsa-shake-256s", vec![0; 64]),
        (64, "xmss", [&[0, 0, 0, 4][..], &[0; 128]].concat()),
    ] {
        let statement = Signatures::new(vec![Entry::new(scheme.parse()?, key, [])?])?;
        for (unit, part) in ["fork", "link"].iter().zip(statement.parts().iter().rev()) {
            write(&format!("{unit}-{n}"), part.circuit())?;
        }
    }
    Ok(())
}
