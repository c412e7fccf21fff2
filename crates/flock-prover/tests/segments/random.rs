//! Random statements under random cuts verify exactly when they are true.

use std::ops::Range;

use fastrand::Rng;
use flock_circuits::{Records, Statement};
use flock_pcs::Parameters;
use flock_pcs_ligerito::Ligerito;
use flock_prover::{Fold, Job, Prover, Shard, merge};
use flock_r1cs::{Builder, Circuit, Instances, Port, Rule};
use flock_ringswitch::RingSwitch;
use flock_verifier::file::Segment;
use flock_verifier::segments::{self, Crossing};
use flock_verifier::{Error, Header, verify_with};

use crate::{assemble, take_apart};

/// Its first rule pins every input, so it is true exactly when those inputs satisfy the others.
#[derive(Clone)]
struct Random {
    circuit: Circuit,
    inputs: Vec<u8>,
    rules: Vec<Rule>,
}

impl Statement for Random {
    fn circuit(&self) -> &Circuit {
        &self.circuit
    }

    fn count(&self) -> u64 {
        self.inputs.len() as u64 / 2
    }

    fn rules(&self, _: Range<u64>) -> Vec<Rule> {
        self.rules.clone()
    }

    fn to_bytes(&self) -> Vec<u8> {
        format!("{:?}", self.rules).into()
    }
}

impl Random {
    /// A true statement on a circuit of 16 inputs and 16 outputs.
    fn new(rng: &mut Rng) -> Self {
        let mut builder = Builder::new(16);
        for i in 0..16 {
            let [x, y, z] =
                [i, (i + rng.usize(1..16)) % 16, rng.usize(..16)].map(|i| builder.input(i));
            let product = builder.and(x, y);
            let sum = builder.xor(product, z);
            builder.output([sum]);
        }
        let count = rng.u64(2..40);
        let inputs: Vec<u8> = (0..2 * count).map(|_| rng.u8(..)).collect();
        let pin = Rule::new(16, count).term(Port::Input(0), Instances::run(0));
        let rules = vec![pin.equals_each(inputs.clone())];
        let mut statement = Self { circuit: builder.build().unwrap(), inputs, rules };
        (0..rng.usize(1..5)).for_each(|_| statement.add_rule(rng));
        statement
    }

    fn add_rule(&mut self, rng: &mut Rng) {
        let (count, width) = (self.count(), rng.usize(1..=8));
        let rows = rng.u64(1..=count / 2);
        let mut rule = Rule::new(width, rows);
        for _ in 0..rng.usize(1..=3) {
            let port = [Port::Input, Port::Output][rng.usize(..2)](rng.usize(..=16 - width));
            let instances = match rng.u32(..3) {
                2 => Instances::List((0..rows).map(|_| rng.u64(..count)).collect()),
                log_step => {
                    Instances::Run { start: rng.u64(..count - ((rows - 1) << log_step)), log_step }
                }
            };
            rule = rule.term(port, instances);
        }
        let values = Vec::from_iter((0..rows).map(|row| self.sum(&rule, row)));
        self.rules.push(if rows == 1 { rule.equals(values) } else { rule.equals_each(values) });
    }

    fn sum(&self, rule: &Rule, row: u64) -> u8 {
        let bits = rule.terms().iter().map(|term| {
            let record = &self.inputs[2 * term.instances().at(row) as usize..][..2];
            let (ports, first) = match term.port() {
                Port::Input(first) => (record.to_vec(), first),
                Port::Output(first) => (self.circuit.evaluate(record), first),
            };
            u16::from_le_bytes([ports[0], ports[1]]) >> first
        });
        bits.fold(0, |sum, bits| sum ^ bits) as u8 & (u8::MAX >> (8 - rule.width()))
    }

    /// The same with one bit of one value wrong.
    fn falsified(&self, rng: &mut Rng) -> Self {
        let mut other = self.clone();
        let rule = &mut other.rules[rng.usize(1..self.rules.len())];
        let mut values = Vec::from_iter((0..rule.rows()).map(|row| rule.value(row)[0]));
        values[rng.usize(..rule.rows() as usize)] ^= 1 << rng.usize(..rule.width());
        *rule = rule.clone().equals_each(values);
        other
    }

    fn witness(&self) -> Records<'_> {
        Records::new(&self.circuit, &self.inputs).unwrap()
    }
}

#[test]
fn random_statements_under_random_cuts_verify_exactly_when_true() {
    let scheme = RingSwitch::new(Ligerito::new(Parameters::builder().bits(20).build().unwrap()));
    let prover = Prover::new();
    for seed in 0..60 {
        let rng = &mut Rng::with_seed(seed);
        let truth = Random::new(rng);
        let size = rng.u64(truth.count().div_ceil(6)..=truth.count());
        let prove = |statement: &Random, shard| {
            let (job, mut file) = (Job::custom(&scheme, statement), Vec::new());
            let job = job.with_segment_size(size).with_fold(Fold::Apart).with_shard(shard);
            job.prove(&prover, statement.witness(), &mut file).map(|_| file)
        };
        let (file, shards, mut merged) = (prove(&truth, None).unwrap(), rng.u64(1..5), Vec::new());
        verify_with(&scheme, &truth, &file[..]).unwrap();
        let parts =
            Vec::from_iter((0..shards).map(|i| prove(&truth, Shard::new(i, shards)).unwrap()));
        merge(parts.len(), |i| Ok(&parts[i][..]), &mut merged).unwrap();
        assert!(merged == file, "seed {seed}");

        let lie = truth.falsified(rng);
        assert!(prove(&lie, None).unwrap_err().is_false_claim(), "seed {seed}");

        // A forger proves each segment of the lie that holds, and for the others that of the truth.
        let (honest, mut forged) = take_apart(&file);
        let header = Header::new(None, honest.cut(), &lie.to_bytes());
        let (mut before, mut broken) = ([(); 2].map(|()| Crossing::default()), None);
        for (index, segment) in (0..).zip(&mut forged) {
            let (start, end) = (header.cut().start(index), header.cut().start(index + 1));
            let after = [&lie, &truth].map(|statement| {
                let honest = Crossing::read(statement, end, segment.crossing());
                honest.or_else(|_| Crossing::zero(statement, end)).unwrap()
            });
            let context = header.context(index, &before[0], &after[0]);
            let attempt = |statement, i: usize| {
                let relation = segments::relation(statement, &before[i], &after[i]).ok()?;
                let inputs = &lie.inputs[2 * start as usize..2 * end as usize];
                prover.prove_relation(&scheme, &relation, &context, inputs).ok()
            };
            let proof = attempt(&lie, 0).or_else(|| {
                broken.get_or_insert(index);
                attempt(&truth, 1)
            });
            *segment = Segment::new(index, after[0].to_bytes(), proof.unwrap());
            before = after;
        }
        match verify_with(&scheme, &lie, &assemble(&header, &forged)[..]) {
            Err(Error::Rejected { segment, .. }) => {
                assert_eq!(Some(segment), broken, "seed {seed}")
            }
            Err(Error::Crossing) => assert!(broken.is_some(), "seed {seed}"),
            other => panic!("seed {seed}: {other:?}"),
        }
    }
}
