//! Between records, one for each instance, and wires, one for each bit of a tile.

use flock_field::simd::{Simd, slice_bytes, transpose_bits};
use flock_field::{Block, Line, kernel};

/// Byte strings of one length, one after another. Instances past the last read as zero.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Records<'a> {
    bytes: &'a [u8],
    stride: usize,
}

impl<'a> Records<'a> {
    pub(crate) fn new(bytes: &'a [u8], stride: usize) -> Self {
        Self { bytes, stride }
    }

    pub(crate) fn bytes(&self) -> &'a [u8] {
        self.bytes
    }

    pub(crate) fn stride(&self) -> usize {
        self.stride
    }

    /// The words of 128 bits that cover a record. What the last one holds past its end is arbitrary.
    pub(crate) fn words(&self) -> usize {
        self.stride.div_ceil(16)
    }

    /// Records that start with those of `instances`, copied to `buffer` unless they lie in a row.
    pub(crate) fn gather<'b>(&self, instances: &[usize], buffer: &'b mut Vec<u8>) -> Records<'b>
    where
        'a: 'b,
    {
        if instances.is_sorted_by(|&a, &b| a + 1 == b) {
            return Records::new(&self.bytes[instances[0] * self.stride..], self.stride);
        }
        buffer.clear();
        instances
            .iter()
            .for_each(|&i| buffer.extend_from_slice(&self.bytes[i * self.stride..][..self.stride]));
        Records::new(buffer, self.stride)
    }

    /// Byte-slices one word of the 64 instances of `block`.
    #[inline(always)]
    pub(crate) fn load_block<S: Simd>(
        &self,
        s: S,
        block: usize,
        word: usize,
        lines: &mut [Line; 16],
    ) {
        let rest = self.bytes.get(64 * block * self.stride + 16 * word..).unwrap_or_default();
        // The words take turns to fetch a share of this block's records in the next tile.
        let ahead =
            self.bytes.get(64 * (block + 8) * self.stride + 1024 * word..).unwrap_or_default();
        s.prefetch(&ahead[..ahead.len().min(1024)]);
        let padded;
        let (bytes, stride) = if rest.len() >= 63 * self.stride + 16 {
            (rest, self.stride)
        } else {
            padded = pad(rest, self.stride);
            (padded.as_flattened(), 16)
        };
        slice_bytes(s, bytes, stride, lines);
    }

    /// The 128 wires of one word of `tile`.
    pub(crate) fn load_wires<S: Simd>(
        &self,
        s: S,
        tile: usize,
        word: usize,
        wires: &mut [Line; 128],
    ) {
        kernel!(s, {
            let mut blocks = [Block::ZERO; 8];
            for (block, lines) in blocks.iter_mut().enumerate() {
                self.load_block(s, 8 * tile + block, word, &mut lines.0);
            }
            for (byte, wires) in wires.as_chunks_mut::<8>().0.iter_mut().enumerate() {
                for part in 0..S::PARTS {
                    let mut v = [s.zero(); 8];
                    for block in 0..8 {
                        v[block] = s.load(&blocks[block].0[byte], part);
                    }
                    let v = transpose_bits(s, v);
                    for bit in 0..8 {
                        s.store(&mut wires[bit], part, v[bit]);
                    }
                }
            }
        });
    }
}

/// The first 16 bytes of the records that remain, then zeros.
fn pad(rest: &[u8], stride: usize) -> [[u8; 16]; 64] {
    let mut padded = [[0; 16]; 64];
    for (to, record) in padded.iter_mut().zip(rest.chunks(stride)) {
        let len = record.len().min(16);
        to[..len].copy_from_slice(&record[..len]);
    }
    padded
}

/// Byte-slices the 128 wires of one word.
#[inline(always)]
pub(crate) fn slice_word<S: Simd>(s: S, wires: &[Line; 128], blocks: &mut [Block; 8]) {
    for (byte, wires) in wires.as_chunks::<8>().0.iter().enumerate() {
        for part in 0..S::PARTS {
            let mut v = [s.zero(); 8];
            for bit in 0..8 {
                v[bit] = s.load(&wires[bit], part);
            }
            let v = transpose_bits(s, v);
            for block in 0..8 {
                s.store(&mut blocks[block].0[byte], part, v[block]);
            }
        }
    }
}
