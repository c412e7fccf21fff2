//! Plain integers, for any processor.

use std::array::from_fn;

use super::{Lanes, Shuffle, Vector};

/// Defines methods that are one expression each.
macro_rules! plain {
    ($(fn $name:ident($($argument:ident: $type:ty),*) -> $result:ty $body:block)*) => {$(
        #[inline(always)]
        fn $name(self, $($argument: $type),*) -> $result $body
    )*};
}

/// Arithmetic on one lane: the state of one message is all that general registers can hold.
#[derive(Clone, Copy)]
pub(crate) struct Scalar;

impl Vector for Scalar {
    type V = u32;
    const LANES: usize = 1;

    #[inline(never)]
    fn enter<R>(self, kernel: impl FnOnce() -> R) -> R {
        kernel()
    }

    #[inline(always)]
    fn store(self, x: u32, words: &mut [u32]) {
        words[0] = x;
    }

    plain! {
        fn load(words: &[u32]) -> u32 { words[0] }
        fn add(x: u32, y: u32) -> u32 { x.wrapping_add(y) }
        fn swap_bytes(x: u32) -> u32 { x.swap_bytes() }
    }
}

impl Lanes for Scalar {
    plain! {
        fn splat(word: u32) -> u32 { word }
        fn sub(x: u32, y: u32) -> u32 { x.wrapping_sub(y) }
        fn xor(x: u32, y: u32) -> u32 { x ^ y }
        fn choose(x: u32, y: u32, z: u32) -> u32 { z ^ (x & (y ^ z)) }
        fn shift_right(x: u32, bits: u32) -> u32 { x >> bits }
        fn rotate_right(x: u32, bits: u32) -> u32 { x.rotate_right(bits) }
        fn any_clear(x: u32, mask: u32) -> bool { x & mask == 0 }
    }
}

/// Data movement on four lanes.
#[derive(Clone, Copy)]
pub(crate) struct Portable;

type V = [u32; 4];

impl Vector for Portable {
    type V = V;
    const LANES: usize = 4;

    #[inline(never)]
    fn enter<R>(self, kernel: impl FnOnce() -> R) -> R {
        kernel()
    }

    #[inline(always)]
    fn store(self, x: V, words: &mut [u32]) {
        words[..4].copy_from_slice(&x);
    }

    plain! {
        fn load(words: &[u32]) -> V { from_fn(|i| words[i]) }
        fn add(x: V, y: V) -> V { from_fn(|i| x[i].wrapping_add(y[i])) }
        fn swap_bytes(x: V) -> V { x.map(u32::swap_bytes) }
    }
}

/// Swaps the odd pieces of `x` with the even pieces of `y`. `even` masks the even pieces.
#[inline(always)]
fn exchange(x: V, y: V, bits: u32, even: u32) -> [V; 2] {
    [
        from_fn(|i| x[i] & even | (y[i] & even) << bits),
        from_fn(|i| x[i] >> bits & even | y[i] & !even),
    ]
}

impl Shuffle for Portable {
    #[inline(always)]
    fn store_bytes(self, x: V, bytes: &mut [u8]) {
        bytes[..16].copy_from_slice(x.map(u32::to_le_bytes).as_flattened());
    }

    #[inline(always)]
    fn zip8(self, x: V, y: V) -> [V; 2] {
        let [even, odd] = exchange(x, y, 8, 0x00ff_00ff);
        self.zip16(even, odd)
    }

    #[inline(always)]
    fn zip16(self, x: V, y: V) -> [V; 2] {
        let [even, odd] = exchange(x, y, 16, 0x0000_ffff);
        self.zip32(even, odd)
    }

    plain! {
        fn load_bytes(bytes: &[u8]) -> V { from_fn(|i| u32::from_le_bytes(bytes.as_chunks().0[i])) }
        fn zip32(x: V, y: V) -> [V; 2] { [[x[0], y[0], x[1], y[1]], [x[2], y[2], x[3], y[3]]] }
        fn zip64(x: V, y: V) -> [V; 2] { [[x[0], x[1], y[0], y[1]], [x[2], x[3], y[2], y[3]]] }
    }
}
