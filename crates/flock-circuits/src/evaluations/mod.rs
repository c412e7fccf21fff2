//! The `circuit` statement: a Bristol circuit's outputs on partly secret inputs.

mod column;

use std::ops::Range;

pub(crate) use column::Column;
use flock_bristol::Bristol;
use flock_r1cs::{Circuit, Port, PortRange, Rule};
use flock_statement::encoding::{Reader, Writer};
use flock_statement::{bits, count_records};

use crate::{Batch, Error, Secret, Statement, evaluate, limits};

/// "For each row, the prover knows the other inputs on which the circuit gives these outputs."
///
/// It names the circuit by its digest, and becomes a [`Statement`] [`on`](Self::on) that circuit.
/// Instance `i` is row `i`, and the witness is the inputs, as [`Records`](crate::Records).
/// Values compare as integers.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Evaluations {
    circuit: [u8; 32],
    inputs: Vec<Option<Column>>,
    /// At least one, and every column has the same rows.
    outputs: Vec<Column>,
}

impl Evaluations {
    pub(crate) const KIND: &str = "circuit";

    pub(crate) fn new(
        circuit: [u8; 32],
        inputs: Vec<Option<Column>>,
        outputs: Vec<Column>,
    ) -> Result<Self, Error> {
        Error::nonempty("output", outputs.len() as u64)?;
        let columns = || inputs.iter().flatten().chain(&outputs);
        let rows = outputs[0].rows().len() as u64;
        Error::nonempty("row", rows)?;
        columns().try_for_each(|column| Error::size("rows", rows, column.rows().len()))?;
        let bytes = columns().map(|column| column.bytes() as u64).sum();
        Error::limit("bytes of public values", bytes, limits::PUBLIC_BYTES)?;
        Ok(Self { circuit, inputs, outputs })
    }

    /// The true statement about `records`, which are concatenated [`Bristol::record`]s. All outputs
    /// are public, and so are the inputs numbered in `public_inputs`.
    pub fn compute(
        bristol: &Bristol,
        records: &[u8],
        public_inputs: &[usize],
    ) -> Result<Self, Error> {
        let circuit = bristol.circuit();
        let rows = count_records(records, circuit.input_bytes())?;
        let mut public = vec![false; bristol.input_widths().len()];
        for &index in public_inputs {
            let reason = format!("does not exist: there are {}, counted from 0", public.len());
            *public.get_mut(index).ok_or(Error::Value { side: "input", index, reason })? = true;
        }
        let widths = bristol
            .input_widths()
            .iter()
            .zip(&public)
            .filter_map(|(w, &public)| public.then_some(w));
        let row_bytes: u64 =
            widths.chain(bristol.output_widths()).map(|w| w.div_ceil(8) as u64).sum();
        Error::limit(
            "bytes of public values",
            rows.saturating_mul(row_bytes),
            limits::PUBLIC_BYTES,
        )?;

        let results = evaluate::outputs(circuit, records);
        let inputs =
            with_offsets(bristol.input_widths()).zip(public).map(|((offset, width), public)| {
                public
                    .then(|| Column::extract(records.chunks(circuit.input_bytes()), offset, width))
            });
        let outputs = with_offsets(bristol.output_widths()).map(|(offset, width)| {
            Column::extract(results.chunks(circuit.output_bytes()), offset, width)
        });
        Self::new(bristol.digest(), inputs.collect(), outputs.collect())
    }

    /// The statement, given the circuit that it names. Each value must be written with exactly as
    /// many digits as its width takes, which is how [`compute`](Self::compute) writes it.
    pub fn on<'a>(&'a self, bristol: &'a Bristol) -> Result<impl Statement + 'a, Error> {
        if self.circuit != bristol.digest() {
            return Err(Error::CircuitMismatch);
        }
        let inputs: Vec<_> = self.inputs.iter().map(Option::as_ref).collect();
        let outputs: Vec<_> = self.outputs.iter().map(Some).collect();
        check_widths("input", &inputs, bristol.input_widths())?;
        check_widths("output", &outputs, bristol.output_widths())?;
        let batch = Batch::new(bristol.circuit(), self.rows() as u64)?;
        let batch = publish(batch, Port::Input, &inputs, bristol.input_widths())?;
        let batch = publish(batch, Port::Output, &outputs, bristol.output_widths())?;
        let placed = inputs.iter().zip(with_offsets(bristol.input_widths()));
        let batch = placed
            .filter(|(column, _)| column.is_none())
            .try_fold(batch, |batch, (_, (at, width))| {
                batch.with_secret(PortRange::new(Port::Input(at), width))
            })?;
        Ok(Compiled { evaluations: self, batch })
    }

