//! The named trade-offs between speed, size and security.

use std::{fmt, str::FromStr};

use flock_pcs::{Format, Parameters, Regime};

use crate::Error;

/// A named choice of [`Parameters`].
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Profile {
    /// Rate 1/2, list decoding, 100 bits.
    #[default]
    Fast,
    /// Rate 1/4, list decoding, 100 bits and more grinding: about half the size.
    Slim,
    /// Rate 1/2, unique decoding, 128 bits. Format 1 reaches 120.
    Secure,
}

impl Profile {
    /// Every profile.
    pub const ALL: &[Self] = &[Self::Fast, Self::Slim, Self::Secure];

    /// The name used on command lines and in files.
    pub const fn name(self) -> &'static str {
        match self {
            Self::Fast => "fast",
            Self::Slim => "slim",
            Self::Secure => "secure",
        }
    }

    /// The profile's parameters in format 1, with the default hash.
    pub fn parameters(self) -> Parameters {
        self.parameters_in(Format::One)
    }

    /// The same in any format.
    pub fn parameters_in(self, format: Format) -> Parameters {
        // The smaller proofs of format 2 come partly from fewer lanes.
        let (secure, folds) = if format == Format::One { (120, 6) } else { (128, 5) };
        let builder = Parameters::builder().format(format);
        let narrow = builder.most_first_folds(folds);
        let builder = match self {
            Self::Fast => builder.log_inv_rate(1).regime(Regime::List).bits(100),
            Self::Slim => narrow.log_inv_rate(2).regime(Regime::List).bits(100).extra_grinding(3),
            Self::Secure => narrow.log_inv_rate(1).regime(Regime::Unique).bits(secure),
        };
        builder.build().expect("every profile is in range")
    }
}

impl fmt::Display for Profile {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

impl FromStr for Profile {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self, Error> {
        let profile = Self::ALL.iter().find(|profile| profile.name() == name);
        profile.copied().ok_or_else(|| Error::unknown("profile", name))
    }
}
