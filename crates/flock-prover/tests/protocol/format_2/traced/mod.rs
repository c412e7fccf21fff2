//! The whole verifier on a second kind of value, which shows that its steps never depend on the proof.

mod value;

use fastrand::Rng;
use flock_bus::Prints;
use flock_field::F128;
use flock_hash::HashKind;
use flock_pcs::Format;
use flock_pcs_ligerito::{Ligerito, Plan};
use flock_prover::{Profile, Prover};
use flock_r1cs::reduction::{Contents, GateWeights, Listed};
use flock_r1cs::{Instances, Port, Rule, System};
use flock_sumcheck::rounds::plain_products;
use flock_transcript::{Chain, Machine, Rejection, Round, Value, digest_words};
use flock_verifier::system::Setup;
use value::{Traced, numbers};

use super::{circuits, example};
use crate::random::bytes;

/// Reads on whatever fails, and notes what it is asked.
struct Recorder {
    chain: Chain<Traced>,
    unread: Vec<F128>,
    /// Each check, with the expression that it requires to be zero.
    steps: Vec<(&'static str, u64)>,
    failed: Vec<&'static str>,
    /// The hidden values received, multiplied and required to be zero.
    tally: [usize; 3],
}

impl Recorder {
    fn note(&mut self, value: Traced, check: &'static str) {
        self.steps.push((check, value.expression));
        self.failed.extend((value.number != F128::ZERO).then_some(check));
    }
}

impl Machine for Recorder {
    type Value = Traced;
    type Hidden = Traced;

    fn absorb_words(&mut self, words: &[Traced]) {
        self.chain.absorb(words);
    }

    fn read_words(&mut self, len: usize) -> Result<Vec<Traced>, Rejection> {
        let mut next = || Some(Traced::new(self.unread.pop()?, ("word", self.unread.len()), &[]));
        (0..len).map(|_| next().ok_or(Rejection::Truncated)).collect()
    }

    fn receive_hidden<const N: usize>(&mut self) -> Result<[Traced; N], Rejection> {
        self.tally[0] += N;
        self.receive_words(N).map(|words| std::array::from_fn(|i| words[i]))
    }

    fn draw(&mut self, round: &Round, len: usize) -> Result<Vec<Traced>, Rejection> {
        self.receive_words((round.grinding() > 0).into())?;
        let work = self.chain.seal().split(0..round.grinding() as usize);
        work.into_iter().for_each(|bit| self.note(bit, "grinding"));
        Ok(self.chain.draw(len))
    }

    fn multiply(&mut self, a: Traced, b: Traced) -> Result<Traced, Rejection> {
        self.tally[1] += 1;
        Ok(a * b)
    }

    fn require_zero(&mut self, value: Traced, check: &'static str) -> Result<(), Rejection> {
        self.tally[2] += 1;
        self.note(value, check);
        Ok(())
    }

    fn begin(&mut self, _: &'static str) {}
}

/// The system's rules, tuples and gates, as hints.
struct Hints<'a>(&'a System<'a>, Listed<'a>);

impl Contents<Traced> for Hints<'_> {
    fn public_products(&mut self, prints: &Prints<Traced>) -> [Traced; 2] {
        let mut products = [Traced::one(); 2];
        for tuple in self.0.tuples() {
            let fields = Vec::from_iter(tuple.fields().iter().map(|&x| F128::new(x).into()));
            products[tuple.side() as usize] *= prints.print(tuple.tag(), &fields);
        }
        products
    }

    fn public_sum(&mut self, point: &[Traced]) -> Traced {
        Traced::new(self.1.public_sum(&numbers(point)), "public sum", point)
    }

    fn rule_weight(
        &mut self,
        point: &[Traced],
        part: usize,
        port: &[Traced],
        instance: &[Traced],
    ) -> Traced {
        let weight = self.1.rule_weight(&numbers(point), part, &numbers(port), &numbers(instance));
        Traced::new(weight, ("rules", part), &[point, port, instance].concat())
    }

    fn gates(
        &mut self,
        part: usize,
        rows: &GateWeights<Traced>,
        word: &[Traced],
        values: &[Traced],
        on_one: Traced,
    ) -> Traced {
        let on_numbers = rows.map(|weight| weight.number);
        let sum = self.1.gates(part, &on_numbers, &numbers(word), &numbers(values), on_one.number);
        let port = rows.port.as_deref().unwrap_or_default();
        Traced::new(
            sum,
            ("gates", part),
            &[&rows.cell, &rows.mix, port, word, values, &[on_one]].concat(),
        )
    }
}

