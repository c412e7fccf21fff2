//! The conformance suite passes a correct scheme, and names the flaw of each broken one.

use flock_field::{Backend, Block, Engine, F128, dot, eq_table};
use flock_pcs::conformance::{Property, check, check_target};
use flock_pcs::{Fill, Scheme, SchemeProver, Shape, Weight, WeightAt};
use flock_sumcheck::product::{self, Products};
use flock_transcript::{Challenger, Format, Reader, Rejection, Round, Writer, ensure};

#[derive(Clone, Copy, Debug, PartialEq)]
enum Flaw {
    FewLanes,
    RefusesZero,
    MissingRow,
    UncheckedGrinding,
    DrawsInCommitment,
    NoFinalCheck,
    TrustsWeight,
    IgnoresCommitment,
    TrustsAbsentLanes,
    UnusedByte,
    OptionalTrailer,
    ReadsOn,
    Unwraps,
    ThreadsInProof,
    BackendInProof,
    TargetPastTheField,
    TargetPastTheLedger,
    OnlyFormat1,
}

/// Sends the polynomial as its commitment, and opens it by sumcheck. Before the last check it sends
/// the two values that it needs, which a correct verifier compares with its own.
struct Clear(Option<Flaw>);

const ROUND: &str = "round";

impl Clear {
    fn has(&self, flaw: Flaw) -> bool {
        self.0 == Some(flaw)
    }

    /// Whether the prover may say what the absent lanes add to the claim after the lane rounds.
    fn trusts_absent_lanes(&self, shape: Shape) -> bool {
        self.has(Flaw::TrustsAbsentLanes) && !shape.lanes().is_power_of_two()
    }
}

impl Scheme for Clear {
    type Commitment = Vec<F128>;

    fn description(&self, _: Shape) -> Vec<u8> {
        b"clear".to_vec()
    }

    fn max_lanes(&self, _: usize) -> usize {
        if self.has(Flaw::FewLanes) { 4 } else { 8 }
    }

    fn list_size(&self, _: Shape) -> f64 {
        1.0
    }

    fn target_bits(&self) -> u32 {
        match self.0 {
            Some(Flaw::TargetPastTheField) => 129,
            Some(Flaw::TargetPastTheLedger) => 128,
            _ => 127,
        }
    }

    fn ledger(&self, shape: Shape) -> Vec<Round> {
        let rounds =
            shape.log_lanes() + shape.log_len() + usize::from(self.has(Flaw::DrawsInCommitment));
        let rows = product::ledger(ROUND, rounds).skip(self.has(Flaw::MissingRow).into());
        rows.map(|row| row.after_grinding(self.has(Flaw::UncheckedGrinding).into())).collect()
    }

    fn read_commitment(
        &self,
        shape: Shape,
        transcript: &mut Reader,
    ) -> Result<Vec<F128>, Rejection> {
        let polynomial = transcript.receive_vec(shape.lanes() << shape.log_len());
        assert!(polynomial.is_ok() || !self.has(Flaw::Unwraps), "a flaw of this scheme");
        if self.has(Flaw::DrawsInCommitment) {
            transcript.challenge(ROUND);
        }
        polynomial
    }

    fn verify(
        &self,
        shape: Shape,
        polynomial: Vec<F128>,
        weight: WeightAt,
        mut claim: F128,
        transcript: &mut Reader,
    ) -> Result<(), Rejection> {
        ensure(claim != F128::ZERO || !self.has(Flaw::RefusesZero), "zero")?;
        ensure(transcript.format() == Format::One || !self.has(Flaw::OnlyFormat1), "format")?;
        let [_salt] = transcript.receive_array()?;
        let lane = product::verify(ROUND, shape.log_lanes(), &mut claim, transcript)?;
        if self.trusts_absent_lanes(shape) {
            claim += transcript.receive::<1>()?[0];
        }
        let entry = product::verify(ROUND, shape.log_len(), &mut claim, transcript)?;
        let [w, f] = transcript.receive()?;
        let committed = dot(&polynomial, &eq_table(&[&entry[..], &lane].concat()));
        ensure(w == weight(&entry, &lane) || self.has(Flaw::TrustsWeight), "weight")?;
        ensure(f == committed || self.has(Flaw::IgnoresCommitment), "polynomial")?;
        ensure(claim == w * f || self.has(Flaw::NoFinalCheck), "product")?;

        match (self.0, transcript.receive_array()) {
            (Some(Flaw::UnusedByte), byte) => byte.map(drop),
            (Some(Flaw::OptionalTrailer), Err(_)) => Ok(()),
            (_, byte) => ensure(byte? == [0], "trailer"),
        }?;
        while self.has(Flaw::ReadsOn) && transcript.receive_bytes(1).is_ok() {}
        Ok(())
    }
}

