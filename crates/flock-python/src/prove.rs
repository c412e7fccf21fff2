//! From keyword arguments to a task and its options, and on to the bytes of its proof.

use flock_circuits::{BitOrder, ChainHash, Hash, Scheme};
use flock_input::circuit::Radix;
use flock_input::{merkle, value};
use flock_prover::{Fold, HashKind, Pcs, Profile};
use flock_report::{Listener, Result, Source};
use flock_task::{Options, Rows, Task};
use pyo3::exceptions::{PyTypeError, PyValueError};
use pyo3::prelude::*;
use pyo3::types::{PyBytes, PyDict};

use crate::arguments::{Arguments, Input, required};
use crate::wording::{InputError, Wording};
use crate::worker;

/// Reads the inputs and computes the statement, which needs no interpreter.
type Builder = Box<dyn FnOnce(&Listener) -> Result<Task> + Send>;

/// Proves a statement of this `kind`.
#[pyfunction]
pub(crate) fn prove<'py>(kind: &str, given: &Bound<'py, PyDict>) -> PyResult<Bound<'py, PyBytes>> {
    let given = Arguments::new(given)?;
    let (py, build, options) = (given.py(), builder(kind, &given)?, options(&given)?);
    let (wording, progress) =
        (Wording { hides: options.config.is_zero_knowledge() }, progress(&given)?);
    given.finish()?;
    let proof = worker::run(py, wording, progress, move |line| {
        options.check()?;
        let (task, mut proof) = (build(&line.listener)?, Vec::new());
        task.prove(options, &line.listener, |run| {
            run.with_progress(line.progress()).write(&mut proof)
        })?;
        Ok(proof)
    })?;
    Ok(PyBytes::new(py, &proof))
}

/// Joins foldable proofs.
#[pyfunction]
pub(crate) fn fold<'py>(given: &Bound<'py, PyDict>) -> PyResult<Bound<'py, PyBytes>> {
    let given = Arguments::new(given)?;
    let proofs = Vec::from_iter(given.need::<Vec<Input>>("proofs")?.into_iter().map(Source::from));
    let (py, circuit, options) = (given.py(), given.source("circuit")?, options(&given)?);
    let progress = progress(&given)?;
    given.finish()?;
    let proof = worker::run(py, Wording { hides: false }, progress, move |line| {
        let mut proof = Vec::new();
        flock_task::fold(
            &proofs,
            circuit.as_ref(),
            &options,
            &line.listener,
            line.progress(),
            &mut proof,
        )?;
        Ok(proof)
    })?;
    Ok(PyBytes::new(py, &proof))
}

fn options(given: &Arguments) -> PyResult<Options> {
    let mut options = Options::default();
    options.config = (options.config)
        .with_profile(given.choose("profile", Profile::ALL, Profile::name)?.unwrap_or_default())
        .with_pcs(given.choose("pcs", Pcs::ALL, Pcs::name)?.unwrap_or_default())
        .with_commit_hash(
            given.choose("commit_hash", HashKind::ALL, HashKind::name)?.unwrap_or_default(),
        )
        .with_zero_knowledge(given.flag("zk")?);
    options.format = given.parse("format", str::parse)?;
    options.backend = given.parse("backend", str::parse)?.unwrap_or_default();
    options.threads = given.take("threads")?;
    options.max_memory = given.parse("max_memory", str::parse)?;
    options.segment_size = given.take("segment_size")?;
    options.fold = match (given.flag("no_fold")?, given.flag("foldable")?) {
        (true, true) => {
            return Err(InputError::new_err("`no_fold` and `foldable` exclude each other"));
        }
        (true, false) => Fold::Apart,
        (false, true) => Fold::Foldable,
        (false, false) => Fold::Folded,
    };
    Ok(options)
}

fn progress<'py>(given: &Arguments<'py>) -> PyResult<Option<Bound<'py, PyAny>>> {
    match given.take::<Bound<PyAny>>("progress")? {
        Some(other) if !other.is_callable() => {
            Err(PyTypeError::new_err("`progress` must be callable"))
        }
        progress => Ok(progress),
    }
}

fn builder(kind: &str, given: &Arguments) -> PyResult<Builder> {
    let source = |name| required(name, given.source(name)?);
    let hash = || required("hash", given.choose("hash", Hash::ALL, Hash::name)?);
    let state = |name| given.parse(name, value::state);
    let tree = || -> PyResult<_> {
        let scheme = required("scheme", given.choose("scheme", Scheme::ALL, Scheme::name)?)?;
        Ok(merkle::Options::new(scheme).with_root(given.parse("root", value::digest)?))
    };
    Ok(match kind {
        "chain" => {
            let hash = required("hash", given.choose("hash", ChainHash::ALL, ChainHash::name)?)?;
            let (start, end) = (required("start", state("start")?)?, state("end")?);
            let steps = given.need("steps")?;
            Box::new(move |listener| Task::chain(hash, &start, steps, listener)?.ending_in(end))
        }
        "entries" => {
            let (entries, start, end) = (source("entries")?, state("start")?, state("end")?);
            Box::new(move |listener| Task::entries(&entries, start, listener)?.ending_in(end))
        }
        "hash" => {
            let (hash, messages) = (hash()?, given.need::<Vec<Input>>("messages")?);
            Box::new(move |listener| {
                let messages = messages.into_iter().map(Source::from);
                Task::hash(hash, &flock_task::files(messages, |_| false, listener)?, listener)
            })
        }
        "excerpt" => {
            let (hash, message) = (hash()?, source("message")?);
            let ranges = given.need::<Vec<(u64, u64)>>("ranges")?;
            let ranges = Vec::from_iter(ranges.into_iter().map(|(start, end)| start..end));
            Box::new(move |listener| Task::excerpt(hash, &message, &ranges, listener))
        }
        "merkle-tree" => {
            let (options, leaves) = (tree()?.with_depth(given.take("depth")?), source("leaves")?);
            let column = given.take::<String>("columns")?;
            Box::new(move |listener| {
                Task::merkle_tree(&leaves, &options, column.as_deref(), listener)
            })
        }
        "merkle-paths" => {
            let (options, paths) = (tree()?, source("paths")?);
            Box::new(move |listener| Task::merkle_paths(&paths, &options, listener))
        }
        "circuit" => {
            let (circuit, inputs, mut rows) =
                (source("circuit")?, source("inputs")?, Rows::default());
            rows.public_inputs = given.need("public_inputs")?;
            rows.radix = given.choose("radix", Radix::ALL, Radix::name)?;
            rows.bit_order =
                given.choose("bit_order", BitOrder::ALL, BitOrder::name)?.unwrap_or_default();
            rows.columns = given.need("columns")?;
            Box::new(move |listener| Task::circuit(&circuit, &inputs, &rows, listener))
        }
        "signatures" => {
            let (list, scheme) = (source("signatures")?, signature_scheme(given)?);
            Box::new(move |listener| Task::signatures(&list, scheme, |_| Ok(()), listener))
        }
        _ => return Err(PyValueError::new_err(format!("unknown kind {kind:?}"))),
    })
}

pub(crate) fn signature_scheme(given: &Arguments) -> PyResult<Option<flock_signatures::Scheme>> {
    given.choose("scheme", flock_signatures::Scheme::ALL, flock_signatures::Scheme::name)
}
