//! Bit matrices as two 16-entry tables, for instruction sets with a byte shuffle.

use super::multipliers;

/// The images of the low nibble, and of the high one.
pub(super) type Nibbles = [u128; 2];

/// Tabulates the matrix whose columns are the bytes of `columns`.
#[inline(always)]
pub(super) const fn tabulate(columns: u64) -> Nibbles {
    const fn table(columns: [u8; 4]) -> u128 {
        // Each factor has a one in the entries whose index has that bit.
        let low = (columns[0] as u64 * 0x0100_0100_0100_0100)
            ^ (columns[1] as u64 * 0x0101_0000_0101_0000)
            ^ (columns[2] as u64 * 0x0101_0101_0000_0000);
        let high = low ^ (columns[3] as u64 * 0x0101_0101_0101_0101);
        low as u128 | (high as u128) << 64
    }
    [table((columns as u32).to_le_bytes()), table(((columns >> 32) as u32).to_le_bytes())]
}

multipliers!(Nibbles, tabulate);

#[inline(always)]
pub(super) fn multiplier(factor: crate::F8) -> &'static Nibbles {
    &MULTIPLIERS[usize::from(factor.bits())]
}
