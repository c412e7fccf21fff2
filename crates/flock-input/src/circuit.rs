//! The inputs of `circuit`.

use std::collections::{BTreeMap, BTreeSet};

use flock_circuits::{BitOrder, Bristol, Claim};
use num_bigint::BigUint;

use crate::error::{Error, ErrorKind, Result, refuse};
use crate::json::Json;
use crate::table::{self, Shape};
use crate::value::excerpt;
use crate::{Text, limits};

/// The base of values that have no prefix.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Radix {
    /// 2
    Binary = 2,
    /// 10
    Decimal = 10,
    /// 16
    Hex = 16,
}

impl Radix {
    /// Every radix.
    pub const ALL: &[Self] = &[Self::Binary, Self::Decimal, Self::Hex];

    /// The number, in decimal.
    pub const fn name(self) -> &'static str {
        match self {
            Self::Binary => "2",
            Self::Decimal => "10",
            Self::Hex => "16",
        }
    }
}

/// Reads a circuit in either Bristol format, whose wires are in `order`.
pub fn bristol(mut text: Text, order: BitOrder) -> Result<Bristol> {
    Ok(Bristol::parse_in(order, &text.read_string()?)?)
}

/// The same, in the order that gives the circuit which `claim` names, or else in the default one.
pub fn bristol_of(mut text: Text, claim: &Claim) -> Result<Bristol> {
    let text = text.read_string()?;
    let usual = Bristol::parse(&text)?;
    match claim {
        Claim::Circuit(rows) if rows.circuit_digest() != usual.digest() => {
            let other = Bristol::parse_in(BitOrder::Msb, &text)?;
            Ok(if rows.circuit_digest() == other.digest() { other } else { usual })
        }
        _ => Ok(usual),
    }
}

/// Reads one instance from each row of a table or a JSON array, and returns their input records.
///
/// Without a `radix` values are hex, and one that could also be binary, such as `0b10`, is refused.
pub fn records(mut text: Text, bristol: &Bristol, radix: Option<Radix>) -> Result<Vec<u8>> {
    let (widths, declared) = (bristol.input_widths(), bristol.declared_input_widths());
    let is_value = |text: &str| {
        let (digits, radix) = digits(text, radix);
        !digits.is_empty() && digits.chars().all(|c| c.is_digit(radix))
    };
    let text_of = |json: Json| number(json, radix);
    let limit = limits::RECORD_BYTES / bristol.circuit().input_bytes() as u64;
    let shape = Shape::new(widths.len(), limit, &is_value);
    let shape = Shape { declared: declared.len(), text_of: &text_of, ..shape };

    let (mut records, mut doubts) = (Vec::new(), Doubts::default());
    table::rows(&mut text, &shape, |line, row| {
        let widths = if row.len() == widths.len() { widths } else { declared };
        let mut values = Vec::new();
        for (index, (&text, &width)) in row.iter().zip(widths).enumerate() {
            let value = in_hex(text, radix, index, width);
            if radix.is_none() {
                doubts.add(line, index, text, value.is_ok())?;
            }
            values.extend(Some(value?).filter(|_| width > 0));
        }
        records.extend(bristol.record(&values)?);
        Ok(())
    })?;
    doubts.finish().map(|()| records)
}

/// The digits of a value without its prefix and underscores, and their base.
fn digits(text: &str, radix: Option<Radix>) -> (String, u32) {
    let radix = radix.unwrap_or(Radix::Hex);
    let (digits, radix) = match text.split_at_checked(2) {
        Some(("0x" | "0X", digits)) => (digits, 16),
        Some(("0o" | "0O", digits)) => (digits, 8),
        Some(("0b" | "0B", digits)) if radix != Radix::Hex => (digits, 2),
        _ => (text, radix as u32),
    };
    (digits.replace('_', ""), radix)
}

fn in_hex(text: &str, radix: Option<Radix>, index: usize, width: usize) -> Result<String> {
    let (digits, radix) = digits(text, radix);
    if let Some(c) = digits.chars().find(|c| !c.is_digit(radix)) {
        let base = if radix == 16 { "hex".into() } else { format!("a digit of base {radix}") };
        refuse!(Malformed, "input {index} has {c:?}, which is not {base}");
    }
    if digits.is_empty() {
        refuse!(Malformed, "input {index} has no digits");
    }
    // The length is checked first, since changing the base takes quadratic time.
    let significant = digits.trim_start_matches('0').len();
    let is_short = significant.saturating_sub(1) * radix.ilog2() as usize <= width;
    match is_short.then(|| BigUint::parse_bytes(digits.as_bytes(), radix)).flatten() {
        Some(value) if value.bits() <= width as u64 => Ok(value.to_str_radix(16)),
        _ => refuse!(Malformed, "input {index} does not fit in {width} bits"),
    }
}

/// A JSON number, which is decimal, in hex.
fn number(json: Json, radix: Option<Radix>) -> Result<String> {
    let text = match json.raw() {
        "false" => "0",
        "true" => "1",
        text if text.bytes().all(|byte| byte.is_ascii_digit()) => text,
        _ => return Err(json.expected("a whole number")),
    };
    match radix {
        None | Some(Radix::Decimal) => {
            let most = flock_circuits::Circuit::MAX_PORTS;
            let digits = in_hex(text, Some(Radix::Decimal), 0, most);
            digits
                .map(|digits| format!("0x{digits}"))
                .map_err(|_| json.expected("a smaller number"))
        }
        Some(_) if text.len() == 1 => Ok(text.into()),
        Some(_) => refuse!(Ambiguous, "{} is decimal unless it is in quotes", excerpt(text)),
    }
}

/// Values such as `0b10`, which are hex only if their column has plain hex of the same length.
#[derive(Default)]
struct Doubts {
    /// By column and length: the first such value, and whether there is plain hex.
    doubtful: BTreeMap<(usize, usize), Error>,
    settled: BTreeSet<(usize, usize)>,
}

impl Doubts {
    fn add(&mut self, line: Option<u64>, column: usize, text: &str, is_hex: bool) -> Result<()> {
        let key = (column, text.len());
        let is_binary = |bits: &[u8]| !bits.is_empty() && bits.iter().all(|b| b"01_".contains(b));
        match text.as_bytes() {
            [b'0', b'b' | b'B', bits @ ..] if is_binary(bits) => {
                let doubt = || {
                    let fix = "say which with --radix 2 or --radix 16";
                    let reason = format!("{} could be binary or hex: {fix}", excerpt(text));
                    line.into_iter().fold(Error::new(ErrorKind::Ambiguous, reason), Error::at_line)
                };
                if !is_hex {
                    return Err(doubt());
                }
                self.doubtful.entry(key).or_insert_with(doubt);
            }
            [b'0', b'x' | b'X' | b'o' | b'O', ..] => {}
            // Digits alone could be decimal among binary, and settle nothing.
            digits if digits.iter().any(u8::is_ascii_alphabetic) => _ = self.settled.insert(key),
            _ => {}
        }
        Ok(())
    }

    fn finish(self) -> Result<()> {
        let left = self.doubtful.into_iter().filter(|(key, _)| !self.settled.contains(key));
        left.map(|(_, error)| error).min_by_key(Error::line).map_or(Ok(()), Err)
    }
}
