//! What only the page needs, and the package is smaller without.

use std::io::{self, Read};

use flock_circuits::{Hash, Message};
use flock_report::{Inspection, Listener, Source};
use wasm_bindgen::prelude::{JsValue, wasm_bindgen};

use crate::answer::answer;
use crate::circuit_source;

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
        let message = Message::read(hash.parse::<Hash>()?, stream)?;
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
        self.fill(buffer)
            .map_err(|_| io::Error::other("it has changed or is gone since it was chosen"))
    }
}
