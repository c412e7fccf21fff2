//! The lincheck's prover: one fold of the witness, then a sumcheck the size of one instance.

use flock_field::{Buffer, Engine, F128};
use flock_sumcheck::product::Products;
use flock_sumcheck::zerocheck::Claims;
use flock_sumcheck::{Folds, SliceClaim};
use flock_transcript::{Challenger, Writer};
use rayon::prelude::*;

use super::{MIX, ROUND, fold_words, form, z_claim};
use crate::Witness;
use crate::glue::PortClaim;

/// Proves the lincheck, given the zerocheck's `z_folds`. Returns the two claims on the cells, each
/// with its folds in chunks of `2^log_chunk` instances.
pub fn prove(
    witness: &Witness,
    (claims, z_folds): (Claims, Folds),
    ports: Option<&PortClaim>,
    log_chunk: usize,
    transcript: &mut Writer,
) -> [(SliceClaim, Folds); 2] {
    let (engine, cube) = (witness.engine(), witness.relation().cube());
    let (backend, instance) = (engine.backend(), claims.product_point.instance.clone());
    let mix = transcript.point(MIX, 2);
    let (form, folds) = rayon::join(
        || form(backend, witness.relation().circuit(), &claims.product_point, ports, &mix),
        || witness.fold(&instance, log_chunk),
    );

    let (on_cells, cells) = (
        by_bit(engine, cube.log_words(), &form.on_cells),
        by_bit(engine, cube.log_words(), &folds.cells(engine)),
    );
    let mut products = Products::new(engine, on_cells, cells);
    let word = products.prove(ROUND, cube.log_words(), transcript);
    let values: [F128; 128] = std::array::from_fn(|bit| products.tables()[1][bit]);
    let z_values = fold_words(backend, &z_folds.cells(engine), claims.z_point.word());
    transcript.send(&values);
    transcript.send(&z_values);
    [(SliceClaim { instance, word, values }, folds), (z_claim(&claims, z_values), z_folds)]
}

/// Reorders a table on cells so that the word's variables are the lowest.
fn by_bit(engine: &Engine, log_words: usize, cells: &[F128]) -> Buffer<F128> {
    let mut table = engine.take(128 << log_words);
    table.par_chunks_mut(1 << log_words).with_min_len(16).enumerate().for_each(|(bit, words)| {
        for (word, entry) in words.iter_mut().enumerate() {
            *entry = cells.get(128 * word + bit).copied().unwrap_or_default();
        }
    });
    table
}
