//! From each kind of input to a statement and its witness.

use std::io::{self, Read};
use std::ops::Range;

use flock_circuits::{
    BitOrder, Bristol, Chain, ChainHash, Evaluations, Excerpt, Hash, Message, Preimages, Records,
    limits,
};
use flock_input::circuit::{self, Radix};
use flock_input::{Text, merkle, signatures};
use flock_report::{At, Expectations, Listener, Result, Source, words};
use flock_signatures::Collector;

use crate::{Rereader, Task};

/// How the rows of a circuit's inputs are read. Start from [`default`](Self::default).
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Rows {
    /// The inputs to make public, counted from 0 as the circuit's header does.
    pub public_inputs: Vec<usize>,
    /// The base of values that have no prefix.
    pub radix: Option<Radix>,
    /// Which bit of a value is on its first wire.
    pub bit_order: BitOrder,
    /// The columns to read. With none, the header decides.
    pub columns: Vec<String>,
}

impl Task {
    /// Runs a chain of `steps` from `start`.
    pub fn chain(hash: ChainHash, start: &[u8], steps: u64, listener: &Listener) -> Result<Self> {
        let (chain, witness) = Chain::compute_observed(hash, start, steps, &|| listener.pulse())?;
        Ok(Self::new(chain, witness, (steps * start.len() as u64).min(limits::CHECKPOINT_BYTES)))
    }

    /// Runs the entries of a Solana proof of history, which may state their own `start`.
    pub fn entries(entries: &Source, start: Option<Vec<u8>>, listener: &Listener) -> Result<Self> {
        let wrong = |bytes: Vec<u8>| format!("expected 32 bytes, found {}", bytes.len());
        let start = start.map(|start| start.try_into().map_err(wrong)).transpose().at("--start")?;
        let (entries, witness) =
            entries.read(listener, |text| flock_input::entries(text, start))?;
        Ok(Self::new(entries, witness, 0))
    }

    /// Refuses a chain or entries with another `end`, if one is given.
    pub fn ending_in(self, end: Option<Vec<u8>>) -> Result<Self> {
        let expected = Expectations::new(&Listener::default());
        let expected = end.into_iter().fold(expected, Expectations::with_end);
        expected.check(&self.claim).at("the chain").map(|()| self)
    }

    /// Hashes each of `messages`, which are read again as they are proved.
    pub fn hash(hash: Hash, messages: &[Source], listener: &Listener) -> Result<Self> {
        let mut bytes = Rereader::new(listener);
        let message = |(index, source): (usize, &Source)| {
            let reader = bytes.add(source).and_then(|()| bytes.open(index)).at(source)?;
            let message = Message::read(hash, reader).at(source)?;
            Ok(source.label().into_iter().fold(message, Message::with_name))
        };
        let messages = messages.iter().enumerate().map(message).collect::<Result<_>>()?;
        Self::preimages(hash, messages, bytes)
    }

    /// The same for a table of messages in hex, of which `column` is read.
    pub fn hex_lines(
        hash: Hash,
        table: &Source,
        column: Option<&str>,
        listener: &Listener,
    ) -> Result<Self> {
        let (mut messages, mut bytes) = (Vec::new(), Rereader::new(listener));
        let add = |message: &[u8]| {
            messages.push(Message::of(hash, message));
            bytes.copy(message)
        };
        table.read(listener, |text| {
            flock_input::messages(text.with_columns(column.as_slice()), add)
        })?;
        Self::preimages(hash, messages, bytes)
    }

    fn preimages(hash: Hash, messages: Vec<Message>, bytes: Rereader) -> Result<Self> {
        let preimages = Preimages::new(hash, messages)?;
        let witness = preimages.witness(move |index| bytes.open(index));
        Ok(Self::new(preimages, witness, 0))
    }

    /// Shows these `ranges` of `message`, and hides the rest.
    pub fn excerpt(
        hash: Hash,
        message: &Source,
        ranges: &[Range<u64>],
        listener: &Listener,
    ) -> Result<Self> {
        let mut bytes = Rereader::new(listener);
        let reader = bytes.add(message).and_then(|()| bytes.open(0)).at(message)?;
        let excerpt = Excerpt::read(hash, reader, ranges).at(message)?;
        let witness = excerpt.witness(move || bytes.open(0));
        Ok(Self::new(excerpt, witness, 0))
    }

