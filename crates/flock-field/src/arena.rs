//! A best-fit allocator over memory that it keeps.

use std::ops::Range;
use std::ptr::NonNull;

const HUGE_PAGE: usize = 2 << 20;

/// Regions from the system, each cut into pieces that are on loan or free.
#[derive(Debug, Default)]
pub(crate) struct Arena(Vec<Region>);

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
        let alignment = if size >= HUGE_PAGE { HUGE_PAGE } else { Arena::ALIGNMENT };
        // Large zeroed allocations come straight from the system, untouched.
        let mut bytes = vec![0u8; size.saturating_add(alignment)];
        let start = bytes.as_mut_ptr().addr().next_multiple_of(alignment);
        #[cfg(target_os = "linux")]
        if alignment == HUGE_PAGE {
            let start = bytes.as_mut_ptr().with_addr(start).cast();
            // SAFETY: the range lies in `bytes`, and this advice changes no contents.
            unsafe { libc::madvise(start, size, libc::MADV_HUGEPAGE) };
        }
        let whole = start..start + size;
        Self { bytes, free: vec![whole.clone()], whole }
    }
}

impl Arena {
    /// Of every piece, and of every size.
    pub(crate) const ALIGNMENT: usize = 64;

    /// Lends `size` initialised bytes, which no other loan overlaps.
    pub(crate) fn lend(&mut self, size: usize) -> NonNull<u8> {
        let pieces = self.0.iter().enumerate().flat_map(|(r, region)| {
            region.free.iter().enumerate().map(move |(i, piece)| (piece.len(), r, i))
        });
        let (_, r, i) = pieces.filter(|&(len, ..)| len >= size).min().unwrap_or_else(|| {
            self.grow(size);
            (size, self.0.len() - 1, 0)
        });
        let region = &mut self.0[r];
        let start = region.free[i].start;
        region.free[i].start += size;
        region.free.retain(|piece| !piece.is_empty());
        NonNull::new(region.bytes.as_mut_ptr().with_addr(start)).expect("an address in a region")
    }

    /// Adds a region. It replaces the largest idle one, which was too small, so none pile up.
    fn grow(&mut self, size: usize) {
        let idle = self.0.iter().enumerate().filter(|(_, r)| r.free.first() == Some(&r.whole));
        if let Some((index, _)) = idle.max_by_key(|(_, region)| region.whole.len()) {
            self.0.remove(index);
        }
        self.0.push(Region::new(size));
    }

    /// Ends the loan of `size` bytes at `address`.
    pub(crate) fn give_back(&mut self, address: usize, size: usize) {
        for region in self.0.iter_mut().filter(|region| region.whole.contains(&address)) {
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

impl std::fmt::Debug for Region {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "{} bytes", self.whole.len())
    }
}