fn record(scheme: &Ligerito, system: &System, proof: &[u8]) -> Result<Recorder, Rejection> {
    let Setup { packing, budget, reduction, domain, .. } = Setup::new(scheme, system);
    let words = proof.as_chunks().0.iter().map(|&word| F128::new(u128::from_le_bytes(word)));
    let mut machine = Recorder {
        chain: Chain::new(digest_words(&HashKind::Sha256.digest(&domain)).map(Traced::from)),
        unread: words.rev().collect(),
        steps: Vec::new(),
        failed: Vec::new(),
        tally: [0; 3],
    };
    machine.absorb_words(&system.contents_digest(b"").map(Traced::from));
    let root = machine.receive_digest()?;
    let claims = reduction.verify(&mut Hints(system, reduction.listed()), &mut machine)?;
    let tally = reduction.tally();
    assert_eq!(machine.tally, [tally.values, tally.products, tally.equations]);

    let (round, len) = packing.draw(budget);
    let switch = packing.switch(claims, &machine.draw(&round, len)?);
    let (plan, mut claim) = (Plan::new(scheme.parameters(), packing.shape()), switch.claim());
    let lane = plain_products(plan.lane_folds(), &mut claim, &mut machine)?;
    let on_lanes = &Traced::eq_table(&lane)[..packing.shape().lanes()];
    plan.verify_rest(root, on_lanes, claim, |entry| switch.weight_at(entry, &lane), &mut machine)?;
    assert!(machine.unread.is_empty());
    Ok(machine)
}

#[test]
fn the_verifier_takes_the_same_steps_on_every_proof() {
    let circuits = circuits();
    for profile in [Profile::Fast, Profile::Secure] {
        let scheme = Ligerito::new(profile.parameters_in(Format::Two));
        // The last part makes the lanes long enough for a second level.
        let witnesses = [0, 1].map(|seed| example(&circuits, seed));
        let mut system = witnesses[0].0.clone();
        system.part(&circuits[1], 1 << 17).unwrap();
        let proofs = witnesses.map(|(_, [first, second, third])| {
            let inputs: [&[u8]; 4] = [&first, &second, &third, &vec![0; 2 << 17]];
            Prover::new().prove_system(&scheme, &system, b"", &inputs).unwrap()
        });
        assert_ne!(proofs[0][..32], proofs[1][..32]);
        let [first, second] =
            proofs.each_ref().map(|proof| record(&scheme, &system, proof).unwrap());
        assert!(first.failed.is_empty() && second.failed.is_empty() && first.steps == second.steps);

        let mut random =
            record(&scheme, &system, &bytes(&mut Rng::with_seed(9), proofs[0].len())).unwrap();
        assert!(random.steps == first.steps);
        random.failed.sort_unstable();
        random.failed.dedup();
        let checks = [
            "Merkle cap",
            "Merkle path",
            "bus balance",
            "bus layer",
            "glue",
            "grinding",
            "lincheck",
            "opening",
        ];
        assert_eq!(random.failed, checks);
        assert!(record(&scheme, &system, &vec![0; proofs[0].len()]).unwrap().steps == first.steps);
    }
}

/// Recording compares the tally with the machine's own counts.
#[test]
fn the_tally_counts_what_the_machine_is_asked_with_and_without_glue() {
    let (circuits, scheme) = (circuits(), Ligerito::new(Profile::Fast.parameters_in(Format::Two)));
    for (parts, rules) in [(1, 0), (1, 1), (3, 0), (3, 2)] {
        let mut system = System::new();
        circuits[..parts].iter().for_each(|circuit| _ = system.part(circuit, 600).unwrap());
        let zero = Rule::new(1, 1).term(Port::Input(0), Instances::run(0));
        (0..rules).for_each(|_| system.rule(zero.clone()).unwrap());
        let proof = Prover::new().prove_system(&scheme, &system, b"", &vec![&[0; 1200][..]; parts]);
        assert!(record(&scheme, &system, &proof.unwrap()).unwrap().failed.is_empty());
    }
}
