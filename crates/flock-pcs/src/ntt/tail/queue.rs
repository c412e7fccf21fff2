//! Where the bits of a position and of a plane are, at each step of [`by_components`](super::by_components).

/// The order of the zips: which bit of a vector's number each step takes.
#[derive(Clone, Copy)]
pub(super) struct Queue {
    /// The highest bit of a vector's number.
    pub(super) top: usize,
    /// How many of its bits only pick a component.
    pub(super) components: usize,
}

impl Queue {
    #[inline(always)]
    pub(super) const fn bit(self, step: usize) -> usize {
        self.top - step % self.components
    }

    /// The plane that a vector holds after the last step.
    #[inline(always)]
    pub(super) const fn plane(self, vector: usize) -> usize {
        let (mut plane, mut k) = (vector % (2 << (self.top - self.components)), 0);
        while k < self.components {
            plane |= (vector >> self.bit(4 + k) & 1) << self.bit(k);
            k += 1;
        }
        plane
    }

    /// The finished bits that a vector's number holds at a step.
    #[inline(always)]
    pub(super) const fn finished(self, step: usize, vector: usize) -> usize {
        let (mut finished, mut age) = (0, 1);
        while age < self.components && age <= step {
            finished |= (vector >> self.bit(step - age) & 1) << (age - 1);
            age += 1;
        }
        finished
    }
}