    /// The [digest](Bristol::digest) of the circuit.
    pub fn circuit_digest(&self) -> [u8; 32] {
        self.circuit
    }

    /// The number of rows.
    pub fn rows(&self) -> usize {
        self.outputs[0].rows().len()
    }

    /// The inputs of `row` in hex, or `None` for each that is secret or if there is no such row.
    pub fn inputs(&self, row: usize) -> impl Iterator<Item = Option<String>> {
        self.inputs.iter().map(move |column| column.as_ref()?.hex(row))
    }

    /// The outputs of `row` in hex, or nothing if there is no such row.
    pub fn outputs(&self, row: usize) -> impl Iterator<Item = String> {
        self.outputs.iter().filter_map(move |column| column.hex(row))
    }

    pub(crate) fn encode(&self) -> Vec<u8> {
        let mut writer = Writer::new(Self::KIND);
        writer.fixed(&self.circuit);
        writer.list(&self.inputs, |writer, column| {
            writer.option(column.as_ref(), |writer, column| Column::encode(writer, column))
        });
        writer.list(&self.outputs, Column::encode).finish()
    }

    pub(crate) fn decode(reader: &mut Reader) -> Result<Self, Error> {
        let (circuit, limit) = (reader.fixed()?, Circuit::MAX_PORTS as u64);
        let inputs = reader.list("inputs", limit, |reader| reader.option(Column::decode))?;
        Self::new(circuit, inputs, reader.list("outputs", limit, Column::decode)?)
    }
}

/// The first port and the width of each value.
fn with_offsets(widths: &[usize]) -> impl Iterator<Item = (usize, usize)> {
    widths.iter().scan(0, |next, &width| Some((std::mem::replace(next, *next + width), width)))
}

fn check_widths(
    side: &'static str,
    columns: &[Option<&Column>],
    widths: &[usize],
) -> Result<(), Error> {
    Error::size("values in a row", widths.len() as u64, columns.len())?;
    for (index, (column, &width)) in columns.iter().zip(widths).enumerate() {
        let Some(column) = column else { continue };
        let digits = width.div_ceil(4);
        if column.digits() != digits || column.rows().any(|value| bits::significant(value) > width)
        {
            let reason = format!("is not {width} bits, written as {digits} hex digits");
            return Err(Error::Value { side, index, reason });
        }
    }
    Ok(())
}

/// Makes `columns` public in `batch`, with neighbours joined into one range of ports.
fn publish<'a>(
    mut batch: Batch<'a>,
    port: fn(usize) -> Port,
    columns: &[Option<&Column>],
    widths: &[usize],
) -> Result<Batch<'a>, Error> {
    let placed: Vec<_> = columns.iter().zip(with_offsets(widths)).collect();
    for group in placed.split(|(column, _)| column.is_none()).filter(|group| !group.is_empty()) {
        let (_, (start, _)) = group[0];
        let width: usize = group.iter().map(|(_, (_, width))| width).sum();
        let mut values = vec![0; batch.count() as usize * width.div_ceil(8)];
        for (column, (offset, _)) in group {
            let rows = column.iter().flat_map(|column| column.rows());
            for (joined, value) in values.chunks_mut(width.div_ceil(8)).zip(rows) {
                bits::deposit(joined, offset - start, value);
            }
        }
        batch = batch.with_public(port(start), width, values)?;
    }
    Ok(batch)
}

/// A batch that a transcript binds as the `circuit` statement it came from.
struct Compiled<'a> {
    evaluations: &'a Evaluations,
    batch: Batch<'a>,
}

impl Statement for Compiled<'_> {
    fn circuit(&self) -> &Circuit {
        self.batch.circuit()
    }

    fn count(&self) -> u64 {
        self.batch.count()
    }

    fn rules(&self, instances: Range<u64>) -> Vec<Rule> {
        self.batch.rules(instances)
    }

    fn has_ranged_rules(&self) -> bool {
        true
    }

    fn secrets(&self) -> Vec<Secret> {
        self.batch.secrets()
    }

    fn to_bytes(&self) -> Vec<u8> {
        self.evaluations.encode()
    }
}
