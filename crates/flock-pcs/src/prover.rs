//! The prover's half of a polynomial commitment scheme.

use flock_field::{Block, Buffer, Engine, F128, eq_table};
use flock_sumcheck::product::Products;
use flock_transcript::Writer;
use rayon::prelude::*;

use crate::combination::combine;
use crate::{Scheme, Shape};

/// The blocks that one task converts.
pub(crate) const TASK: usize = 128;

/// Writes every block of every lane, into memory that the scheme provides.
pub type Fill<'a> = &'a mut dyn FnMut(&mut [&mut [Block]]);

/// The prover of a [`Scheme`].
pub trait SchemeProver: Scheme {
    /// What the prover keeps between the commitment and the opening.
    type Committed;

    /// Calls `fill` once, and sends the commitment to what it wrote.
    fn commit(
        &self,
        engine: &Engine,
        shape: Shape,
        fill: Fill,
        transcript: &mut Writer,
    ) -> Self::Committed;

    /// Proves the inner product with `weight`.
    fn open(
        &self,
        engine: &Engine,
        committed: Self::Committed,
        weight: &mut dyn Weight,
        transcript: &mut Writer,
    );
}

/// The product sumcheck for `<w, f>`, over the variables that pick a lane, lowest first.
///
/// The scheme calls `message` then `bind` for each of them, and `table` once at the end.
pub trait Weight {
    /// The next round's value at 0 and leading coefficient.
    fn message(&mut self) -> [F128; 2];

    /// Takes the round's challenge.
    fn bind(&mut self, challenge: F128);

    /// The weight with all lane variables bound: one lane's worth of entries.
    fn table(&mut self) -> Buffer<F128>;
}

/// A [`Weight`] for any claim, from whole tables.
#[derive(Debug)]
pub struct TableWeight {
    engine: Engine,
    products: Products,
}

impl TableWeight {
    /// Takes the weight and the polynomial, each as one lane after another.
    ///
    /// # Panics
    /// Unless both have the given shape.
    pub fn new(engine: &Engine, shape: Shape, weight: &[F128], polynomial: &[F128]) -> Self {
        let lanes_lowest = |table: &[F128]| {
            assert_eq!(table.len(), shape.lanes() << shape.log_len(), "a table of this shape");
            let mut transposed = engine.zeroed(1 << (shape.log_lanes() + shape.log_len()));
            transposed.par_chunks_mut(1 << shape.log_lanes()).enumerate().for_each(
                |(i, column)| {
                    let lanes = table.chunks(1 << shape.log_len());
                    column.iter_mut().zip(lanes).for_each(|(entry, lane)| *entry = lane[i]);
                },
            );
            transposed
        };
        let products = Products::new(engine, lanes_lowest(weight), lanes_lowest(polynomial));
        Self { engine: engine.clone(), products }
    }
}

impl Weight for TableWeight {
    fn message(&mut self) -> [F128; 2] {
        self.products.message()
    }

    fn bind(&mut self, challenge: F128) {
        self.products.bind(challenge);
    }

    fn table(&mut self) -> Buffer<F128> {
        self.engine.copy(self.products.tables()[0])
    }
}

/// Binds the lane variables of `lanes` to `point`, in one pass.
///
/// # Panics
/// If there is no lane, the lanes differ in length, or the point's cube has too few corners.
pub fn combine_lanes(engine: &Engine, lanes: &[&[Block]], point: &[F128]) -> Buffer<F128> {
    unpack(engine, &combine(engine, lanes, &eq_table(point)[..lanes.len()]))
}

/// The elements of `blocks`, in parallel.
pub(crate) fn unpack(engine: &Engine, blocks: &[Block]) -> Buffer<F128> {
    let mut entries = engine.take(blocks.len() * Block::LEN);
    entries.par_chunks_mut(TASK * Block::LEN).zip(blocks.par_chunks(TASK)).for_each(
        |(entries, blocks)| {
            entries.fill(F128::ZERO);
            engine.backend().add_unpacked(entries, blocks);
        },
    );
    entries
}

/// Adds the elements of `blocks` to `entries`, in parallel.
///
/// # Panics
/// Unless there are 64 entries for each block.
pub fn add_blocks(engine: &Engine, entries: &mut [F128], blocks: &[Block]) {
    assert_eq!(entries.len(), blocks.len() * Block::LEN, "64 entries to a block");
    (entries.par_chunks_mut(TASK * Block::LEN).zip(blocks.par_chunks(TASK)))
        .for_each(|(entries, blocks)| engine.backend().add_unpacked(entries, blocks));
}