    /// Builds the tree over `leaves`, which are a table with this `column` or another tool's file.
    pub fn merkle_tree(
        leaves: &Source,
        options: &merkle::Options,
        column: Option<&str>,
        listener: &Listener,
    ) -> Result<Self> {
        let (tree, witness) = leaves
            .read(listener, |text| merkle::tree(text.with_columns(column.as_slice()), options))?;
        // The list of leaves with its spare capacity, one level's values, and each node's children.
        let held = tree.leaves() * (64 + 32 + 64);
        Ok(Self::new(tree, witness, held))
    }

    /// Follows each of `paths` to its root.
    pub fn merkle_paths(
        paths: &Source,
        options: &merkle::Options,
        listener: &Listener,
    ) -> Result<Self> {
        let (paths, witness) = paths.read(listener, |text| merkle::paths(text, options))?;
        // Each sibling as it was read, and at worst a node of its own.
        let held = paths.paths().iter().map(|path| 256 * path.depth()).sum();
        Ok(Self::new(paths, witness, held))
    }

    /// Evaluates a Bristol `circuit` on each row of `inputs`.
    pub fn circuit(
        circuit: &Source,
        inputs: &Source,
        rows: &Rows,
        listener: &Listener,
    ) -> Result<Self> {
        let bristol = circuit.read(listener, |text| circuit::bristol(text, rows.bit_order))?;
        let public = public_inputs(&bristol, &rows.public_inputs).at(circuit)?;
        let records = inputs.read(listener, |text| {
            circuit::records(text.with_columns(&rows.columns), &bristol, rows.radix)
        })?;
        let radix = rows.radix.unwrap_or(Radix::Hex).name();
        let order = words::bit_order(bristol.bit_order());
        listener.note(format!("{order} (--bit-order), and inputs are in base {radix} (--radix)"));
        let claim = Evaluations::compute(&bristol, &records, &public).at(circuit)?;
        let held = 2 * records.len() as u64;
        let mut task = Self::new(claim, Records::new(bristol.circuit(), records)?, held);
        task.circuit = Some(bristol);
        Ok(task)
    }

    /// Verifies each row of a `list`, and keeps its signature on disk until its segment is proved.
    /// Rows that name no scheme have `scheme`, and `admit` may refuse a file that a row names.
    pub fn signatures(
        list: &Source,
        scheme: Option<flock_signatures::Scheme>,
        admit: impl Fn(&Source) -> Result<()>,
        listener: &Listener,
    ) -> Result<Self> {
        let (mut collector, mut copies) = (Collector::new(), Rereader::new(listener));
        let options = signatures::Options::new().with_scheme(scheme).with_files(|name| {
            let file = list.beside(name);
            admit(&file).map_err(io::Error::other)?;
            Ok(file.open(listener)?)
        });
        let add = |entry, signature: &[u8]| {
            copies.copy(signature).map(|()| collector.push(entry, signature))
        };
        signatures::read(Text::new(list.open(listener).at(list)?), &options, add).at(list)?;

        let again = move |index| {
            let mut signature = Vec::new();
            copies.open(index)?.read_to_end(&mut signature).map(|_| signature)
        };
        let (statement, witness) = collector.finish((0..).map(again))?;
        Ok(Self::new(statement, witness, 0))
    }
}

/// Users count inputs as the file's header does, and a statement leaves out those of no bits.
fn public_inputs(bristol: &Bristol, counted: &[usize]) -> Result<Vec<usize>> {
    let widths = bristol.declared_input_widths();
    if let Some(index) = counted.iter().find(|&&index| index >= widths.len()) {
        let count = widths.len();
        return Err(
            format!("input {index} does not exist: there are {count}, counted from 0").into()
        );
    }
    let place = |&index: &usize| widths[..index].iter().filter(|&&width| width > 0).count();
    Ok(counted.iter().filter(|&&index| widths[index] > 0).map(place).collect())
}
