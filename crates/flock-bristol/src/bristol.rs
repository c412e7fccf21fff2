//! A circuit with the widths of its inputs and outputs.

use flock_r1cs::Circuit;
use flock_statement::encoding::Writer;
use flock_statement::{Error, bits};
use sha2::{Digest, Sha256};

use crate::{BitOrder, hex, parse};

/// A circuit read from Bristol Fashion or the old Bristol format.
///
/// Its inputs and outputs are integers, and port `i` of one is its bit `i`. Those of no bits are
/// left out.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Bristol {
    pub(crate) circuit: Circuit,
    pub(crate) inputs: Vec<usize>,
    pub(crate) outputs: Vec<usize>,
    pub(crate) declared: Vec<usize>,
    pub(crate) order: BitOrder,
}

impl Bristol {
    /// The most wires that a file may have.
    pub const MAX_WIRES: u64 = 1 << 25;

    /// Reads either format. Memory is bounded by the length of `text`, whatever its header claims.
    pub fn parse(text: &str) -> Result<Self, Error> {
        Self::parse_in(BitOrder::Lsb, text)
    }

    /// The same, for a file whose wires are in this `order`. The order is built into the gates, and
    /// so into the [digest](Self::digest).
    pub fn parse_in(order: BitOrder, text: &str) -> Result<Self, Error> {
        parse::parse(text, order)
    }

    /// The order in which the file was read.
    pub fn bit_order(&self) -> BitOrder {
        self.order
    }

    /// The widths of the inputs as a Bristol Fashion header lists them, with those of no bits.
    pub fn declared_input_widths(&self) -> &[usize] {
        &self.declared
    }

    /// The gates. The ports are the inputs one after the other, and likewise the outputs.
    pub fn circuit(&self) -> &Circuit {
        &self.circuit
    }

    /// The number of bits in each input.
    pub fn input_widths(&self) -> &[usize] {
        &self.inputs
    }

    /// The number of bits in each output.
    pub fn output_widths(&self) -> &[usize] {
        &self.outputs
    }

    /// What a statement calls this circuit: SHA-256 of [`Circuit::digest`] and all the widths.
    pub fn digest(&self) -> [u8; 32] {
        let mut writer = Writer::new("bristol");
        writer.fixed(&self.circuit.digest());
        for widths in [&self.inputs, &self.outputs] {
            writer.list(widths, |writer, &width| writer.number(width as u64));
        }
        Sha256::digest(writer.finish()).into()
    }

    /// The input record of one instance, from a hex integer for each input.
    pub fn record(&self, values: &[impl AsRef<str>]) -> Result<Vec<u8>, Error> {
        Error::size("inputs", self.inputs.len() as u64, values.len())?;
        let (mut record, mut offset) = (vec![0; self.circuit.input_bytes()], 0);
        for (index, (text, &width)) in values.iter().zip(&self.inputs).enumerate() {
            let refuse = |reason| Error::Value { side: "input", index, reason };
            let value = hex::integer(text.as_ref()).map_err(refuse)?;
            if bits::significant(&value) > width {
                return Err(refuse(format!("does not fit in {width} bits")));
            }
            bits::deposit(&mut record, offset, &value);
            offset += width;
        }
        Ok(record)
    }
}
