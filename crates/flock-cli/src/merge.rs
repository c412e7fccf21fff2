//! `merge`: joins the parts that shards made.

use std::io::{BufReader, BufWriter};

use flock_prover::{Error, Fold, Prover, Summary};
use flock_report::{At, Failure, Report, Result, Source};
use flock_task::{Options, Rereader};
use flock_verifier::ProofFile;

use crate::args::Merge;
use crate::console;
use crate::output::Output;

pub(crate) fn run(args: &Merge, json: bool) -> Result<()> {
    let output = Output::new(&args.output, &args.parts)?;
    let mut parts = Rereader::new(&console::listener());
    args.parts.iter().try_for_each(|part| parts.add(part).at(part))?;

    let first = ProofFile::open(BufReader::new(parts.open(0).at(&args.parts[0])?));
    if args.no_fold && first.is_ok_and(|part| part.header().fold() != Fold::Apart) {
        let reason = "its segments are folded already: give --no-fold to the shards too";
        return Err(Failure::error(reason).at(&args.parts[0]));
    }

    let options = args.machine.set(Options::default());
    let (prover, pool) = (Prover::new().with_backend(options.backend), options.pool()?);
    let report = output.write("merge", |file| {
        let open = |part| parts.open(part).map(BufReader::new);
        let merge = || prover.merge(args.parts.len(), open, args.partial, BufWriter::new(file));
        let (header, shard) =
            pool.install(merge).map_err(|error| explain(error, &args.parts, &output))?;
        let config = header.config().ok_or(flock_verifier::Error::CustomScheme);
        let (config, claim) = (config.at(&args.parts[0])?, header.claim().at(&args.parts[0])?);
        let summary =
            Summary::new(&header).with_file_bytes(file.metadata().at(output.name())?.len());
        Ok(Report::new(claim, config, &summary).with_shard(shard).with_security_bits(None))
    })?;
    if json {
        return console::print_json(&report);
    }
    console::print(|out| writeln!(out, "Wrote {}, unverified: {}", output.name(), report.figures()))
}

/// The error, with parts called by the names of their files.
fn explain(error: Error, parts: &[Source], output: &Output) -> Failure {
    let reject = |part: usize, reason: String| Failure::rejection(reason).at(&parts[part]);
    match error {
        Error::BadPart { part, source } => Failure::from(source).at(&parts[part]),
        Error::NotAPart { part } => reject(part, "this is a whole proof, not a part".into()),
        Error::ForeignPart { part, other, what } => {
            reject(part, format!("a foreign part, with another {what} than {}", parts[other]))
        }
        Error::RepeatedPart { part, other, shard } => {
            reject(part, format!("part {shard} is repeated: {} is the same part", parts[other]))
        }
        Error::MissingPart(shard) => Failure::rejection(format!("part {shard} is missing")),
        Error::NoGroup => Failure::error(error),
        // A node refuses children that do not verify or do not join.
        Error::Segments(error) => Failure::from(error).at("the parts"),
        other => flock_task::failure(other, None).at(output.name()),
    }
}
