//! A best-fit allocator over memory that it keeps.

use std::ops::Range;
use std::ptr::NonNull;

use zeroize::Zeroize;

/// Regions from the system, each cut into pieces that are on loan or free.
#[derive(Debug, Default)]
pub(crate) struct Arena {
    regions: Vec<Region>,
    /// Whether memory is zeroed before it goes back to the system.
    pub(crate) wipes: bool,
}

struct Region {
    /// Only ever reached through `as_mut_ptr`, which leaves earlier pointers valid.
    bytes: Vec<u8>,
    /// The addresses that may be lent.
    whole: Range<usize>,
    /// Those not on loan: sorted, and never adjacent.
    free: Vec<Range<usize>>,
}

impl Region {
    fn new(size: usize) -> Self {
        // Large zeroed allocations come straight from the system, untouched. Huge pages are left to
        // its policy: asking for them gains 2% when warm, and under a hypervisor that reclaims free
        // memory it makes a first touch four times slower.
        let mut bytes = vec![0u8; size.saturating_add(Arena::ALIGNMENT)];
        let start = bytes.as_mut_ptr().addr().next_multiple_of(Arena::ALIGNMENT);
        let whole = start..start + size;
        Self { bytes, free: vec![whole.clone()], whole }
    }
}

impl Arena {
    /// Of every piece, and of every size.
    pub(crate) const ALIGNMENT: usize = 64;

    /// Lends `size` initialised bytes, which no other loan overlaps.
    pub(crate) fn lend(&mut self, size: usize) -> NonNull<u8> {
        let pieces = self.regions.iter().enumerate().flat_map(|(r, region)| {
            region.free.iter().enumerate().map(move |(i, piece)| (piece.len(), r, i))
        });
        let (_, r, i) = pieces.filter(|&(len, ..)| len >= size).min().unwrap_or_else(|| {
            self.grow(size);
            (size, self.regions.len() - 1, 0)
        });
        let region = &mut self.regions[r];
        let start = region.free[i].start;
        region.free[i].start += size;
        region.free.retain(|piece| !piece.is_empty());
        NonNull::new(region.bytes.as_mut_ptr().with_addr(start)).expect("an address in a region")
    }

    /// Adds a region. It replaces an idle one of more than half its size, so none pile up.
    fn grow(&mut self, size: usize) {
        let idle = self
            .regions
            .iter()
            .enumerate()
            .filter(|(_, r)| r.free.first() == Some(&r.whole) && r.whole.len() > size / 2);
        if let Some((index, _)) = idle.max_by_key(|(_, region)| region.whole.len()) {
            let mut region = self.regions.remove(index);
            self.release(&mut region);
        }
        self.regions.push(Region::new(size));
    }

    fn release(&self, region: &mut Region) {
        if self.wipes {
            let (head, words, tail) = bytemuck::pod_align_to_mut::<_, u64>(&mut region.bytes);
            words.zeroize();
            [head, tail].into_iter().for_each(Zeroize::zeroize);
        }
    }

    /// Ends the loan of `size` bytes at `address`.
    pub(crate) fn give_back(&mut self, address: usize, size: usize) {
        for region in self.regions.iter_mut().filter(|region| region.whole.contains(&address)) {
            let index = region.free.partition_point(|piece| piece.start < address);
            region.free.insert(index, address..address + size);
            region.free.dedup_by(|later, earlier| {
                let adjacent = earlier.end == later.start;
                earlier.end = if adjacent { later.end } else { earlier.end };
                adjacent
            });
        }
    }
}

impl Drop for Arena {
    fn drop(&mut self) {
        std::mem::take(&mut self.regions).iter_mut().for_each(|region| self.release(region));
    }
}

impl std::fmt::Debug for Region {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "{} bytes", self.whole.len())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_region_is_wiped_on_release_only_if_that_was_asked_for() {
        for wipes in [false, true] {
            let mut region = Region::new(1000);
            region.bytes.fill(7);
            Arena { regions: Vec::new(), wipes }.release(&mut region);
            assert!(region.bytes.iter().all(|&byte| byte == if wipes { 0 } else { 7 }));
        }
    }
}
