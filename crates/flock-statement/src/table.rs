//! Records of bits, read and written 64 at a time from any offset.

/// One record of bits for each instance.
pub(crate) struct Table {
    bytes: Vec<u8>,
    record: usize,
}

impl Table {
    /// Room after the last record to load a window at any bit.
    const SLACK: usize = 16;

    pub(crate) fn new(count: u64, record: usize) -> Self {
        Self { bytes: vec![0; count as usize * record + Self::SLACK], record }
    }

    pub(crate) fn record(&self, instance: u64) -> &[u8] {
        &self.bytes[instance as usize * self.record..][..self.record]
    }

    /// The bits that every one of the first `count` records has.
    pub(crate) fn common(&self, count: u64) -> Vec<u8> {
        let mut common = vec![u8::MAX; self.record];
        for instance in 0..count {
            common.iter_mut().zip(self.record(instance)).for_each(|(all, own)| *all &= own);
        }
        common
    }

    pub(crate) fn into_records(mut self) -> Vec<u8> {
        self.bytes.truncate(self.bytes.len() - Self::SLACK);
        self.bytes
    }

    /// The 64 bits from `bit` on, which may run into the next record.
    pub(crate) fn get(&self, instance: u64, bit: usize) -> u64 {
        window(&self.bytes[instance as usize * self.record..], bit)
    }

    pub(crate) fn set(&mut self, instance: u64, bit: usize, ones: u64) {
        let bytes = &mut self.bytes[instance as usize * self.record + bit / 8..];
        let ones = (u128::from(ones) << (bit % 8)).to_le_bytes();
        bytes.iter_mut().zip(ones).for_each(|(byte, ones)| *byte |= ones);
    }
}

/// The 64 bits of `bytes` from `bit` on, with zeros past the end.
pub(crate) fn window(bytes: &[u8], bit: usize) -> u64 {
    let (mut wide, bytes) = ([0; 16], &bytes[bit / 8..]);
    wide.iter_mut().zip(bytes).for_each(|(to, from)| *to = *from);
    (u128::from_le_bytes(wide) >> (bit % 8)) as u64
}

/// Cuts `width` bits into pieces of up to 64, each as its first bit and a mask.
pub(crate) fn pieces(width: usize) -> impl Iterator<Item = (usize, u64)> {
    (0..width).step_by(64).map(move |bit| (bit, u64::MAX >> (64 - (width - bit).min(64))))
}
