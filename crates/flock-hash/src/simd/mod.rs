//! Vectors of 32-bit lanes, with one implementation for each instruction set.
//!
//! The traits are implemented by tokens of size zero. A token exists only on a processor that has
//! its instructions, which is why every operation is safe. Operations compile to single
//! instructions only under [`Vector::enter`], so all that lies between the two, closures included,
//! is `#[inline(always)]`.

/// Defines methods of a token whose bodies are intrinsics that touch no memory.
#[cfg(any(target_arch = "x86_64", target_arch = "aarch64"))]
macro_rules! intrinsics {
    ($(fn $name:ident($($argument:ident: $type:ty),*) -> $result:ty $body:block)*) => {$(
        #[inline(always)]
        fn $name(self, $($argument: $type),*) -> $result {
            // SAFETY: the token proves that the processor has these instructions.
            unsafe { $body }
        }
    )*};
}

/// Defines `enter` for a token that proves `$features`.
#[cfg(any(target_arch = "x86_64", target_arch = "aarch64"))]
macro_rules! enter {
    ($features:literal) => {
        #[inline(always)]
        fn enter<R>(self, kernel: impl FnOnce() -> R) -> R {
            #[target_feature(enable = $features)]
            #[inline(never)]
            fn run<R>(kernel: impl FnOnce() -> R) -> R {
                // The compiler does not realign the stack for spills alone, and a spilled vector
                // that straddles two cache lines is slow. One aligned local aligns them all.
                std::hint::black_box(&mut std::mem::MaybeUninit::<flock_field::Line>::uninit());
                kernel()
            }
            // SAFETY: the token proves that the processor has these features.
            unsafe { run(kernel) }
        }
    };
}

#[cfg(target_arch = "x86_64")]
pub(crate) mod avx2;
#[cfg(target_arch = "x86_64")]
pub(crate) mod avx512;
#[cfg(target_arch = "aarch64")]
pub(crate) mod neon;
pub(crate) mod portable;
#[cfg(target_arch = "x86_64")]
pub(crate) mod sha_ni;
#[cfg(any(target_arch = "x86_64", target_arch = "aarch64"))]
pub(crate) mod twice;

/// What every vector can do. Loads and stores use the start of a slice, and panic if it is short.
pub(crate) trait Vector: Copy {
    type V: Copy;
    /// The number of 32-bit lanes: a power of two, at most 32.
    const LANES: usize;

    /// Runs `kernel` in a function compiled for this instruction set.
    fn enter<R>(self, kernel: impl FnOnce() -> R) -> R;
    fn load(self, words: &[u32]) -> Self::V;
    fn store(self, x: Self::V, words: &mut [u32]);
    fn add(self, x: Self::V, y: Self::V) -> Self::V;
    fn swap_bytes(self, x: Self::V) -> Self::V;
}

/// The arithmetic of both hashes, with one message in each lane.
pub(crate) trait Lanes: Vector {
    /// Whether integer instructions can run beside a full load of vector ones, and gain by it.
    const SPARE_PORTS: bool = false;

    fn splat(self, word: u32) -> Self::V;
    fn sub(self, x: Self::V, y: Self::V) -> Self::V;
    fn xor(self, x: Self::V, y: Self::V) -> Self::V;
    /// The bits of `y` where `x` is set, and of `z` elsewhere.
    fn choose(self, x: Self::V, y: Self::V, z: Self::V) -> Self::V;
    /// `bits` is a constant from 1 to 31.
    fn shift_right(self, x: Self::V, bits: u32) -> Self::V;
    /// `bits` is a constant from 1 to 31.
    fn rotate_right(self, x: Self::V, bits: u32) -> Self::V;
    /// Whether some lane has none of the bits of `mask`.
    fn any_clear(self, x: Self::V, mask: u32) -> bool;

    #[inline(always)]
    fn majority(self, x: Self::V, y: Self::V, z: Self::V) -> Self::V {
        self.choose(self.xor(x, y), z, y)
    }

    /// Adds the words at the start of a slice.
    #[inline(always)]
    fn add_stored(self, x: Self::V, words: &[u32]) -> Self::V {
        self.add(x, self.load(words))
    }

