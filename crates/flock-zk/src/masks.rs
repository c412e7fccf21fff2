//! The prover's randomness: taken from the system, used for one proof, and wiped.

use flock_field::{Buffer, Engine, F128};
use zeroize::{Zeroize, Zeroizing};

use crate::Hiding;

/// Every random element of one proof. It cannot be cloned or printed, and proving consumes it.
pub(crate) struct Masks {
    pub(crate) mask: Buffer<F128>,
    pub(crate) blind: Buffer<F128>,
    /// The tail of each lane, one after another.
    pub(crate) tails: Buffer<F128>,
}

impl Masks {
    /// Expands 32 bytes from the operating system. There is no fallback.
    ///
    /// The seed also hashes the `contents`, so a system that repeats its bytes, as a restored virtual
    /// machine may, still gives two statements unrelated masks.
    pub(crate) fn fresh(
        hiding: &Hiding,
        engine: &Engine,
        contents: [F128; 2],
    ) -> Result<Self, getrandom::Error> {
        let mut entropy = Zeroizing::new([0; 32]);
        getrandom::fill(&mut *entropy)?;
        let stream = |purpose: &[u8], len: usize| {
            let (mut hasher, mut elements) =
                (Zeroizing::new(blake3::Hasher::new_keyed(&entropy)), engine.take(len));
            hasher.update(bytemuck::cast_slice(&contents)).update(purpose);
            Zeroizing::new(hasher.finalize_xof()).fill(bytemuck::cast_slice_mut(&mut elements));
            elements
        };
        Ok(Self {
            mask: stream(b"mask", hiding.lane_len()),
            blind: stream(b"blind", hiding.lane_len()),
            tails: stream(b"tails", (hiding.packing.shape().lanes() + 2) * hiding.plan.tail()),
        })
    }
}

impl Drop for Masks {
    fn drop(&mut self) {
        for elements in [&mut self.mask, &mut self.blind, &mut self.tails] {
            bytemuck::cast_slice_mut::<_, u64>(elements).zeroize();
        }
    }
}
