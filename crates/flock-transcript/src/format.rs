//! The versions of the protocol.

use std::{fmt, str::FromStr};

/// A version of the protocol, and of the files that hold its proofs.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Format {
    /// The paper's protocol, for one circuit.
    #[default]
    One,
    /// Binds the instances first. It is faster and smaller, and holds several circuits.
    Two,
}

/// No format has this number.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("unknown format {0:?}: expected 1 or 2")]
pub struct UnknownFormat(String);

impl Format {
    /// Every format.
    pub const ALL: &[Self] = &[Self::One, Self::Two];

    /// The number used on command lines and in files.
    pub const fn number(self) -> u32 {
        match self {
            Self::One => 1,
            Self::Two => 2,
        }
    }
}

impl fmt::Display for Format {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.number().fmt(f)
    }
}

impl FromStr for Format {
    type Err = UnknownFormat;

    fn from_str(number: &str) -> Result<Self, UnknownFormat> {
        let format = Self::ALL.iter().copied().find(|format| format.to_string() == number);
        format.ok_or_else(|| UnknownFormat(number.chars().take(40).collect()))
    }
}
