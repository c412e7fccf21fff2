//! Two vectors as one, so that two independent chains of instructions hide each other's latency.

use super::{Lanes, Vector};

#[derive(Clone, Copy)]
pub(crate) struct Twice<L>(pub(crate) L);

/// Defines methods that act on each half.
macro_rules! halves {
    ($($name:ident($($vector:ident),* $(; $scalar:ident)?))*) => {$(
        #[inline(always)]
        fn $name(self, $($vector: Self::V),* $(, $scalar: u32)?) -> Self::V {
            [
                self.0.$name($($vector[0]),* $(, $scalar)?),
                self.0.$name($($vector[1]),* $(, $scalar)?),
            ]
        }
    )*};
}

impl<L: Vector> Vector for Twice<L> {
    type V = [L::V; 2];
    const LANES: usize = 2 * L::LANES;

    #[inline(always)]
    fn enter<R>(self, kernel: impl FnOnce() -> R) -> R {
        self.0.enter(kernel)
    }

    #[inline(always)]
    fn load(self, words: &[u32]) -> Self::V {
        [self.0.load(words), self.0.load(&words[L::LANES..])]
    }

    #[inline(always)]
    fn store(self, x: Self::V, words: &mut [u32]) {
        self.0.store(x[0], words);
        self.0.store(x[1], &mut words[L::LANES..]);
    }

    halves! { add(x, y) swap_bytes(x) }
}

impl<L: Lanes> Lanes for Twice<L> {
    const SPARE_PORTS: bool = L::SPARE_PORTS;

    #[inline(always)]
    fn splat(self, word: u32) -> Self::V {
        [self.0.splat(word); 2]
    }

    #[inline(always)]
    fn any_clear(self, x: Self::V, mask: u32) -> bool {
        self.0.any_clear(x[0], mask) | self.0.any_clear(x[1], mask)
    }

    #[inline(always)]
    fn add_stored(self, x: Self::V, words: &[u32]) -> Self::V {
        [self.0.add_stored(x[0], words), self.0.add_stored(x[1], &words[L::LANES..])]
    }

    #[inline(always)]
    fn keep_pace(self, word: u32) -> u32 {
        self.0.keep_pace(word)
    }

    #[inline(always)]
    fn mix<const FIRST: u32, const SECOND: u32>(self, [a, b, c, d]: [Self::V; 4]) -> [Self::V; 4] {
        let x = self.0.mix::<FIRST, SECOND>([a[0], b[0], c[0], d[0]]);
        let y = self.0.mix::<FIRST, SECOND>([a[1], b[1], c[1], d[1]]);
        [[x[0], y[0]], [x[1], y[1]], [x[2], y[2]], [x[3], y[3]]]
    }

    halves! {
        sub(x, y) xor(x, y) choose(x, y, z) majority(x, y, z) pin(x)
        shift_right(x; bits) rotate_right(x; bits)
    }
}
