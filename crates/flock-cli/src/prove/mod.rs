//! `prove`: from each command's arguments to its task.

mod interrupt;
mod job_key;
mod progress;
mod request;

use flock_circuits::ChainHash;
use flock_input::{names, value};
use flock_report::{At, Failure, Listener, Result, Source};
use flock_task::{Rows, Task};
use request::Request;

use crate::args::{ChainArgs, CircuitArgs, HashArgs, Prove};
use crate::console;
use crate::output::Output;

pub(crate) fn run(command: &Prove, json: bool) -> Result<()> {
    let request = match command {
        Prove::Chain(args) => Request::new(&args.options, &args.entries),
        Prove::Hash(args) => {
            Request::new(&args.options, args.files_from.iter().chain(&args.hex_lines))
        }
        Prove::MerkleTree(args) => Request::new(&args.options, [&args.leaves]),
        Prove::MerklePaths(args) => Request::new(&args.options, [&args.paths]),
        Prove::Excerpt(args) => Request::hiding(&args.options, [&args.file]),
        Prove::Signatures(args) => Request::new(&args.options, [&args.list]),
        Prove::Circuit(args) => Request::new(&args.options, [&args.circuit, &args.inputs]),
    }?;
    let task = task(command, request.output(), &console::listener())?;
    request.prove(task, json)
}

fn task(command: &Prove, output: &Output, listener: &Listener) -> Result<Task> {
    match command {
        Prove::Chain(args) => chain(args, listener),
        Prove::Hash(args) => hash(args, output, listener),
        Prove::MerkleTree(args) => {
            let options = args.tree.get().with_depth(args.depth);
            Task::merkle_tree(&args.leaves, &options, args.columns.as_deref(), listener)
        }
        Prove::MerklePaths(args) => Task::merkle_paths(&args.paths, &args.tree.get(), listener),
        Prove::Excerpt(args) => Task::excerpt(args.hash, &args.file, &args.ranges, listener),
        Prove::Signatures(args) => {
            Task::signatures(&args.list, args.scheme, |file| output.spare(file), listener)
        }
        Prove::Circuit(args) => circuit(args, listener),
    }
}

fn chain(args: &ChainArgs, listener: &Listener) -> Result<Task> {
    let start = args.start.as_deref().map(value::state).transpose().at("--start")?;
    let end = args.end.as_deref().map(value::state).transpose().at("--end")?;
    let task = match &args.entries {
        Some(_) if args.hash != ChainHash::Sha256 => {
            return Err(Failure::error("--entries needs --hash sha256"));
        }
        Some(entries) => Task::entries(entries, start, listener),
        None => {
            let (start, steps) = start.zip(args.steps).expect("both are required without entries");
            Task::chain(args.hash, &start, steps, listener)
        }
    };
    task?.ending_in(end)
}

fn hash(args: &HashArgs, output: &Output, listener: &Listener) -> Result<Task> {
    if let Some(table) = &args.hex_lines {
        return Task::hex_lines(args.hash, table, args.columns.as_deref(), listener);
    }
    let listed =
        args.files_from.as_ref().map(|list| list.read(listener, names::list)).transpose()?;
    let given = args.files.iter().cloned().chain(listed.into_iter().flatten().map(Source::named));
    let files = flock_task::files(given, |path| output.made(path), listener)?;
    files.iter().try_for_each(|file| output.spare(file))?;
    Task::hash(args.hash, &files, listener)
}

fn circuit(args: &CircuitArgs, listener: &Listener) -> Result<Task> {
    let mut rows = Rows::default();
    (rows.public_inputs, rows.columns) = (args.public_inputs.clone(), args.columns.clone());
    (rows.radix, rows.bit_order) = (args.radix, args.bit_order);
    Task::circuit(&args.circuit, &args.inputs, &rows, listener)
}
