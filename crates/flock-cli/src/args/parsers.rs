//! Parsers of single arguments.

use std::ffi::OsStr;
use std::ops::Range;

use clap::builder::{PossibleValue, PossibleValuesParser, TypedValueParser};
use clap::{Arg, Command};
use flock_prover::Shard;
use flock_signatures::Scheme;

/// Parses the name of one of `all`, which help and completions then list.
pub(super) fn one_of<T: Copy + Send + Sync>(
    all: &'static [T],
    name: fn(T) -> &'static str,
) -> impl TypedValueParser<Value = T> {
    OneOf { all, name }
}

#[derive(Clone)]
struct OneOf<T: 'static> {
    all: &'static [T],
    name: fn(T) -> &'static str,
}

impl<T: Copy + Send + Sync> TypedValueParser for OneOf<T> {
    type Value = T;

    fn parse_ref(
        &self,
        command: &Command,
        arg: Option<&Arg>,
        given: &OsStr,
    ) -> Result<T, clap::Error> {
        flock_input::names::choose(self.all, self.name, &given.to_string_lossy()).ok_or_else(|| {
            let names = PossibleValuesParser::new(self.all.iter().copied().map(self.name));
            names.parse_ref(command, arg, given).expect_err("an exact name was looked for")
        })
    }

    fn possible_values(&self) -> Option<Box<dyn Iterator<Item = PossibleValue> + '_>> {
        Some(Box::new(self.all.iter().map(|&item| PossibleValue::new((self.name)(item)))))
    }
}

pub(super) fn signature_scheme() -> impl TypedValueParser<Value = Scheme> {
    one_of(Scheme::ALL, Scheme::name)
}

pub(super) fn shard(text: &str) -> Result<Shard, &'static str> {
    let parse = |(index, count): (&str, &str)| Shard::new(index.parse().ok()?, count.parse().ok()?);
    text.split_once('/').and_then(parse).ok_or("expected I/N with I from 0 to N - 1, such as 0/4")
}

pub(super) fn range(text: &str) -> Result<Range<u64>, &'static str> {
    let parse = |(start, end): (&str, &str)| Some(start.parse().ok()?..end.parse().ok()?);
    let range = text.split_once("..").and_then(parse).filter(|range| range.start <= range.end);
    range.ok_or("expected A..B with A at most B, such as 0..16 for the first 16 bytes")
}

pub(super) fn bits(text: &str) -> Result<f64, &'static str> {
    let bits = text.parse().ok().filter(|bits: &f64| bits.is_finite() && *bits >= 0.0);
    bits.ok_or("expected a number of bits, such as 100")
}
