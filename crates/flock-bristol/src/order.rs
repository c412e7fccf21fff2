//! Which end of a value its first wire is.

/// Which bit of an input or an output is on its first wire. A file does not say.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum BitOrder {
    /// The lowest, as in the circuits published in Bristol Fashion.
    #[default]
    Lsb,
    /// The highest, as in the AES and SHA circuits published in the old format.
    Msb,
}

impl BitOrder {
    /// Both orders.
    pub const ALL: &[Self] = &[Self::Lsb, Self::Msb];

    /// `lsb` or `msb`.
    pub const fn name(self) -> &'static str {
        match self {
            Self::Lsb => "lsb",
            Self::Msb => "msb",
        }
    }

    /// The port of each wire of values with these widths, which is also the wire of each port.
    pub(crate) fn ports(self, widths: &[usize]) -> impl Iterator<Item = usize> {
        let starts = widths.iter().scan(0, |at, &width| Some(std::mem::replace(at, *at + width)));
        starts.zip(widths).flat_map(move |(start, &width)| {
            (0..width).map(move |i| start + if self == Self::Lsb { i } else { width - 1 - i })
        })
    }
}
