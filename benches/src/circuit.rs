//! The passes over a batch of each hash circuit. Throughput counts instances.

use std::hint::black_box;

use criterion::Criterion;
use flock_circuits::ChainHash;
use flock_r1cs::{Relation, Witness};
use flock_sumcheck::zerocheck::{self, Rows};
use flock_transcript::Writer;

use crate::{elements, on_each_backend, random};

const LOG_COUNT: usize = 12;
const COUNT: usize = 1 << LOG_COUNT;

pub(crate) fn all(criterion: &mut Criterion) {
    for hash in [ChainHash::Blake3, ChainHash::Sha256, ChainHash::KeccakF] {
        let relation = Relation::new(hash.circuit(), COUNT as u64, Vec::new()).unwrap();
        let (cube, input_bytes) = (relation.cube(), COUNT * hash.circuit().input_bytes());

        let name = format!("forward walk/{hash}");
        on_each_backend(criterion, &name, elements(COUNT), |bencher, engine| {
            let inputs = random(engine, input_bytes);
            let witness = Witness::new(engine, &relation, &inputs).unwrap();
            bencher.iter(|| witness.walk(0..cube.tiles(), &mut |_, _, rows| _ = black_box(rows)));
        });

        // This includes the walks, since the zerocheck regenerates its rows in every pass.
        let name = format!("zerocheck/{hash}");
        on_each_backend(criterion, &name, elements(COUNT), |bencher, engine| {
            let inputs = random(engine, input_bytes);
            let witness = Witness::new(engine, &relation, &inputs).unwrap();
            bencher.iter(|| {
                zerocheck::prove(engine, cube, &witness, LOG_COUNT, None, &mut Writer::new(b""))
            });
        });
    }
}
