//! The passes over a batch of each hash circuit. Throughput counts instances.

use std::hint::black_box;

use criterion::Criterion;
use flock_circuits::ChainHash;
use flock_field::log2_ceil;
use flock_r1cs::{Relation, Witness};
use flock_sumcheck::instance_first::Prover;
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

        let name = format!("instance-first zerocheck/{hash}");
        on_each_backend(criterion, &name, elements(COUNT), |bencher, engine| {
            let (inputs, w) = (random(engine, input_bytes), log2_ceil(cube.words()));
            let witness = Witness::new(engine, &relation, &inputs).unwrap();
            let (point, challenges) =
                (random(engine, LOG_COUNT + w), random(engine, LOG_COUNT + 7 + w));
            let (r_inst, r_words) = point.split_at(LOG_COUNT);
            bencher.iter(|| {
                let mut prover = Prover::new(engine, cube, &witness, r_inst, r_words, LOG_COUNT);
                challenges.iter().for_each(|&x| prover.bind(x));
                prover.finish()
            });
        });
    }
}
