//! The instance-first zerocheck's prover, against a textbook sumcheck on whole tables.

#![cfg(feature = "prover")]

use fastrand::Rng;
use flock_field::{Backend, Engine, F128, dot, eq_table, log2_ceil};
use flock_r1cs::{Builder, Circuit, Gate, Relation, Wire, Witness};
use flock_sumcheck::instance_first::{Prover, pins};

/// A circuit of exactly `cells` cells, with every kind of fused operation.
fn circuit(rng: &mut Rng, inputs: usize, cells: usize) -> Circuit {
    let mut builder = Builder::new(inputs);
    let mut wires: Vec<_> = (0..inputs).map(|i| builder.input(i)).chain([Wire::ONE]).collect();
    while builder.clone().build().unwrap().cells() < cells {
        let [x, y, z] = [(); 3].map(|()| wires[rng.usize(..wires.len())]);
        match rng.u8(..3) {
            0 => wires.push(builder.xor(x, y)),
            1 => wires.push(builder.and(x, y)),
            _ => wires.extend(<[Wire; 2]>::from(builder.full_adder(x, y, z))),
        }
    }
    builder.build().unwrap()
}

/// `[a, b, z]` for each cell of one instance.
fn rows(circuit: &Circuit, input: &[u8]) -> Vec<[bool; 3]> {
    let mut wires = vec![false, true];
    wires.extend((0..circuit.input_bits()).map(|i| input[i / 8] >> (i % 8) & 1 == 1));
    let mut rows: Vec<_> = wires[2..].iter().map(|&bit| [bit, true, bit]).collect();
    for gate @ (Gate::Xor(x, y) | Gate::And(x, y)) in circuit.gates() {
        let (x, y, is_and) = (wires[x.index()], wires[y.index()], matches!(gate, Gate::And(..)));
        rows.extend(is_and.then_some([x, y, x & y]));
        wires.push(if is_and { x & y } else { x ^ y });
    }
    rows
}

/// All that the prover gives out.
#[derive(Debug, Default, PartialEq)]
struct Outcome {
    messages: Vec<[F128; 2]>,
    values: [F128; 2],
    cells: Vec<F128>,
    /// Each live chunk's cells, one after another.
    chunks: Vec<F128>,
}

struct Case<'a> {
    relation: Relation<'a>,
    inputs: Vec<u8>,
    point: Vec<F128>,
    challenges: Vec<F128>,
    log_chunk: usize,
}

impl Case<'_> {
    fn plain(&self) -> Outcome {
        let (circuit, cube) = (self.relation.circuit(), self.relation.cube());
        let (k, len) = (cube.log_instances(), circuit.input_bytes());
        let mut table = vec![[F128::ZERO; 3]; 1 << self.point.len()];
        for i in 0..cube.count() {
            for (c, row) in rows(circuit, &self.inputs[i * len..][..len]).into_iter().enumerate() {
                table[c << k | i] = row.map(|bit| F128::new(bit.into()));
            }
        }
        let mut outcome = Outcome::default();
        for (round, &x) in self.challenges.iter().enumerate() {
            let (entries, cells) = (&table, 0..128 * cube.words());
            let cells = |i: usize| cells.clone().map(move |c| entries[c << (k - round) | i][2]);
            if round == self.log_chunk {
                outcome.chunks = (0..cube.count().div_ceil(1 << round)).flat_map(cells).collect();
            }
            if round == k {
                outcome.cells = cells(0).collect();
            }
            let (mut message, mut bound) = ([F128::ZERO; 2], Vec::new());
            for (pair, weight) in table.chunks(2).zip(eq_table(&self.point[round + 1..])) {
                let ([a, b, z], [a1, b1, z1]) = (pair[0], pair[1]);
                let (da, db, dz) = (a + a1, b + b1, z + z1);
                if [da, db, dz] == [F128::ZERO; 3] {
                    bound.push([a, b, z]);
                    continue;
                }
                message[0] += weight * (a * db + da * b + dz);
                message[1] += weight * da * db;
                bound.push([a + x * da, b + x * db, z + x * dz]);
            }
            outcome.messages.push(message);
            table = bound;
        }
        outcome.values = [table[0][0], table[0][1]];
        outcome
    }

    fn fast(&self, engine: &Engine) -> Outcome {
        let (cube, backend) = (self.relation.cube(), engine.backend());
        let witness = Witness::new(engine, &self.relation, &self.inputs).unwrap();
        let (r_inst, r_cell) = self.point.split_at(cube.log_instances());
        let mut prover = Prover::new(engine, cube, &witness, r_inst, &r_cell[7..], self.log_chunk);
        let mut messages = Vec::new();
        for &x in &self.challenges {
            messages.push(prover.message());
            prover.bind(x);
        }
        let finished = prover.finish();
        assert_eq!(*finished.folds.cells(engine), *finished.cells);
        let mut chunks = Vec::new();
        for chunk in 0..cube.count().div_ceil(1 << self.log_chunk) {
            for word in 0..cube.words() {
                chunks.extend(finished.folds.combine(backend, chunk, word..word + 1, &[F128::ONE]));
            }
        }
        Outcome {
            messages,
            values: [finished.a, finished.b],
            cells: finished.cells.to_vec(),
            chunks,
        }
    }
}