    /// Half of BLAKE3's mixing function, once the message word is in `a`.
    #[inline(always)]
    fn mix<const FIRST: u32, const SECOND: u32>(self, [a, b, c, d]: [Self::V; 4]) -> [Self::V; 4] {
        let a = self.add(self.pin(a), b);
        let d = self.rotate_right(self.xor(d, a), FIRST);
        let c = self.add(c, d);
        [a, self.rotate_right(self.xor(b, c), SECOND), c, d]
    }

    /// The identity, computed here: between the vector instructions before it and those after.
    #[inline(always)]
    fn keep_pace(self, word: u32) -> u32 {
        word
    }

    /// The identity, hidden from the optimiser so that it keeps the order of a sum.
    #[inline(always)]
    fn pin(self, x: Self::V) -> Self::V {
        x
    }
}

/// Data movement. A vector is seen as `LANES / 4` quads of 16 bytes, and words are little-endian.
pub(crate) trait Shuffle: Vector {
    fn load_bytes(self, bytes: &[u8]) -> Self::V;
    fn store_bytes(self, x: Self::V, bytes: &mut [u8]);
    /// Within each quad, alternates the bytes of `x` and `y`: their low halves, then their high.
    fn zip8(self, x: Self::V, y: Self::V) -> [Self::V; 2];
    fn zip16(self, x: Self::V, y: Self::V) -> [Self::V; 2];
    fn zip32(self, x: Self::V, y: Self::V) -> [Self::V; 2];
    fn zip64(self, x: Self::V, y: Self::V) -> [Self::V; 2];

    /// Quad `q` of result `k` is bytes `16 * k..` of `rows[q * stride]`.
    /// The default suits vectors of one quad.
    #[inline(always)]
    fn load_rows(self, rows: &[[u8; 64]], _stride: usize) -> [Self::V; 4] {
        let mut x = [self.load_bytes(&rows[0]); 4];
        for k in 1..4 {
            x[k] = self.load_bytes(&rows[0][16 * k..]);
        }
        x
    }

    /// The inverse of [`Self::load_rows`].
    #[inline(always)]
    fn store_rows(self, x: [Self::V; 4], rows: &mut [[u8; 64]], _stride: usize) {
        for k in 0..4 {
            self.store_bytes(x[k], &mut rows[0][16 * k..]);
        }
    }

    /// Transposes the 4 by 4 matrix of words in each quad.
    #[inline(always)]
    fn transpose(self, [a, b, c, d]: [Self::V; 4]) -> [Self::V; 4] {
        let (ab, cd) = (self.zip32(a, b), self.zip32(c, d));
        let (low, high) = (self.zip64(ab[0], cd[0]), self.zip64(ab[1], cd[1]));
        [low[0], low[1], high[0], high[1]]
    }
}

/// SHA-256 instructions, which work on one message at a time, four words to a vector.
#[cfg(any(target_arch = "x86_64", target_arch = "aarch64"))]
pub(crate) trait ShaUnit: Copy {
    /// Vectors of four lanes.
    type Quads: Shuffle;
    /// Which word of the standard state each lane of the unit's two state vectors holds.
    const ORDER: [usize; 8];

    /// Runs `kernel` in a function compiled for these instructions and those of `Quads`.
    fn enter<R>(self, kernel: impl FnOnce() -> R) -> R;
    fn quads(self) -> Self::Quads;
    /// Four rounds, given their message words plus their constants.
    fn rounds(self, state: [Quad<Self>; 2], addends: Quad<Self>) -> [Quad<Self>; 2];
    /// The four message words that follow these sixteen.
    fn extend(self, words: [Quad<Self>; 4]) -> Quad<Self>;
    /// Puts a state in the standard order.
    fn standard(self, state: [Quad<Self>; 2]) -> [Quad<Self>; 2];
}

#[cfg(any(target_arch = "x86_64", target_arch = "aarch64"))]
pub(crate) type Quad<U> = <<U as ShaUnit>::Quads as Vector>::V;
