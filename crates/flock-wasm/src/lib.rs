#![doc = include_str!("../README.md")]
#![deny(unsafe_code)]

mod answer;

use std::io::{self, Read};

use answer::answer;
use flock_circuits::{BitOrder, Hash, Message};
use flock_input::{names, value};
use flock_report::{At, Expectations, Failure, Inspection, Listener, Source};
use wasm_bindgen::prelude::{JsValue, wasm_bindgen};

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
            expected = expected.with_root(value::digest(&root).at("--root")?);
        }
        if let Some(end) = end {
            expected = expected.with_end(value::state(&end).at("--end")?);
        }
        let order = bit_order.map(|name| choose("bit order", BitOrder::ALL, BitOrder::name, &name));
        match (circuit, order.transpose()?) {
            (Some(text), order) => expected = expected.with_circuit(circuit_source(text), order),
            (None, Some(_)) => return Err(Failure::error("--bit-order needs --circuit")),
            (None, None) => {}
        }
        let expected = expected.with_zero_knowledge(require_zk).with_min_security(min_security);
        expected.verify(&Source::bytes("the proof", proof))
    })
}

/// Answers with what `proof` says of itself, and where its bytes go.
#[wasm_bindgen]
pub fn inspect(proof: Vec<u8>, circuit: Option<Vec<u8>>) -> String {
    let (proof, circuit) = (Source::bytes("the proof", proof), circuit.map(circuit_source));
    answer(|| Inspection::new(&proof, circuit.as_ref(), &Listener::default()))
}

/// Answers with the digest of all of `stream`, in hex.
#[wasm_bindgen]
pub fn digest(hash: &str, stream: Stream) -> String {
    answer(|| {
        let message = Message::read(choose("hash", Hash::ALL, Hash::name, hash)?, stream)?;
        Ok(hex::encode(message.digest()))
    })
}

#[wasm_bindgen]
extern "C" {
    /// An object with a method that fills the start of a buffer, and returns how many bytes it wrote.
    #[derive(Debug)]
    pub type Stream;

    #[wasm_bindgen(method, catch)]
    fn fill(this: &Stream, buffer: &mut [u8]) -> Result<usize, JsValue>;
}

impl Read for Stream {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.fill(buffer).map_err(|_| io::ErrorKind::Other.into())
    }
}

fn circuit_source(text: Vec<u8>) -> Source {
    Source::bytes("the circuit", text)
}

fn choose<T: Copy>(
    what: &'static str,
    all: &[T],
    name: fn(T) -> &'static str,
    given: &str,
) -> flock_report::Result<T> {
    names::choose(all, name, given)
        .ok_or_else(|| flock_circuits::Error::unknown(what, given).into())
}
