//! Ranges of bits in byte strings, lowest bit first.

/// Copies the `width` bits of `source` from bit `offset` on to `target`, which just holds them.
///
/// # Panics
/// If `source` ends before those bits do.
pub fn extract(target: &mut [u8], source: &[u8], offset: usize, width: usize) {
    let (source, shift) = (&source[offset / 8..], offset % 8);
    if shift == 0 {
        target.copy_from_slice(&source[..target.len()]);
    } else {
        for (i, byte) in target.iter_mut().enumerate() {
            *byte = source[i] >> shift | source.get(i + 1).map_or(0, |next| next << (8 - shift));
        }
    }
    if let Some(last) = target.last_mut() {
        *last &= u8::MAX >> (width.next_multiple_of(8) - width);
    }
}

/// ORs `value` into `target` from bit `offset` on. Its set bits must fit.
///
/// # Panics
/// If `offset` is past the end of `target`.
pub fn deposit(target: &mut [u8], offset: usize, value: &[u8]) {
    let mut carry = 0;
    for (byte, &next) in target[offset / 8..].iter_mut().zip(value.iter().chain([&0])) {
        let [low, high] = (u16::from(next) << (offset % 8)).to_le_bytes();
        *byte |= low | carry;
        carry = high;
    }
}

/// The number of bits up to and including the highest that is set.
pub fn significant(value: &[u8]) -> usize {
    value.iter().rposition(|&byte| byte != 0).map_or(0, |i| 8 * i + value[i].ilog2() as usize + 1)
}
