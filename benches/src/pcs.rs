//! Commit, open and verify for each scheme, on 2^20 entries. Throughput counts those entries.

use criterion::{BatchSize, Criterion};
use flock_field::{Block, Buffer, Engine, F128, eq};
use flock_pcs::{Parameters, SchemeProver, Shape, Weight};
use flock_pcs_basefold::BaseFold;
use flock_pcs_ligerito::Ligerito;
use flock_sumcheck::product::Products;
use flock_transcript::{Reader, Rejection, Writer};

use crate::{elements, on_each_backend, random};

const LOG_ENTRIES: usize = 20;
const DOMAIN: &[u8] = b"benchmark";

pub(crate) fn all(criterion: &mut Criterion) {
    scheme(criterion, "ligerito", &Ligerito::new(Parameters::default()));
    scheme(criterion, "basefold", &BaseFold::new(Parameters::default()));
}

fn scheme(criterion: &mut Criterion, name: &str, scheme: &impl SchemeProver) {
    let size = || elements(1 << LOG_ENTRIES);

    on_each_backend(criterion, &format!("pcs/{name} commit"), size(), |bencher, engine| {
        let opening = Opening::new(scheme, engine);
        bencher.iter(|| opening.commit());
    });

    on_each_backend(criterion, &format!("pcs/{name} open"), size(), |bencher, engine| {
        let opening = Opening::new(scheme, engine);
        bencher.iter_batched(|| opening.commit(), |c| opening.open(c), BatchSize::PerIteration);
    });

    // The verifier has no back end.
    criterion.bench_function(&format!("pcs/{name} verify"), |bencher| {
        let engine = Engine::default();
        let opening = Opening::new(scheme, &engine);
        let proof = opening.open(opening.commit());
        bencher.iter(|| opening.verify(&proof).unwrap());
    });
}

/// A random polynomial, to be opened at one point.
struct Opening<'a, S> {
    scheme: &'a S,
    engine: &'a Engine,
    shape: Shape,
    blocks: Buffer<Block>,
    /// The point's coordinates within a lane, and those that pick the lane.
    point: [Vec<F128>; 2],
    /// The eq table of each part of the point.
    weights: [Vec<F128>; 2],
    /// Each lane at its part of the point.
    lane_values: Vec<F128>,
}

impl<'a, S: SchemeProver> Opening<'a, S> {
    fn new(scheme: &'a S, engine: &'a Engine) -> Self {
        let (backend, log_lanes) = (engine.backend(), scheme.max_lanes(1 << LOG_ENTRIES).ilog2());
        let shape = Shape::new(1 << log_lanes, LOG_ENTRIES - log_lanes as usize);
        let blocks = random(engine, (1 << LOG_ENTRIES) / Block::LEN);
        let point = [shape.log_len(), shape.log_lanes()].map(|len| random(engine, len).to_vec());
        let weights = point.each_ref().map(|part| backend.eq_table(part));
        let lanes = blocks.chunks(blocks.len() / shape.lanes());
        let lane_values =
            lanes.map(|lane| backend.dot(&backend.unpack(lane), &weights[0])).collect();
        Self { scheme, engine, shape, blocks, point, weights, lane_values }
    }

    fn commit(&self) -> (S::Committed, Writer) {
        let mut transcript = Writer::new(DOMAIN);
        let fill = &mut |lanes: &mut [&mut [Block]]| {
            let sources = self.blocks.chunks(self.blocks.len() / lanes.len());
            lanes.iter_mut().zip(sources).for_each(|(lane, source)| lane.copy_from_slice(source));
        };
        (self.scheme.commit(self.engine, self.shape, fill, &mut transcript), transcript)
    }

    fn open(&self, (committed, mut transcript): (S::Committed, Writer)) -> Vec<u8> {
        let engine = self.engine;
        let lanes =
            Products::new(engine, engine.copy(&self.weights[1]), engine.copy(&self.lane_values));
        let mut weight = PointWeight { engine, lanes, entries: &self.weights[0] };
        self.scheme.open(engine, committed, &mut weight, &mut transcript);
        transcript.finish()
    }

    fn verify(&self, proof: &[u8]) -> Result<(), Rejection> {
        let mut transcript = Reader::new(DOMAIN, proof);
        let commitment = self.scheme.read_commitment(self.shape, &mut transcript)?;
        let weight =
            |entry: &[F128], lane: &[F128]| eq(&self.point[0], entry) * eq(&self.point[1], lane);
        let value = flock_field::dot(&self.weights[1], &self.lane_values);
        self.scheme.verify(self.shape, commitment, &weight, value, &mut transcript)?;
        transcript.finish()
    }
}

/// A weight whose lane rounds run on small tables, as the ring switch's do, so that the time is the
/// scheme's own.
struct PointWeight<'a> {
    engine: &'a Engine,
    lanes: Products,
    entries: &'a [F128],
}

impl Weight for PointWeight<'_> {
    fn message(&mut self) -> [F128; 2] {
        self.lanes.message()
    }

    fn bind(&mut self, challenge: F128) {
        self.lanes.bind(challenge);
    }

    fn table(&mut self) -> Buffer<F128> {
        let mut table = self.engine.copy(self.entries);
        self.engine.backend().scale(&mut table, self.lanes.tables()[0][0]);
        table
    }
}
