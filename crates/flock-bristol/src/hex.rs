//! Integers in hex, which is how the values of a circuit are written.

/// `text` without a leading `0x` or `0X`.
pub fn without_prefix(text: &str) -> &str {
    text.strip_prefix("0x").or_else(|| text.strip_prefix("0X")).unwrap_or(text)
}

/// The little-endian bytes of a hex integer, or why it is none.
pub fn integer(text: &str) -> Result<Vec<u8>, String> {
    let digits = without_prefix(text);
    if digits.is_empty() {
        return Err("has no digits".into());
    }
    let mut value = vec![0; digits.len().div_ceil(2)];
    for (i, digit) in digits.chars().rev().enumerate() {
        let nibble =
            digit.to_digit(16).ok_or_else(|| format!("has {digit:?}, which is not hex"))?;
        value[i / 2] |= (nibble as u8) << (i % 2 * 4);
    }
    Ok(value)
}
