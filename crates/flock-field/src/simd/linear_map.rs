//! The kernel under most of the prover: one bit matrix, applied to many inputs.
//!
//! On byte-sliced strings, the map is an 8×8 bit matrix from each input line to each output line. A
//! tile of output vectors stays in registers while the inputs stream past, as in a matrix product.
//!
//! Plain integers have no cheap bit matrix. There each input byte looks up its whole image, and the
//! sums are sliced afterwards.

use super::Simd;
use super::transpose::{shuffle, transpose_bytes};
use crate::{Block, ByteTable, F128, Line};

/// A GF(2)-linear map from byte strings to 16 bytes, applied to 64 byte-sliced strings at once.
#[derive(Clone, Debug)]
pub struct LinearMap<S: Simd> {
    /// From each input byte to each output byte.
    matrices: Vec<[S::Matrix; 16]>,
    /// What stands for the matrices on plain integers.
    table: ByteTable,
}

impl<S: Simd> LinearMap<S> {
    /// The map that sends bit `i % 8` of byte `i / 8` to `images[i]`.
    ///
    /// # Panics
    /// Unless the images make whole groups of four bytes.
    #[inline(always)]
    pub fn new(s: S, images: &[F128]) -> Self {
        assert_eq!(images.len() % 32, 0, "groups of four bytes");
        if S::INTEGERS {
            return Self { matrices: Vec::new(), table: ByteTable::new(images) };
        }
        let (matrices, table) = (Vec::with_capacity(images.len() / 8), ByteTable::new(&[]));
        let mut map = Self { matrices, table };
        for images in images.chunks_exact(8 * S::ELEMENTS) {
            let mut by_bit = [s.zero(); 8];
            for bit in 0..8 {
                by_bit[bit] = s.gather(bytemuck::cast_slice(&images[bit..]), 8 * 16);
            }
            map.push(s, by_bit);
        }
        map
    }

    /// Becomes the map on 64 bytes that sends bit `k` of byte `l` to `images[64 * k + l]`, which
    /// is how a wire's line orders its instances.
    #[inline(always)]
    pub fn set_wire_weights(&mut self, s: S, images: &[F128; 512]) {
        if S::INTEGERS {
            let by_byte: [_; 512] = std::array::from_fn(|i| images[64 * (i % 8) + i / 8]);
            self.table = ByteTable::new(&by_byte);
            return;
        }
        self.matrices.clear();
        for byte in (0..64).step_by(S::ELEMENTS) {
            let mut by_bit = [s.zero(); 8];
            for bit in 0..8 {
                by_bit[bit] = s.read(&images[64 * bit + byte..]);
            }
            self.push(s, by_bit);
        }
    }

    /// Appends one input byte for each lane, given the images of its bits.
    #[inline(always)]
    fn push(&mut self, s: S, by_bit: [S::Vector; 8]) {
        let pairs = shuffle(s, shuffle(s, shuffle(s, by_bit)));
        let mut columns = [[[0u64; 8]; 2]; 4];
        for i in 0..8 {
            s.scatter(&mut bytemuck::bytes_of_mut(&mut columns)[16 * i..], 128, pairs[i]);
        }
        for [low, high] in &columns[..S::ELEMENTS] {
            let mut matrices = [s.zero(); 16];
            matrices[..8].copy_from_slice(&s.matrices(low));
            matrices[8..].copy_from_slice(&s.matrices(high));
            self.matrices.push(matrices);
        }
    }

    /// The block of the map from input byte `input` to output byte `output`.
    ///
    /// # Panics
    /// On [plain integers](Simd::INTEGERS), which keep no matrices.
    pub fn matrix(&self, input: usize, output: usize) -> S::Matrix {
        self.matrices[input][output]
    }

    /// The images of two sets of 64 strings. Taking two halves the matrix loads.
    ///
    /// # Panics
    /// If an input has fewer lines than the map has input bytes.
    #[inline(always)]
    pub fn apply(&self, s: S, inputs: [&[Line]; 2], images: &mut [Block; 2]) {
        self.run::<false>(s, inputs, images);
    }

