//! Statements in JSON.

use flock_circuits::Claim;
use serde::Deserialize;
use serde::de::IgnoredAny;

use crate::Text;
use crate::error::Result;

/// Reads what `--json` prints, or its `statement` alone.
pub fn statement(mut text: Text) -> Result<Claim> {
    #[derive(Deserialize)]
    #[serde(expecting = "an object")]
    struct Printed<T> {
        statement: T,
    }
    let text = text.read_string()?;
    match serde_json::from_str::<Printed<Option<IgnoredAny>>>(&text)?.statement {
        Some(_) => Ok(serde_json::from_str::<Printed<Claim>>(&text)?.statement),
        None => Ok(serde_json::from_str(&text)?),
    }
}
