//! Keccak-256 and SHA3-256 of a message: one instance for each padded block, in order.
//!
//! A message byte is the XOR of an input and the same output of the instance before. It is secret,
//! so no rule names either.

use std::io::{self, Read};

use flock_r1cs::{Builder, Wire};
use flock_statement::{Rules, Stride, input, output};

use super::wires;
use crate::keccak::permute;
use crate::native;

/// The first byte of the padding in Keccak-256.
pub(super) const KECCAK: u8 = 0x01;
/// The first byte of the padding in SHA3-256.
pub(super) const SHA3: u8 = 0x06;

pub(super) const RATE: usize = 136;

pub(super) fn blocks(length: u64) -> u64 {
    length / RATE as u64 + 1
}

/// How many bytes of `block` are message, and what it adds to the state with zeros in their place.
fn padded(length: u64, block: u64, domain: u8) -> (usize, [u8; 200]) {
    let (used, mut bytes) = ((length - RATE as u64 * block).min(RATE as u64) as usize, [0; 200]);
    if used < RATE {
        bytes[used] = domain;
        bytes[RATE - 1] |= 0x80;
    }
    (used, bytes)
}

pub(super) fn constrain(rules: &mut Rules, firsts: Stride, length: u64, domain: u8) {
    let last = blocks(length) - 1;
    let (used, bytes) = padded(length, 0, domain);
    rules.pin(firsts, input(used), &bytes[used..]);
    if last == 0 {
        return;
    }
    for earlier in firsts.widen(last - 1) {
        rules.link((earlier, output(RATE)), (earlier.start + 1, input(RATE)), 200 - RATE);
    }
    let (used, bytes) = padded(length, last, domain);
    let earlier = firsts.plus(last - 1);
    rules.link_xor((earlier, output(used)), (earlier.start + 1, input(used)), &bytes[used..]);
}

/// Turns the record of the block before `block` into that of `block`.
pub(super) fn advance(
    record: &mut [u8; 200],
    message: &mut impl Read,
    length: u64,
    block: u64,
    domain: u8,
) -> io::Result<()> {
    let state = if block == 0 { [0; 200] } else { native::keccak(record) };
    let (used, mut bytes) = padded(length, block, domain);
    message.read_exact(&mut bytes[..used])?;
    *record = std::array::from_fn(|i| state[i] ^ bytes[i]);
    Ok(())
}

pub(super) fn gadget(builder: &mut Builder, message: &[Wire], domain: u8) -> [Wire; 256] {
    let (length, mut parts) = (message.len() as u64 / 8, message.chunks(8 * RATE));
    let state = (0..blocks(length)).fold([Wire::ZERO; 1600], |state, block| {
        let (_, bytes) = padded(length, block, domain);
        let block: [Wire; 1600] = wires(&bytes, parts.next().unwrap_or_default());
        let sum = std::array::from_fn(|i| builder.xor(state[i], block[i]));
        permute(builder, &sum)
    });
    std::array::from_fn(|i| state[i])
}
