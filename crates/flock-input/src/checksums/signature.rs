//! Takes the list out of a file that OpenPGP or signify has signed. The signature is not checked.

use super::line::Line;
use crate::error::{Result, refuse};

/// Where in a file a line is.
#[derive(Clone, Copy, Default, PartialEq)]
pub(super) enum Part {
    /// In a file with no signature so far.
    #[default]
    Plain,
    /// At the signature that signify puts above the list.
    Signify,
    /// Among the armour's headers, which a blank line ends.
    Headers,
    Signed,
    Signature,
    /// Below the signature.
    Unsigned,
}

impl Part {
    /// Moves past `line`, and returns what the list has there. `is_first` says that it has nothing yet.
    pub(super) fn strip<'a>(&mut self, line: &'a str, is_first: bool) -> Result<Option<&'a str>> {
        const UNSIGNED: &str =
            "the signature does not cover every checksum: remove those outside it";
        *self = match (*self, line.trim()) {
            (Self::Plain | Self::Unsigned, "-----BEGIN PGP SIGNED MESSAGE-----") => {
                if *self == Self::Plain && !is_first {
                    refuse!(Malformed, "{UNSIGNED}");
                }
                Self::Headers
            }
            (Self::Plain, text) if is_first && text.starts_with("untrusted comment:") => {
                Self::Signify
            }
            (Self::Plain, _) => return Ok(Some(line)),
            (Self::Signify | Self::Headers, "") => Self::Signed,
            (Self::Signed, "-----BEGIN PGP SIGNATURE-----") => Self::Signature,
            // The armour puts a dash and a space before a line, if it likes.
            (Self::Signed, _) => return Ok(Some(line.strip_prefix("- ").unwrap_or(line))),
            (Self::Signature, "-----END PGP SIGNATURE-----") => Self::Unsigned,
            (Self::Signature, _) => Self::Signature,
            (_, text) if Line::parse(text).is_ok() => refuse!(Malformed, "{UNSIGNED}"),
            (Self::Signify, _) => Self::Signed,
            (part, _) => part,
        };
        Ok(None)
    }
}
