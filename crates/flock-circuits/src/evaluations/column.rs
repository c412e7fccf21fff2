//! The values of one public input or output in all rows.

use flock_bristol::hex::{integer, without_prefix};
use flock_r1cs::Circuit;
use flock_statement::bits;
use flock_statement::encoding::{Reader, Writer};

use crate::{Error, limits};

/// Integers that are all written with the same number of hex digits.
#[derive(Clone, Debug)]
pub(crate) struct Column {
    digits: usize,
    /// `digits.div_ceil(2)` bytes for each row, little-endian.
    values: Vec<u8>,
}

impl Column {
    const MAX_DIGITS: u64 = Circuit::MAX_PORTS as u64 / 4;

    /// The `width` bits from `offset` on in each of `records`.
    pub(super) fn extract(records: std::slice::Chunks<u8>, offset: usize, width: usize) -> Self {
        let mut values = vec![0; records.len() * width.div_ceil(8)];
        for (value, record) in values.chunks_mut(width.div_ceil(8)).zip(records) {
            bits::extract(value, record, offset, width);
        }
        Self { digits: width.div_ceil(4), values }
    }

    /// Reads hex integers, and pads them to the longest. `omitted` counts the bytes of padding.
    pub(crate) fn from_hex(
        side: &'static str,
        index: usize,
        texts: &[&str],
        omitted: &mut u64,
    ) -> Result<Self, Error> {
        let digits = texts.iter().map(|text| without_prefix(text).len()).max().unwrap_or(0).max(1);
        Error::limit("hex digits", digits as u64, Self::MAX_DIGITS)?;
        let len = digits.div_ceil(2);
        let padding = |text: &&str| (len - without_prefix(text).len().div_ceil(2)) as u64;
        *omitted += texts.iter().map(padding).sum::<u64>();
        Error::limit("bytes of leading zeros left out", *omitted, limits::OMITTED_BYTES)?;
        let mut values = vec![0; len * texts.len()];
        for (row, (slot, text)) in values.chunks_mut(len).zip(texts).enumerate() {
            let refuse =
                |reason| Error::Value { side, index, reason: format!("of row {row} {reason}") };
            let value = integer(text).map_err(refuse)?;
            slot[..value.len()].copy_from_slice(&value);
        }
        Ok(Self { digits, values })
    }

    pub(super) fn digits(&self) -> usize {
        self.digits
    }

    pub(super) fn bytes(&self) -> usize {
        self.values.len()
    }

    /// Each row's integer, little-endian.
    pub(super) fn rows(&self) -> std::slice::Chunks<'_, u8> {
        self.values.chunks(self.digits.div_ceil(2))
    }

    /// The integer of `row`, in lower-case hex.
    pub(super) fn hex(&self, row: usize) -> Option<String> {
        let big_endian: Vec<u8> = self.rows().nth(row)?.iter().rev().copied().collect();
        Some(hex::encode(big_endian).split_off(self.digits % 2))
    }

    pub(super) fn encode<'w>(writer: &'w mut Writer, column: &Self) -> &'w mut Writer {
        writer.number(column.digits as u64).bytes(&column.values)
    }

    pub(super) fn decode(reader: &mut Reader) -> Result<Self, Error> {
        let (digits, values) = (reader.number()?, reader.bytes()?);
        Error::limit("hex digits", digits, Self::MAX_DIGITS)?;
        Error::nonempty("hex digit in each value", digits)?;
        let (digits, len) = (digits as usize, digits.div_ceil(2) as usize);
        if values.chunks(len).any(|v| v.len() < len || bits::significant(v) > 4 * digits) {
            return Err(Error::Malformed("a value does not match its number of digits"));
        }
        Ok(Self { digits, values: values.to_vec() })
    }
}

/// Columns are equal if their integers are, however many leading zeros they are written with.
impl PartialEq for Column {
    fn eq(&self, other: &Self) -> bool {
        fn trimmed(value: &[u8]) -> &[u8] {
            &value[..bits::significant(value).div_ceil(8)]
        }
        self.rows().map(trimmed).eq(other.rows().map(trimmed))
    }
}

impl Eq for Column {}

#[test]
fn a_column_is_as_wide_as_its_longest_value() {
    let mut omitted = 0;
    let column = Column::from_hex("input", 0, &["1", "0x12345"], &mut omitted).unwrap();
    assert_eq!((column.bytes(), omitted, column.hex(0)), (6, 2, Some("00001".into())));
}
