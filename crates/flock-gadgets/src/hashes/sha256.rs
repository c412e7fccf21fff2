//! SHA-256 of a message: one instance for each padded block, in order.

use std::io::{self, Read};
use std::ops::Range;

use flock_r1cs::{Builder, Wire};
use flock_statement::{Draft, Rules, Stride, input, output};

use super::wires;
use crate::native;
use crate::sha256::{IV, circuit, compress};

pub(super) fn blocks(length: u64) -> u64 {
    (length + 9).div_ceil(64)
}

/// How many bytes of `block` are message, and the block with zeros in their place.
fn padded(length: u64, block: u64) -> (usize, [u8; 64]) {
    let (used, mut bytes) = (length.saturating_sub(64 * block).min(64) as usize, [0; 64]);
    if block == length / 64 {
        bytes[used] = 0x80;
    }
    if block + 1 == blocks(length) {
        bytes[56..].copy_from_slice(&(8 * length).to_be_bytes());
    }
    (used, bytes)
}

/// What SHA-256 appends to a message of `length` bytes.
pub fn padding(length: u64) -> Vec<u8> {
    let blocks = (length / 64..blocks(length)).map(|block| padded(length, block));
    blocks.flat_map(|(used, bytes)| bytes.into_iter().skip(used)).collect()
}

pub(super) fn constrain(rules: &mut Rules, firsts: Stride, length: u64) {
    rules.pin(firsts, input(0), &IV);
    constrain_rest(rules, firsts, 0, length);
}

/// Appends instances that finish a hash with `length` more bytes, and returns them. They go on from
/// the outputs of the instance `after`, which has absorbed `absorbed` whole blocks.
///
/// They are linked and padded, and the outputs of the last are the digest. The bytes themselves are
/// left to [declare](crate::Hash::secrets), pin or link. Several hashes can share their first blocks.
///
/// # Panics
/// If the draft is of another circuit than [SHA-256's](crate::sha256::circuit).
#[track_caller]
pub fn resume(draft: &mut Draft, after: u64, absorbed: u64, length: u64) -> Range<u64> {
    assert!(draft.circuit() == circuit(), "a draft of SHA-256's circuit");
    let instances = draft.append(blocks(length));
    draft.link((Stride::one(after), output(0)), (instances.start, input(0)), 32);
    constrain_rest(draft, Stride::one(instances.start), absorbed, length);
    instances
}

/// The links and the padding of a message's last `length` bytes, which follow `absorbed` blocks.
fn constrain_rest(rules: &mut Rules, firsts: Stride, absorbed: u64, length: u64) {
    for earlier in firsts.widen(blocks(length) - 1) {
        rules.link((earlier, output(0)), (earlier.start + 1, input(0)), 32);
    }
    for block in length / 64..blocks(length) {
        let (used, bytes) = padded(64 * absorbed + length, absorbed + block);
        rules.pin(firsts.plus(block), input(32 + used), &bytes[used..]);
    }
}

/// Turns the record of the block before `block` into that of `block`.
pub(super) fn advance(
    record: &mut [u8; 200],
    message: &mut impl Read,
    length: u64,
    block: u64,
) -> io::Result<()> {
    let state = if block == 0 { IV } else { native::sha256(record) };
    let (used, bytes) = padded(length, block);
    record[..32].copy_from_slice(&state);
    record[32..96].copy_from_slice(&bytes);
    message.read_exact(&mut record[32..32 + used])
}

pub(super) fn gadget(builder: &mut Builder, message: &[Wire]) -> [Wire; 256] {
    let (length, mut parts) = (message.len() as u64 / 8, message.chunks(512));
    (0..blocks(length)).fold(wires(&IV, &[]), |state, block| {
        let block = wires(&padded(length, block).1, parts.next().unwrap_or_default());
        compress(builder, &state, &block)
    })
}
