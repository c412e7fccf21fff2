//! Four lanes in plain integers, which the compiler may vectorise.

use std::array::from_fn;

use super::{Lanes, Shuffle, Vector};

#[derive(Clone, Copy)]
pub(crate) struct Portable;

type V = [u32; 4];

/// Defines methods by their result in lane `$i`.
macro_rules! lanewise {
    ($(fn $name:ident($($argument:ident: $type:ty),*) = |$i:pat_param| $lane:expr;)*) => {$(
        #[inline(always)]
        fn $name(self, $($argument: $type),*) -> V {
            let lane = |$i: usize| $lane;
            [lane(0), lane(1), lane(2), lane(3)]
        }
    )*};
}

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

    lanewise! {
        fn load(words: &[u32]) = |i| words[i];
        fn add(x: V, y: V) = |i| x[i].wrapping_add(y[i]);
        fn swap_bytes(x: V) = |i| x[i].swap_bytes();
    }
}

impl Lanes for Portable {
    lanewise! {
        fn splat(word: u32) = |_| word;
        fn xor(x: V, y: V) = |i| x[i] ^ y[i];
        fn choose(x: V, y: V, z: V) = |i| z[i] ^ (x[i] & (y[i] ^ z[i]));
        fn shift_right(x: V, bits: u32) = |i| x[i] >> bits;
        fn rotate_right(x: V, bits: u32) = |i| x[i].rotate_right(bits);
    }

    #[inline(always)]
    fn any_clear(self, x: V, mask: u32) -> bool {
        x.iter().any(|word| word & mask == 0)
    }
}

impl Portable {
    /// Alternates pieces of `SIZE` bytes.
    #[inline(always)]
    fn zip<const SIZE: usize>(self, x: V, y: V) -> [V; 2] {
        let (x, y) = (x.map(u32::to_le_bytes), y.map(u32::to_le_bytes));
        let sources = [x.as_flattened(), y.as_flattened()];
        let bytes: [u8; 32] = from_fn(|i| sources[i / SIZE % 2][i / (2 * SIZE) * SIZE + i % SIZE]);
        [self.load_bytes(&bytes), self.load_bytes(&bytes[16..])]
    }
}

impl Shuffle for Portable {
    lanewise! {
        fn load_bytes(bytes: &[u8]) = |i| u32::from_le_bytes(bytes.as_chunks().0[i]);
    }

    #[inline(always)]
    fn store_bytes(self, x: V, bytes: &mut [u8]) {
        bytes[..16].copy_from_slice(x.map(u32::to_le_bytes).as_flattened());
    }

    #[inline(always)]
    fn zip8(self, x: V, y: V) -> [V; 2] {
        self.zip::<1>(x, y)
    }

    #[inline(always)]
    fn zip16(self, x: V, y: V) -> [V; 2] {
        self.zip::<2>(x, y)
    }

    #[inline(always)]
    fn zip32(self, x: V, y: V) -> [V; 2] {
        [[x[0], y[0], x[1], y[1]], [x[2], y[2], x[3], y[3]]]
    }

    #[inline(always)]
    fn zip64(self, x: V, y: V) -> [V; 2] {
        [[x[0], x[1], y[0], y[1]], [x[2], x[3], y[2], y[3]]]
    }
}
