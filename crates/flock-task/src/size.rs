//! Amounts of memory, as people write them.

use std::fmt;
use std::str::FromStr;

/// A number of bytes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Size(pub u64);

impl FromStr for Size {
    type Err = &'static str;

    /// `MiB` and a bare `M` are powers of 1024, and `MB` is a power of 1000.
    fn from_str(text: &str) -> Result<Self, Self::Err> {
        const EXPECTED: &str = "expected a size, such as 512MiB or 1.5GiB";
        let text = text.trim().to_ascii_lowercase();
        let (number, unit) = text.split_at(text.find(char::is_alphabetic).unwrap_or(text.len()));
        let power = unit.chars().next().and_then(|prefix| "kmgt".find(prefix));
        let scale = match (power, unit.get(1..)) {
            (Some(power), Some("" | "i" | "ib")) => 1024u64.pow(power as u32 + 1),
            (Some(power), Some("b")) => 1000u64.pow(power as u32 + 1),
            _ if matches!(unit, "" | "b") => 1,
            _ => return Err(EXPECTED),
        };
        let number = number.trim().parse::<f64>().ok().filter(|number| *number >= 0.0);
        number.map(|number| Self((number * scale as f64) as u64)).ok_or(EXPECTED)
    }
}

/// Rounded up, so that a size that is needed can be passed back as it is printed.
impl fmt::Display for Size {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.0 {
            bytes @ ..0x10_0000 => write!(f, "{bytes}B"),
            bytes if bytes.is_multiple_of(1 << 30) => write!(f, "{}GiB", bytes >> 30),
            bytes => write!(f, "{}MiB", bytes.div_ceil(1 << 20)),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::Size;

    #[test]
    fn sizes_are_read_in_any_usual_form() {
        let forms = [("512MiB", 1 << 29), ("1.5 g", 3 << 29), ("2GB", 2_000_000_000), ("77", 77)];
        for (text, bytes) in forms {
            assert_eq!(text.parse(), Ok(Size(bytes)));
        }
        for text in ["", "MiB", "-1G", "1e9", "5 miles", "1é", "inf"] {
            assert!(text.parse::<Size>().is_err(), "{text}");
        }
        assert_eq!(Size((5 << 20) + 1).to_string(), "6MiB");
    }
}
