//! Statements in JSON, and values in JSON as people write them.

use flock_circuits::Claim;
use serde::de::{Error, IgnoredAny};
use serde::{Deserialize, Deserializer};

use crate::error::Result;
use crate::{Text, table};

/// Reads what `--json` prints, or its `statement` alone.
pub fn statement(text: Text) -> Result<Claim> {
    #[derive(Deserialize)]
    #[serde(expecting = "an object")]
    struct Printed<T> {
        statement: T,
    }
    let text = text.into_string()?;
    match serde_json::from_str::<Printed<Option<IgnoredAny>>>(&text)?.statement {
        Some(_) => Ok(serde_json::from_str::<Printed<Claim>>(&text)?.statement),
        None => Ok(serde_json::from_str(&text)?),
    }
}

/// 32 bytes in hex.
#[derive(Clone, Copy)]
pub(crate) struct Node(pub(crate) [u8; 32]);

impl<'de> Deserialize<'de> for Node {
    fn deserialize<D: Deserializer<'de>>(from: D) -> std::result::Result<Self, D::Error> {
        table::digest(&String::deserialize(from)?).map(Self).map_err(Error::custom)
    }
}

/// A whole number, in quotes or not.
#[derive(Clone, Copy)]
pub(crate) struct Number(pub(crate) u64);

impl<'de> Deserialize<'de> for Number {
    fn deserialize<D: Deserializer<'de>>(from: D) -> std::result::Result<Self, D::Error> {
        let value = serde_json::Value::deserialize(from)?;
        // From 2^53 on, a number written with a point may have been rounded.
        let is_exact = |x: &f64| x.fract() == 0.0 && (0.0..(1u64 << 53) as f64).contains(x);
        let number = (value.as_u64())
            .or_else(|| value.as_f64().filter(is_exact).map(|x| x as u64))
            .or_else(|| value.as_str()?.trim().parse().ok());
        number.map(Self).ok_or_else(|| {
            let found = table::excerpt(value.to_string().trim_matches('"'));
            Error::custom(format!("expected a whole number below 2^64, found {found}"))
        })
    }
}
