//! `merge`: joins the parts that shards made.

use std::io::{self, BufReader};

use flock_prover::{Error, Summary};
use flock_report::{At, Failure, Report, Result, Source};
use flock_task::Rereader;

use crate::args::Merge;
use crate::console;
use crate::output::Output;

pub(crate) fn run(args: &Merge, json: bool) -> Result<()> {
    let output = Output::new(&args.output, &args.parts)?;
    let mut parts = Rereader::new(&console::listener());
    args.parts.iter().try_for_each(|part| parts.add(part).at(part))?;

    let draft = output.draft("merge")?;
    let merge = || {
        draft.file().set_len(0).at(output.name())?;
        let open = |part| parts.open(part).map(BufReader::new);
        let header = flock_prover::merge(args.parts.len(), open, io::BufWriter::new(draft.file()))
            .map_err(|error| explain(error, &args.parts, &output))?;
        let config = header.config().ok_or(flock_verifier::Error::CustomScheme);
        let (config, claim) = (config.at(&args.parts[0])?, header.claim().at(&args.parts[0])?);
        let bytes = draft.file().metadata().at(output.name())?.len();
        Ok((config, claim, Summary::new(&header).with_file_bytes(bytes)))
    };
    let (config, claim, summary) = match merge() {
        Ok(merged) => draft.finish().map(|()| merged)?,
        Err(failure) => {
            draft.discard();
            return Err(failure);
        }
    };

    let report = Report::new(claim, config, &summary).with_security_bits(None);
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
        other => flock_task::failure(other, None).at(output.name()),
    }
}