    /// Adds to `sums` what [`apply`](Self::apply) would write.
    #[inline(always)]
    pub fn accumulate(&self, s: S, inputs: [&[Line]; 2], sums: &mut [Block; 2]) {
        self.run::<true>(s, inputs, sums);
    }

    #[inline(always)]
    fn run<const ADD: bool>(&self, s: S, inputs: [&[Line]; 2], sums: &mut [Block; 2]) {
        if S::INTEGERS {
            self.look_up::<ADD>(s, inputs[0], &mut sums[0]);
            return self.look_up::<ADD>(s, inputs[1], &mut sums[1]);
        }
        match (S::BYTE_INSTRUCTIONS, S::REGISTERS) {
            (true, _) => self.run_by::<ADD, 8, 2>(s, inputs, sums),
            (false, 32..) => self.run_by::<ADD, 8, 1>(s, inputs, sums),
            (false, _) => self.run_by::<ADD, 4, 1>(s, inputs, sums),
        }
    }

    /// Takes four input bytes at a time, so that their tables stay in cache.
    #[inline(never)]
    fn look_up<const ADD: bool>(&self, s: S, input: &[Line], sums: &mut Block) {
        let (tables, mut images) = (self.table.tables(), [[s.zero(); 16]; 4]);
        let lines = input[..tables.len()].as_chunks::<4>().0;
        for (tables, lines) in tables.as_chunks::<4>().0.iter().zip(lines) {
            for (i, image) in images.as_flattened_mut().iter_mut().enumerate() {
                for (table, line) in tables.iter().zip(lines) {
                    *image = s.xor(*image, s.broadcast(table[usize::from(line.0[i])]));
                }
            }
        }
        for (part, images) in images.into_iter().enumerate() {
            for (line, image) in sums.0.iter_mut().zip(transpose_bytes(s, images)) {
                let sum = if ADD { s.xor(s.load(line, part), image) } else { image };
                s.store(line, part, sum);
            }
        }
    }

    /// Keeps `N` output bytes of each input in registers, and adds `STEP` input bytes at a time:
    /// as many as give two terms, for a three-way XOR.
    #[inline(always)]
    fn run_by<const ADD: bool, const N: usize, const STEP: usize>(
        &self,
        s: S,
        inputs: [&[Line]; 2],
        sums: &mut [Block; 2],
    ) {
        let matrices = self.matrices.as_chunks::<STEP>().0;
        let xs = inputs[0][..self.matrices.len()].as_chunks::<STEP>().0;
        let ys = inputs[1][..self.matrices.len()].as_chunks::<STEP>().0;
        for part in 0..S::PARTS {
            for first in (0..16).step_by(N) {
                let (mut x_sums, mut y_sums) = ([s.zero(); N], [s.zero(); N]);
                for j in 0..if ADD { N } else { 0 } {
                    x_sums[j] = s.load(&sums[0].0[first + j], part);
                    y_sums[j] = s.load(&sums[1].0[first + j], part);
                }
                for i in 0..matrices.len() {
                    let (matrices, x, y) = (&matrices[i], &xs[i], &ys[i]);
                    let mut bytes = [[s.zero(); 2]; STEP];
                    for byte in 0..STEP {
                        bytes[byte] = [s.load(&x[byte], part), s.load(&y[byte], part)];
                    }
                    for j in 0..N {
                        let (mut x_term, mut y_term) = (s.zero(), s.zero());
                        for byte in 0..STEP {
                            let matrix = &matrices[byte][first + j];
                            x_term = s.xor(x_term, s.apply(matrix, bytes[byte][0]));
                            y_term = s.xor(y_term, s.apply(matrix, bytes[byte][1]));
                        }
                        x_sums[j] = s.settle(s.xor(x_sums[j], x_term));
                        y_sums[j] = s.settle(s.xor(y_sums[j], y_term));
                    }
                }
                for j in 0..N {
                    s.store(&mut sums[0].0[first + j], part, x_sums[j]);
                    s.store(&mut sums[1].0[first + j], part, y_sums[j]);
                }
            }
        }
    }
}
