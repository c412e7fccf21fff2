//! `prove`: from each kind of input to a statement and its witness.

mod files;
mod interrupt;
mod job_key;
mod plan;
mod progress;
mod signatures;
mod task;

use flock_circuits::{
    Bristol, Chain, ChainHash, Claim, Evaluations, Excerpt, Hash, Message, Preimages, Records,
    limits,
};
use flock_input::{circuit, merkle, value};
use task::Task;

use crate::args::{ChainArgs, CircuitArgs, ExcerptArgs, HashArgs, PathsArgs, Prove, TreeArgs};
use crate::failure::{At, Failure, Result};
use crate::rereader::Rereader;
use crate::source::Source;
use crate::{console, expected, report};

pub(crate) fn run(command: &Prove, json: bool) -> Result<()> {
    match command {
        Prove::Chain(args) => chain(Task::new(&args.options, &args.entries, json)?, args),
        Prove::Hash(args) => {
            let lists = args.files_from.iter().chain(&args.hex_lines);
            hash(Task::new(&args.options, lists, json)?, args)
        }
        Prove::MerkleTree(args) => tree(Task::new(&args.options, [&args.leaves], json)?, args),
        Prove::MerklePaths(args) => paths(Task::new(&args.options, [&args.paths], json)?, args),
        Prove::Excerpt(args) => excerpt(Task::hiding(&args.options, [&args.file], json)?, args),
        Prove::Signatures(args) => {
            signatures::run(Task::new(&args.options, [&args.list], json)?, args)
        }
        Prove::Circuit(args) => {
            circuit(Task::new(&args.options, [&args.circuit, &args.inputs], json)?, args)
        }
    }
}

fn chain(task: Task, args: &ChainArgs) -> Result<()> {
    let start = args.start.as_deref().map(value::state).transpose().at("--start")?;
    let end = args.end.as_deref().map(value::state).transpose().at("--end")?;
    let checked = |claim: Claim| {
        let check = end.iter().try_for_each(|end| expected::end(&claim, end));
        check.map(|()| claim).map_err(|reason| Failure::rejection(reason).at("the chain"))
    };
    let Some(source) = &args.entries else {
        let (start, steps) = start.zip(args.steps).expect("both are required without entries");
        let (chain, witness) = Chain::compute(args.hash, &start, steps)?;
        let held = (steps * start.len() as u64).min(limits::CHECKPOINT_BYTES);
        return task.prove(&checked(chain.into())?, None, witness, held);
    };
    if args.hash != ChainHash::Sha256 {
        return Err(Failure::error("--entries needs --hash sha256"));
    }
    let wrong = |bytes: Vec<u8>| format!("expected 32 bytes, found {}", bytes.len());
    let start = start.map(|start| start.try_into().map_err(wrong)).transpose().at("--start")?;
    let (entries, witness) = source.read(|text| flock_input::entries(text, start))?;
    task.prove(&checked(entries.into())?, None, witness, 0)
}

fn hash(task: Task, args: &HashArgs) -> Result<()> {
    let mut bytes = Rereader::default();
    let messages = match &args.hex_lines {
        Some(source) => hex_lines(source, args, &mut bytes)?,
        None => digests(args.hash, &files::list(args, task.output())?, &mut bytes)?,
    };
    let preimages = Preimages::new(args.hash, messages)?;
    let witness = preimages.witness(|index| bytes.open(index));
    task.prove(&preimages.into(), None, witness, 0)
}

fn digests(hash: Hash, sources: &[Source], bytes: &mut Rereader) -> Result<Vec<Message>> {
    let message = |(index, source): (usize, &Source)| {
        let reader = bytes.add(source).and_then(|()| bytes.open(index)).at(source)?;
        let message = Message::read(hash, reader).at(source)?;
        Ok(source.label().into_iter().fold(message, Message::with_name))
    };
    sources.iter().enumerate().map(message).collect()
}

fn hex_lines(source: &Source, args: &HashArgs, bytes: &mut Rereader) -> Result<Vec<Message>> {
    let mut messages = Vec::new();
    let add = |message: &[u8]| {
        messages.push(Message::of(args.hash, message));
        bytes.copy(message)
    };
    source.read(|text| flock_input::messages(text.with_columns(args.columns.as_slice()), add))?;
    Ok(messages)
}

fn excerpt(task: Task, args: &ExcerptArgs) -> Result<()> {
    let mut bytes = Rereader::default();
    let reader = bytes.add(&args.file).and_then(|()| bytes.open(0)).at(&args.file)?;
    let excerpt = Excerpt::read(args.hash, reader, &args.ranges).at(&args.file)?;
    let witness = excerpt.witness(|| bytes.open(0));
    task.prove(&excerpt.into(), None, witness, 0)
}

fn tree(task: Task, args: &TreeArgs) -> Result<()> {
    let (options, columns) = (args.tree.get().with_depth(args.depth), args.columns.as_slice());
    let (tree, witness) =
        args.leaves.read(|text| merkle::tree(text.with_columns(columns), &options))?;
    // The list of leaves with its spare capacity, one level's values, and each node's children.
    let held = tree.leaves() * (64 + 32 + 64);
    task.prove(&tree.into(), None, witness, held)
}

fn paths(task: Task, args: &PathsArgs) -> Result<()> {
    let (paths, witness) = args.paths.read(|text| merkle::paths(text, &args.tree.get()))?;
    // Each sibling as it was read, and at worst a node of its own.
    let held = paths.paths().iter().map(|path| 256 * path.depth()).sum();
    task.prove(&paths.into(), None, witness, held)
}

fn circuit(task: Task, args: &CircuitArgs) -> Result<()> {
    let bristol = args.circuit.read(|text| circuit::bristol(text, args.bit_order))?;
    let public = public_inputs(&bristol, &args.public_inputs).at(&args.circuit)?;
    let records = (args.inputs)
        .read(|text| circuit::records(text.with_columns(&args.columns), &bristol, args.radix))?;
    let radix = args.radix.unwrap_or(circuit::Radix::Hex).name();
    let order = report::bit_order(bristol.bit_order());
    console::note(format!("{order} (--bit-order), and inputs are in base {radix} (--radix)"));
    let claim = Claim::from(Evaluations::compute(&bristol, &records, &public).at(&args.circuit)?);
    let held = 2 * records.len() as u64;
    task.prove(&claim, Some(&bristol), Records::new(bristol.circuit(), records)?, held)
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
