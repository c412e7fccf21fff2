//! One butterfly, with a twiddle in a subfield of `D` bytes.

use std::borrow::Borrow;
use std::sync::LazyLock;

use flock_field::simd::Simd;
use flock_field::{ByteTable, F8, F128, tower};

/// `u += t·v`, then `v += u`.
pub(super) const FORWARD: u8 = 0;
/// The inverse of that.
pub(super) const INVERSE: u8 = 1;
/// Its transpose.
pub(super) const TRANSPOSED: u8 = 2;

/// Multiplication by a twiddle in GF(2^32), as a 4×4 matrix over GF(2^8). For a twiddle in a smaller
/// subfield, the top left corner is its matrix there.
#[derive(Clone, Copy)]
pub(super) struct Twiddle(pub(super) [[F8; 4]; 4]);

/// A twiddle is linear in its index, so a table for each byte of the index gives it.
static BY_INDEX: LazyLock<Box<[[[u8; 16]; 256]; 4]>> = LazyLock::new(|| {
    let matrix = |&twiddle: &F128| {
        let columns =
            [0, 8, 16, 24].map(|bit| tower::coordinates(twiddle * tower::BASIS.columns()[bit]));
        F128::new(u128::from_le_bytes(std::array::from_fn(|i| columns[i % 4][i / 4])))
    };
    let table = ByteTable::new(&tower::CANTOR[1..32].iter().map(matrix).collect::<Vec<_>>());
    let entry =
        |i: usize, byte: usize| table.apply(&(byte << (8 * i)).to_le_bytes()).bits().to_le_bytes();
    Box::new(std::array::from_fn(|i| std::array::from_fn(|byte| entry(i, byte))))
});

impl Twiddle {
    /// The twiddle of the butterflies that have the bits `index` above their layer.
    #[inline(always)]
    pub(super) fn at(index: usize) -> Self {
        let (table, bytes) = (&**BY_INDEX, (index as u32).to_le_bytes());
        let mut matrix = [0; 16];
        for i in 0..4 {
            for j in 0..16 {
                matrix[j] ^= table[i][usize::from(bytes[i])][j];
            }
        }
        Self(bytemuck::cast(matrix))
    }

    /// The bytes of the smallest subfield that holds the twiddle at `index`.
    pub(super) fn degree(index: usize) -> usize {
        match index {
            ..0x80 => 1,
            0x80..0x8000 => 2,
            _ => 4,
        }
    }
}

/// A twiddle, ready for vectors.
pub(super) trait Multiplier<S: Simd> {
    /// Adds to `sum` the product of `x` by the matrix's entry at a row and column.
    fn add_entry(&self, s: S, sum: S::Vector, at: [usize; 2], x: S::Vector) -> S::Vector;
}

/// Adds a bit matrix's image to `sum`. Settled, it stays one three-way XOR of two look-ups.
#[inline(always)]
pub(super) fn add_image<S: Simd>(
    s: S,
    sum: S::Vector,
    matrix: &S::Matrix,
    x: S::Vector,
) -> S::Vector {
    s.settle(s.xor(sum, s.apply(matrix, x)))
}

/// The twiddle at index 0.
pub(super) struct Zero;

impl<S: Simd> Multiplier<S> for Zero {
    #[inline(always)]
    fn add_entry(&self, _: S, sum: S::Vector, _: [usize; 2], _: S::Vector) -> S::Vector {
        sum
    }
}

/// A twiddle that is the same for all 64 elements of a block.
impl<S: Simd, M: Borrow<S::Matrix>, const D: usize> Multiplier<S> for [[M; D]; D] {
    #[inline(always)]
    fn add_entry(
        &self,
        s: S,
        sum: S::Vector,
        [row, column]: [usize; 2],
        x: S::Vector,
    ) -> S::Vector {
        add_image(s, sum, self[row][column].borrow(), x)
    }
}

#[inline(always)]
pub(super) fn matrices<S: Simd, const D: usize>(s: S, twiddle: Twiddle) -> [[S::Matrix; D]; D] {
    let mut matrices = [[s.zero(); D]; D];
    for row in 0..D {
        for column in 0..D {
            matrices[row][column] = *s.multiplier(twiddle.0[row][column]);
        }
    }
    matrices
}

#[inline(always)]
fn add<S: Simd, const D: usize>(s: S, mut to: [S::Vector; D], x: [S::Vector; D]) -> [S::Vector; D] {
    for i in 0..D {
        to[i] = s.settle(s.xor(to[i], x[i]));
    }
    to
}

/// Row by row, so that few of the twiddle's entries are in registers at a time.
#[inline(always)]
fn add_product<S: Simd, const D: usize, const N: usize>(
    s: S,
    mut to: [S::Vector; N],
    twiddle: &impl Multiplier<S>,
    x: [S::Vector; N],
) -> [S::Vector; N] {
    for row in 0..D {
        for component in 0..N / D {
            let first = D * component;
            for column in 0..D {
                to[first + row] =
                    twiddle.add_entry(s, to[first + row], [row, column], x[first + column]);
            }
        }
    }
    to
}

/// The butterfly on `N / D` subfield components of `u` and of `v`.
#[inline(always)]
pub(super) fn butterfly<S: Simd, const MODE: u8, const D: usize, const N: usize>(
    s: S,
    twiddle: &impl Multiplier<S>,
    [u, v]: [[S::Vector; N]; 2],
) -> [[S::Vector; N]; 2] {
    match MODE {
        FORWARD => {
            let u = add_product::<S, D, N>(s, u, twiddle, v);
            [u, add(s, v, u)]
        }
        INVERSE => {
            let v = add(s, v, u);
            [add_product::<S, D, N>(s, u, twiddle, v), v]
        }
        _ => {
            let u = add(s, u, v);
            [u, add_product::<S, D, N>(s, v, twiddle, u)]
        }
    }
}