impl SchemeProver for Clear {
    type Committed = (Shape, Vec<F128>);

    fn commit(
        &self,
        engine: &Engine,
        shape: Shape,
        fill: Fill,
        transcript: &mut Writer,
    ) -> Self::Committed {
        let len = (1 << shape.log_len()) / Block::LEN;
        let mut blocks = vec![Block::ZERO; shape.lanes() * len];
        fill(&mut blocks.chunks_mut(len).collect::<Vec<_>>());
        let polynomial = engine.backend().unpack(&blocks);
        transcript.send(&polynomial);
        if self.has(Flaw::DrawsInCommitment) {
            transcript.challenge(ROUND);
        }
        (shape, polynomial)
    }

    fn open(
        &self,
        engine: &Engine,
        (shape, polynomial): Self::Committed,
        weight: &mut dyn Weight,
        transcript: &mut Writer,
    ) {
        transcript.send_bytes(&[match self.0 {
            Some(Flaw::ThreadsInProof) => rayon::current_num_threads() as u8,
            Some(Flaw::BackendInProof) => engine.backend().kind() as u8,
            _ => 0,
        }]);
        let mut lane = Vec::new();
        for _ in 0..shape.log_lanes() {
            transcript.send(&weight.message());
            let challenge = transcript.challenge(ROUND);
            weight.bind(challenge);
            lane.push(challenge);
        }
        let mut folded = engine.zeroed(1 << shape.log_len());
        for (entries, share) in polynomial.chunks(folded.len()).zip(eq_table(&lane)) {
            engine.backend().add_scaled(&mut folded, entries, share);
        }
        let table = weight.table();
        if self.trusts_absent_lanes(shape) {
            // The suite sets only entry 0 of an absent lane, so its share shows in the next
            // message's value at 0.
            let present = Products::new(engine, engine.copy(&table), engine.copy(&folded));
            transcript.send(&[weight.message()[0] + present.message()[0]]);
        }
        let mut products = Products::new(engine, table, folded);
        products.prove(ROUND, shape.log_len(), transcript);
        transcript.send(&products.tables().map(|table| table[0]));
        transcript.send_bytes(&[0]);
    }
}

#[test]
fn a_correct_scheme_passes() {
    assert_eq!(check(&Clear(None)), Ok(()));
}

#[test]
fn each_flaw_fails_its_own_property() {
    let mut flaws = vec![
        (Flaw::FewLanes, Property::Sizes),
        (Flaw::TargetPastTheField, Property::Sizes),
        (Flaw::RefusesZero, Property::Honest),
        (Flaw::MissingRow, Property::Ledger),
        (Flaw::UncheckedGrinding, Property::Ledger),
        (Flaw::DrawsInCommitment, Property::Ledger),
        (Flaw::NoFinalCheck, Property::FalseValue),
        (Flaw::TrustsWeight, Property::WrongWeight),
        (Flaw::IgnoresCommitment, Property::Binding),
        (Flaw::TrustsAbsentLanes, Property::AbsentLanes),
        (Flaw::UnusedByte, Property::Altered),
        (Flaw::OptionalTrailer, Property::Truncated),
        (Flaw::ReadsOn, Property::Extended),
        (Flaw::Unwraps, Property::NoPanic),
        (Flaw::ThreadsInProof, Property::Deterministic),
    ];
    if Backend::available().count() > 1 {
        flaws.push((Flaw::BackendInProof, Property::Deterministic));
    }
    for (flaw, property) in flaws {
        let found = check(&Clear(Some(flaw))).map_err(|failure| failure.property);
        assert_eq!(found, Err(property), "{flaw:?}");
    }
}

#[test]
fn a_failure_names_its_format() {
    let failure = check(&Clear(Some(Flaw::OnlyFormat1))).unwrap_err();
    assert_eq!((failure.property, failure.format), (Property::Honest, Format::Two));
}

#[test]
fn a_target_is_held_to_the_ledger_on_request() {
    // Each of the scheme's rounds has 127 bits.
    assert_eq!(check_target(&Clear(None)), Ok(()));
    let boastful = Clear(Some(Flaw::TargetPastTheLedger));
    assert_eq!(check_target(&boastful).map_err(|failure| failure.property), Err(Property::Target));
    assert_eq!(check(&boastful), Ok(()));
}
