//! Writes the built-in circuits to a folder, each as the bytes that its digest hashes.
//!
//! `cargo run --example export_circuits -- FOLDER`

use std::path::PathBuf;
use std::{env, fs, io};

use flock_circuits::{Scheme, blake3, keccak, sha256};
use flock_r1cs::{Circuit, Gate};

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

fn main() -> io::Result<()> {
    let usage = || io::Error::other("usage: export_circuits FOLDER");
    let folder = PathBuf::from(env::args_os().nth(1).ok_or_else(usage)?);
    fs::create_dir_all(&folder)?;
    for (name, circuit) in [
        ("sha256", sha256::circuit()),
        ("blake3", blake3::circuit()),
        ("keccak-f", keccak::circuit()),
        ("openzeppelin", Scheme::OpenZeppelin.circuit()),
        ("openzeppelin-tree", Scheme::OpenZeppelin.tree_circuit()),
    ] {
        fs::write(folder.join(format!("{name}.circuit")), serialise(circuit))?;
    }
    Ok(())
}
