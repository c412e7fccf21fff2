//! The two digests from which the transcript starts.

use flock_hash::HashKind;
use flock_r1cs::{Instances, Side, System, Values};
use flock_transcript::{Format, Writer, digest_words};

use super::glue::variables;
use crate::oracle::tables::port_number;

fn integers(numbers: impl IntoIterator<Item = u64>) -> Vec<u8> {
    numbers.into_iter().flat_map(u64::to_le_bytes).collect()
}

fn joined(strings: &[Vec<u8>]) -> Vec<u8> {
    strings
        .iter()
        .flat_map(|bytes| [integers([bytes.len() as u64]), bytes.clone()].concat())
        .collect()
}

pub(super) fn start(system: &System, commitment: &[u8], bits: u32, context: &[u8]) -> Writer {
    let port = |part: usize, port| port_number(system.parts()[part].circuit(), port) as u64;
    let public = |side| system.tuples().iter().filter(|tuple| tuple.side() == side).count();
    let mut counts = vec![bits as usize, system.parts().len(), system.flows().len()];
    counts.extend([public(Side::Send), public(Side::Receive)]);
    counts.extend(variables(system).into_iter().flatten());
    let counts = integers(counts.into_iter().map(|count| count as u64));
    let mut shape = vec![b"flock 2".to_vec(), commitment.to_vec(), counts];
    for part in system.parts() {
        shape.push([&part.circuit().digest()[..], &integers([part.count() as u64])].concat());
    }
    for flow in system.flows() {
        let enable = flow.enable().map_or(0, |enable| port(flow.part(), enable) + 1);
        let head = [flow.part() as u64, (flow.side() == Side::Receive).into(), flow.tag(), enable];
        let fields = flow
            .fields()
            .iter()
            .flat_map(|&(first, width)| [port(flow.part(), first), width as u64]);
        shape.push(integers(head.into_iter().chain(fields)));
    }

    let mut contents = vec![integers([system.rules().len() as u64, system.tuples().len() as u64])];
    for rule in system.rules() {
        let (kind, values) = match rule.values() {
            Values::Same(value) => (0, value),
            Values::PerRow(values) => (1, values),
            other => unreachable!("{other:?}"),
        };
        let mut numbers = vec![rule.width() as u64, rule.rows(), kind];
        for term in rule.terms() {
            numbers.extend([term.part() as u64, port(term.part(), term.port())]);
            match term.instances() {
                &Instances::Run { start, log_step } => numbers.extend([0, start, log_step.into()]),
                Instances::List(list) => numbers.extend([1].iter().chain(list)),
                other => unreachable!("{other:?}"),
            }
        }
        contents.extend([integers(numbers), values.clone()]);
    }
    for tuple in system.tuples() {
        let mut bytes = integers([(tuple.side() == Side::Receive).into(), tuple.tag()]);
        bytes.extend(tuple.fields().iter().flat_map(|field| field.to_le_bytes()));
        contents.push(bytes);
    }
    contents.push(context.to_vec());

    let mut transcript = Writer::with_format(Format::Two, &joined(&shape));
    transcript.absorb_words(&digest_words(&HashKind::Sha256.digest(&joined(&contents))));
    transcript
}
