#![doc = include_str!("../README.md")]
#![deny(unsafe_code)]

mod answer;
#[cfg(feature = "page")]
pub mod page;

use answer::answer;
use flock_circuits::BitOrder;
use flock_report::{At, Expectations, Failure, Listener, Source};
use hex::FromHex;
use wasm_bindgen::prelude::wasm_bindgen;

/// Verifies `proof`, and answers with its report.
#[wasm_bindgen]
pub fn verify(
    proof: Vec<u8>,
    circuit: Option<Vec<u8>>,
    bit_order: Option<String>,
    root: Option<String>,
    end: Option<String>,
    require_zk: bool,
    min_security: Option<f64>,
) -> String {
    answer(|| {
        let mut expected = Expectations::new(&Listener::default());
        if let Some(root) = root {
            expected = expected.with_root(from_hex(&root).at("--root")?);
        }
        if let Some(end) = end {
            expected = expected.with_end(from_hex(&end).at("--end")?);
        }
        let order = bit_order.map(|name| {
            let order = BitOrder::ALL.iter().copied().find(|order| order.name() == name);
            order.ok_or_else(|| Failure::error("--bit-order must be lsb or msb"))
        });
        match (circuit, order.transpose()?) {
            (Some(text), order) => expected = expected.with_circuit(circuit_source(text), order),
            (None, Some(_)) => return Err(Failure::error("--bit-order needs --circuit")),
            (None, None) => {}
        }
        let expected = expected.with_zero_knowledge(require_zk).with_min_security(min_security);
        expected.verify(&Source::bytes("the proof", proof))
    })
}

fn from_hex<T: FromHex<Error = hex::FromHexError>>(text: &str) -> Result<T, String> {
    T::from_hex(text.strip_prefix("0x").unwrap_or(text))
        .map_err(|error| format!("bad hex: {error}"))
}

fn circuit_source(text: Vec<u8>) -> Source {
    Source::bytes("the circuit", text)
}
