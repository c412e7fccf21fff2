//! The outputs of many instances of a circuit.

use flock_gadgets::native;
use flock_r1cs::Circuit;

use crate::{blake3, keccak, sha256};

/// The output records for the input records `inputs`. The circuit must have inputs.
pub(crate) fn outputs(circuit: &Circuit, inputs: &[u8]) -> Vec<u8> {
    fn each<const N: usize>(inputs: &[u8], len: usize, f: impl Fn(&[u8]) -> [u8; N]) -> Vec<u8> {
        inputs.chunks_exact(len).map(f).collect::<Vec<_>>().into_flattened()
    }
    match circuit.input_bytes() {
        96 if circuit == sha256::circuit() => each(inputs, 96, native::sha256),
        112 if circuit == blake3::circuit() => each(inputs, 112, native::blake3),
        200 if circuit == keccak::circuit() => each(inputs, 200, native::keccak),
        len => circuit.evaluate_batch(inputs.len() / len, inputs),
    }
}
