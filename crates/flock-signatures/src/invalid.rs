//! The crate's error.

/// Why a key, a message, a context or a signature is refused.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Invalid {
    /// Something has another length than its scheme and its types give.
    #[error("the {what} must have {expected} bytes, but has {found}")]
    #[non_exhaustive]
    Length {
        /// What it is.
        what: &'static str,
        /// The bytes that it must have.
        expected: usize,
        /// The bytes that it has.
        found: usize,
    },
    /// Something ends before the type codes that would give its length.
    #[error("the {what} is too short: it has {found} bytes")]
    #[non_exhaustive]
    Short {
        /// What it is.
        what: &'static str,
        /// The bytes that it has.
        found: usize,
    },
    /// Something is longer than it may be.
    #[error("the {what} may have at most {limit} bytes, but has {found}")]
    #[non_exhaustive]
    Long {
        /// What it is.
        what: &'static str,
        /// The most bytes that it may have.
        limit: usize,
        /// The bytes that it has.
        found: usize,
    },
    /// No parameter set has this type code.
    #[error("{code:#x} is no {name} type")]
    #[non_exhaustive]
    TypeCode {
        /// The list that lacks it.
        name: &'static str,
        /// The code.
        code: u32,
    },
    /// An HSS key has this many levels.
    #[error("an HSS key has 1 to 8 levels, but this has {0}")]
    Levels(u32),
    /// Another rule of the scheme is broken, such as that the signature leads to the key's root.
    #[error("{0}")]
    Rule(&'static str),
}

impl Invalid {
    pub(crate) fn length(what: &'static str, expected: usize, found: usize) -> Result<(), Self> {
        if found == expected { Ok(()) } else { Err(Self::Length { what, expected, found }) }
    }

    pub(crate) fn limit(what: &'static str, limit: usize, found: usize) -> Result<(), Self> {
        if found <= limit { Ok(()) } else { Err(Self::Long { what, limit, found }) }
    }
}