/// Compares the provers on every back end, at one thread and at three. `draw` makes each element.
fn check(
    count: usize,
    (inputs, cells): (usize, usize),
    log_chunk: usize,
    draw: fn(&mut Rng) -> F128,
) {
    let rng = &mut Rng::with_seed((count * cells + log_chunk) as u64);
    let circuit = circuit(rng, inputs, cells);
    let relation = Relation::new(&circuit, count as u64, Vec::new()).unwrap();
    let (k, w) = (relation.cube().log_instances(), log2_ceil(relation.cube().words()));
    let mut inputs = vec![0; count * circuit.input_bytes()];
    rng.fill(&mut inputs);
    let [mut point, challenges] =
        [(); 2].map(|()| (0..k + 7 + w).map(|_| draw(rng)).collect::<Vec<_>>());
    point[k..k + 7].copy_from_slice(&pins());
    let case = Case { relation, inputs, point, challenges, log_chunk };

    let plain = case.plain();
    for engine in Backend::available().map(Engine::new) {
        // Buffers come with whatever was left in them.
        engine.take::<u8>(1 << 22).fill(0xa5);
        for threads in [1, 3] {
            let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
            let fast = pool.install(|| case.fast(&engine));
            let name = format!("{count} of {cells} on {}, {threads} threads", engine.backend());
            assert_eq!(fast.messages, plain.messages, "{name}");
            assert!(fast == plain, "{name}");
        }
    }
}

fn random(rng: &mut Rng) -> F128 {
    F128::new(rng.u128(..))
}

#[test]
fn batches_within_a_tile_match_the_plain_sumcheck() {
    for count in [1, 2, 8, 9, 17, 33, 64, 65, 128, 129, 257, 385, 511, 512] {
        check(count, (5, 40), 9, random);
    }
}

#[test]
fn circuits_of_any_shape_match_the_plain_sumcheck() {
    for shape in [(0, 0), (1, 1), (128, 128), (128, 129), (260, 384), (131, 1100)] {
        check(3, shape, 9, random);
    }
    check(512, (128, 128), 9, random);
    check(700, (260, 600), 9, random);
    // Enough words for threads to share a tile.
    check(2, (8000, 8400), 9, random);
}

#[test]
fn ragged_batches_in_any_chunks_match_the_plain_sumcheck() {
    for (count, log_chunk) in [(513, 9), (1024, 10), (1500, 10), (2049, 9), (2600, 11)] {
        check(count, (130, 150), log_chunk, random);
    }
}

#[test]
fn coordinates_and_challenges_may_be_zero_or_one() {
    let mixed = |rng: &mut Rng| [F128::ZERO, F128::ONE, random(rng), random(rng)][rng.usize(..4)];
    for count in 1100..1106 {
        check(count, (20, 140), 9 + count % 3, mixed);
    }
    (97..103).for_each(|count| check(count, (20, 140), 9, mixed));
    check(1100, (20, 140), 9, |_| F128::ZERO);
    check(2048, (20, 140), 10, |_| F128::ONE);
}

/// Only a batch too large for the plain prover keeps several tiles' sums apart. A wrong message would
/// leave a false claim, and the verifier's last equation is checked here.
#[test]
fn a_batch_with_classes_of_tiles_ends_in_a_true_claim() {
    let rng = &mut Rng::with_seed(7);
    let (circuit, count) = (circuit(rng, 8100, 8400), 125 * 512 - 300);
    let relation = Relation::new(&circuit, count as u64, Vec::new()).unwrap();
    let (k, mut inputs) = (16, vec![0; count * circuit.input_bytes()]);
    rng.fill(&mut inputs);
    let [mut point, challenges] =
        [(); 2].map(|()| Vec::from_iter((0..k + 14).map(|_| random(rng))));
    point[k..k + 7].copy_from_slice(&pins());
    let (case, engine) =
        (Case { relation, inputs, point, challenges, log_chunk: 13 }, Engine::default());
    for threads in [1, 3] {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        let Outcome { messages, values: [a, b], cells, .. } = pool.install(|| case.fast(&engine));
        let rounds = messages.iter().zip(&case.point).zip(&case.challenges);
        let claim = rounds.fold(F128::ZERO, |claim, ((&[c1, c2], &r), &x)| {
            claim + r * (c1 + c2) + x * (c1 + x * c2)
        });
        assert_eq!(
            claim,
            a * b + dot(&cells, &eq_table(&case.challenges[k..])),
            "{threads} threads"
        );
    }
}
