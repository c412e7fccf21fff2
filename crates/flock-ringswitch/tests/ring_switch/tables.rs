//! The prover's plain twin, which tabulates the whole weight.

use flock_field::{Backend, Block, Engine, F128, eq_table, tower};
use flock_pcs::{Fill, SchemeProver, Shape, TableWeight};
use flock_pcs_basefold::BaseFold;
use flock_pcs_ligerito::Ligerito;
use flock_ringswitch::{BooleanScheme, RingSwitch};
use flock_transcript::Writer;

use crate::{Bits, maps, ones};

/// Instances and words: the least cube, partial tiles, chunks and groups, and absent lanes.
const CUBES: [(usize, usize); 6] = [(1, 1), (512, 8), (513, 3), (1500, 5), (100, 37), (5000, 2)];

impl Bits {
    /// The same proof with no ring-switch code: every word's weight is Φ of its eq weight.
    fn prove_from_tables<P: SchemeProver + Copy>(&self, dense: P) -> Vec<u8> {
        let (cube, engine) = (self.cube, Engine::default());
        let description = RingSwitch::new(dense).description(cube);
        let cut = description.strip_prefix(b"ring switch\0").unwrap();
        let (log_chunk, log_group) = (usize::from(cut[0]), usize::from(cut[1]));
        let groups = cube.words().div_ceil(1 << log_group);
        let shape =
            Shape::new(cube.count().div_ceil(1 << log_chunk) * groups, log_chunk + log_group);

        // The instance and the word at each entry of each lane.
        let place = |index: usize| {
            let (lane, entry) = (index >> shape.log_len(), index % (1 << shape.log_len()));
            let instance = ((lane / groups) << log_chunk) + entry % (1 << log_chunk);
            (instance, ((lane % groups) << log_group) + (entry >> log_chunk))
        };
        let places = || (0..shape.lanes() << shape.log_len()).map(place);
        let live =
            |&(instance, word): &(usize, usize)| instance < cube.count() && word < cube.words();
        let bits =
            |at: (usize, usize)| if live(&at) { self.words[at.0 * cube.words() + at.1] } else { 0 };
        let polynomial: Vec<_> =
            places().map(|at| tower::element(bits(at).to_le_bytes())).collect();

        let mut transcript = Writer::new(&description);
        let fill: Fill = &mut |lanes: &mut [&mut [Block]]| {
            let entries = polynomial.chunks(1 << shape.log_len());
            lanes.iter_mut().zip(entries).for_each(|(to, lane)| engine.backend().pack(lane, to));
        };
        let committed = dense.commit(&engine, shape, fill, &mut transcript);

        let eq_weights = |point: &Vec<F128>| {
            let table = eq_table(point);
            places()
                .map(|(instance, word)| table[(word << cube.log_instances()) + instance])
                .collect()
        };
        let eq_weights: Vec<Vec<F128>> = self.points.iter().map(eq_weights).collect();
        for weights in &eq_weights {
            let mut values = [F128::ZERO; 128];
            for (at, &weight) in places().zip(weights) {
                ones(bits(at)).for_each(|bit| values[bit] += weight);
            }
            transcript.send(&values);
        }
        let mut weight = vec![F128::ZERO; polynomial.len()];
        for (weights, map) in
            eq_weights.iter().zip(maps(self.points.len(), &mut transcript).chunks(128))
        {
            for (sum, eq_weight) in weight.iter_mut().zip(weights) {
                *sum += ones(eq_weight.bits()).map(|bit| map[bit]).sum();
            }
        }
        let weight = &mut TableWeight::new(&engine, shape, &weight, &polynomial);
        dense.open(&engine, committed, weight, &mut transcript);
        transcript.finish()
    }
}

#[test]
fn the_fast_weight_gives_the_bytes_of_plain_tables() {
    fn compare<P: SchemeProver + Copy>(bits: &Bits, dense: P) {
        let (scheme, plain) = (RingSwitch::new(dense), bits.prove_from_tables(dense));
        assert_eq!(bits.verify(&scheme, &plain), Ok(()));
        for backend in Backend::available() {
            let fast = bits.prove(&scheme, &Engine::new(backend), |_, _| {});
            assert!(fast == plain, "{:?} on {backend:?}", bits.cube);
        }
    }
    for (i, cube) in CUBES.into_iter().enumerate() {
        let bits = Bits::new(cube, 1 + i % 3);
        compare(&bits, Ligerito::default());
        compare(&bits, BaseFold::default());
    }
}
