//! Between records, one for each instance, and wires, one for each bit of a tile.

use flock_field::simd::{Simd, slice_runs, transpose_bits};
use flock_field::{Block, Line, kernel};
use flock_sumcheck::TILE;

/// Where a wire's line keeps each instance of a tile.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Order {
    /// Instance `64k + l` is bit `k` of byte `l`, so that a bit transpose gives whole blocks.
    Blocks,
    /// Instance `128g + 16k + l` is bit `k` of byte `l` of lane `g`, so that each lane is a group.
    Groups,
}

impl Order {
    /// The instance at one bit of a line.
    #[inline(always)]
    fn instance(self, byte: usize, bit: usize) -> usize {
        match self {
            Self::Blocks => 64 * bit + byte,
            Self::Groups => 128 * (byte / 16) + 16 * bit + byte % 16,
        }
    }

    /// The wire that is one in the first `live` instances.
    pub(crate) fn mask(self, live: usize) -> Line {
        if live >= TILE {
            return Line([u8::MAX; 64]);
        }
        let is_live = |byte, bit| u8::from(self.instance(byte, bit) < live);
        Line(std::array::from_fn(|byte| (0..8).map(|bit| is_live(byte, bit) << bit).sum()))
    }
}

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
        self.load_bit(s, Order::Blocks, (block / 8, block % 8), word, lines);
    }

    /// Byte-slices one word of the 64 instances that take one bit of each byte in a tile's wires.
    #[inline(always)]
    fn load_bit<S: Simd>(
        &self,
        s: S,
        order: Order,
        (tile, bit): (usize, usize),
        word: usize,
        lines: &mut [Line; 16],
    ) {
        let first = TILE * tile + order.instance(0, bit);
        let rest = self.bytes.get(first * self.stride + 16 * word..).unwrap_or_default();
        // The words take turns to fetch 256 bytes of each run of the next bit's records.
        for run in 0..4 {
            let record = first + order.instance(16 * run, 1);
            let ahead = self.bytes.get(record * self.stride + 256 * word..).unwrap_or_default();
            s.prefetch(&ahead[..ahead.len().min(256)]);
        }
        let padded;
        let (bytes, stride, run) = if rest.len() >= order.instance(63, 0) * self.stride + 16 {
            (rest, self.stride, order.instance(16, 0))
        } else {
            padded = pad(rest, self.stride, order);
            (padded.as_flattened(), 16, 16)
        };
        slice_runs(s, bytes, stride, run * stride, lines);
    }

    /// The wires of `tile`, for as many `words` as there is room for from the `first` on.
    ///
    /// It slices all words of 64 records at a time, so each record is read once, and then transposes
    /// the bits in place.
    pub(crate) fn load_wires<S: Simd>(
        &self,
        s: S,
        order: Order,
        (tile, first): (usize, usize),
        words: &mut [[Line; 128]],
    ) {
        kernel!(s, {
            for bit in 0..8 {
                for (word, wires) in (first..).zip(&mut *words) {
                    self.load_bit(s, order, (tile, bit), word, &mut wires.as_chunks_mut().0[bit]);
                }
            }
            for wires in words {
                let blocks: [Block; 8] = bytemuck::cast(*wires);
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
            }
        });
    }
}

/// The first 16 bytes of the records that remain, then zeros.
fn pad(rest: &[u8], stride: usize, order: Order) -> [[u8; 16]; 64] {
    let mut padded = [[0; 16]; 64];
    for (byte, to) in padded.iter_mut().enumerate() {
        let Some(record) = rest.get(order.instance(byte, 0) * stride..) else { break };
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
