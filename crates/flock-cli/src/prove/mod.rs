//! `prove`: from each kind of input to a statement and its witness.

mod plan;
mod progress;
mod task;

use flock_circuits::{
    Chain, ChainHash, Claim, Evaluations, Hash, MerklePaths, MerkleTree, Message, Preimages,
    Records, Scheme, limits,
};
use flock_input::{circuit, merkle};
use task::Task;

use crate::args::Prove;
use crate::failure::{At, Result};
use crate::source::{Rereader, Source};

pub(crate) fn run(command: Prove, json: bool) -> Result<()> {
    match &command {
        Prove::Chain { hash, start, steps, options } => {
            chain(Task::new(options, [], json)?, *hash, start, *steps)
        }
        Prove::Hash { hash, hex_lines: Some(lines), options, .. } => {
            hex_lines(Task::new(options, [lines], json)?, *hash, lines)
        }
        Prove::Hash { hash, files: sources, hex_lines: None, options } => {
            files(Task::new(options, sources, json)?, *hash, sources)
        }
        Prove::MerkleTree { scheme, leaves, options } => {
            merkle_tree(Task::new(options, [leaves], json)?, *scheme, leaves)
        }
        Prove::MerklePaths { scheme, paths, options } => {
            merkle_paths(Task::new(options, [paths], json)?, *scheme, paths)
        }
        Prove::Circuit { circuit: gates, inputs, public_inputs, options } => {
            circuit(Task::new(options, [gates, inputs], json)?, gates, inputs, public_inputs)
        }
    }
}

fn chain(task: Task, hash: ChainHash, start: &str, steps: u64) -> Result<()> {
    let start = flock_input::bytes(start).at("--start")?;
    let (chain, witness) = Chain::compute(hash, &start, steps)?;
    let held = (steps * start.len() as u64).min(limits::CHECKPOINT_BYTES);
    task.prove(&chain.into(), None, witness, held)
}

fn files(task: Task, hash: Hash, sources: &[Source]) -> Result<()> {
    let (mut files, mut messages) = (Rereader::default(), Vec::new());
    for (index, source) in sources.iter().enumerate() {
        let reader = files.add(source).and_then(|()| files.open(index)).at(source)?;
        let message = Message::read(hash, reader).at(source)?;
        messages.push(source.label().into_iter().fold(message, Message::with_name));
    }
    preimages(task, hash, messages, &files)
}

fn hex_lines(task: Task, hash: Hash, source: &Source) -> Result<()> {
    let (mut copies, mut messages) = (Rereader::default(), Vec::new());
    source.read(|text| {
        flock_input::messages(text, |bytes| {
            messages.push(Message::of(hash, bytes));
            copies.copy(bytes)
        })
    })?;
    preimages(task, hash, messages, &copies)
}

fn preimages(task: Task, hash: Hash, messages: Vec<Message>, bytes: &Rereader) -> Result<()> {
    let preimages = Preimages::new(hash, messages)?;
    let witness = preimages.witness(|index| bytes.open(index));
    task.prove(&preimages.into(), None, witness, 0)
}

fn merkle_tree(task: Task, scheme: Scheme, source: &Source) -> Result<()> {
    let (tree, witness) = MerkleTree::compute(scheme, &source.read(merkle::leaves)?)?;
    // The list of leaves with its spare capacity, one level's values, and each node's children.
    let held = tree.leaves() * (64 + 32 + 64);
    task.prove(&tree.into(), None, witness, held)
}

fn merkle_paths(task: Task, scheme: Scheme, source: &Source) -> Result<()> {
    let (root, size, openings) = source.read(|text| merkle::paths(text, scheme))?;
    let (paths, witness) = MerklePaths::compute(scheme, root, size, &openings).at(source)?;
    drop(openings);
    // Each sibling as it was read, and at worst a node of its own.
    let held = paths.paths().iter().map(|path| 256 * path.depth()).sum();
    task.prove(&paths.into(), None, witness, held)
}

fn circuit(task: Task, gates: &Source, inputs: &Source, public: &[usize]) -> Result<()> {
    let bristol = gates.read(circuit::bristol)?;
    let records = inputs.read(|text| circuit::records(text, &bristol))?;
    let claim = Claim::from(Evaluations::compute(&bristol, &records, public).at(gates)?);
    let held = 2 * records.len() as u64;
    task.prove(&claim, Some(&bristol), Records::new(bristol.circuit(), records)?, held)
}
