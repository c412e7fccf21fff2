//! The ring switch against its definition, and against provers with false claims.

mod packing;
mod switch;
mod tables;

use fastrand::Rng;
use flock_field::{Engine, F128, dot, eq_table, tower};
use flock_pcs_basefold::BaseFold;
use flock_pcs_ligerito::Ligerito;
use flock_ringswitch::{BooleanProver, BooleanScheme, RingSwitch, Words};
use flock_sumcheck::{Cube, SliceClaim};
use flock_transcript::{Challenger, Ledger, Reader, Rejection, Writer};

const OPENING: Result<(), Rejection> = Err(Rejection::Check("opening"));

/// Random words, and points at which to open them.
struct Bits {
    cube: Cube,
    words: Vec<u128>,
    /// Instance coordinates, then word coordinates.
    points: Vec<Vec<F128>>,
}

impl Bits {
    fn new((count, words): (usize, usize), claims: usize) -> Self {
        let (cube, mut rng) = (Cube::new(count, 128 * words), Rng::with_seed(count as u64));
        let words = (0..count * words).map(|_| rng.u128(..)).collect();
        let variables = cube.log_instances() + cube.log_words();
        let point = |_| (0..variables).map(|_| F128::new(rng.u128(..))).collect();
        Self { cube, words, points: (0..claims).map(point).collect() }
    }

    /// Commits, lets `tamper` change the true claims, sends them, and opens honestly.
    fn prove(
        &self,
        scheme: &impl BooleanProver,
        engine: &Engine,
        tamper: impl FnOnce(&mut [SliceClaim], &Writer),
    ) -> Vec<u8> {
        let (cube, words) = (self.cube, Words::new(self.cube, &self.words));
        let mut transcript = Writer::new(&scheme.description(cube));
        let committed =
            scheme.commit(engine, cube, &mut |chunks| words.fill(chunks), &mut transcript);
        let claim = |point: &Vec<F128>| {
            let (instance, word) = point.split_at(cube.log_instances());
            words.claim(engine, instance.to_vec(), word.to_vec(), scheme.log_chunk(cube))
        };
        let (mut claims, folds): (Vec<_>, Vec<_>) = self.points.iter().map(claim).unzip();
        tamper(&mut claims, &transcript);
        claims.iter().for_each(|claim| transcript.send(&claim.values));
        scheme.open(
            engine,
            committed,
            &claims.iter().zip(&folds).collect::<Vec<_>>(),
            &mut transcript,
        );
        transcript.finish()
    }

    fn verify(&self, scheme: &impl BooleanScheme, proof: &[u8]) -> Result<(), Rejection> {
        let mut transcript = Reader::new(&scheme.description(self.cube), proof);
        let commitment = scheme.read_commitment(self.cube, &mut transcript)?;
        let claim = |point: &Vec<F128>| {
            let (instance, word) = point.split_at(self.cube.log_instances());
            Ok(SliceClaim {
                instance: instance.to_vec(),
                word: word.to_vec(),
                values: transcript.receive()?,
            })
        };
        let claims = self.points.iter().map(claim).collect::<Result<Vec<_>, _>>()?;
        scheme.verify(self.cube, commitment, &claims, &mut transcript)?;
        let ledger: Ledger = scheme.ledger(self.cube, claims.len()).into_iter().collect();
        assert_eq!(transcript.draws(), ledger.draws());
        transcript.finish()
    }

    /// The verdicts of both schemes on claims changed by `tamper`.
    fn verdicts(&self, tamper: impl Fn(&mut [SliceClaim], &Writer)) -> [Result<(), Rejection>; 2] {
        let (ligerito, basefold) =
            (RingSwitch::new(Ligerito::default()), RingSwitch::new(BaseFold::default()));
        let engine = Engine::default();
        [
            self.verify(&ligerito, &self.prove(&ligerito, &engine, &tamper)),
            self.verify(&basefold, &self.prove(&basefold, &engine, &tamper)),
        ]
    }
}

fn ones(bits: u128) -> impl Iterator<Item = usize> {
    (0..128).filter(move |bit| bits >> bit & 1 == 1)
}

/// The images of the 128 bits under each claim's Φ.
fn maps(claims: usize, transcript: &mut Writer) -> Vec<F128> {
    eq_table(&transcript.point("ring switch", 7 + flock_field::log2_ceil(claims)))
}

/// The element whose tower coordinates are the single bit `bit`.
fn basis(bit: usize) -> F128 {
    tower::element((1u128 << bit).to_le_bytes())
}

#[test]
fn each_claim_is_checked_from_its_first_bit_to_its_last() {
    let bits = Bits::new((600, 3), 3);
    for (claim, value, bit) in [(0, 0, 0), (0, 127, 127), (1, 64, 1), (2, 0, 127), (2, 127, 0)] {
        let tamper = |claims: &mut [SliceClaim], _: &Writer| {
            claims[claim].values[value] += F128::new(1 << bit)
        };
        assert_eq!(bits.verdicts(tamper), [OPENING; 2]);
    }
}

#[test]
fn a_move_within_the_kernel_of_the_naive_recombination_is_rejected() {
    let bits = Bits::new((600, 3), 1);
    // The words' extension is `Σ values[v]·basis(v)`, on either basis that a reader might try.
    for basis in [basis, |bit: usize| F128::new(1u128 << bit)] {
        let tamper = |claims: &mut [SliceClaim], _: &Writer| {
            let (values, all): (_, Vec<_>) = (&mut claims[0].values, (0..128).map(basis).collect());
            let before = dot(values, &all);
            (values[3], values[90]) = (values[3] + basis(90), values[90] + basis(3));
            assert_eq!(dot(values, &all), before);
        };
        assert_eq!(bits.verdicts(tamper), [OPENING; 2]);
    }
}

#[test]
fn claims_cannot_be_shifted_against_each_other() {
    let mut bits = Bits::new((600, 3), 2);
    bits.points[1] = bits.points[0].clone();
    let equally = |claims: &mut [SliceClaim], _: &Writer| {
        claims.iter_mut().for_each(|claim| claim.values[5] += F128::ONE);
    };
    assert_eq!(bits.verdicts(equally), [OPENING; 2]);

    // This shift keeps the batched value under the maps that the true claims lead to.
    let cancelling = |claims: &mut [SliceClaim], transcript: &Writer| {
        let mut ahead = transcript.clone();
        claims.iter().for_each(|claim| ahead.send(&claim.values));
        let maps = maps(2, &mut ahead);
        claims[0].values[5] += F128::ONE;
        let needed = tower::coordinates(maps[0] * basis(5) * maps[128].inverse());
        ones(u128::from_le_bytes(needed)).for_each(|v| claims[1].values[v] += F128::ONE);
    };
    assert_eq!(bits.verdicts(cancelling), [OPENING; 2]);
}

#[test]
fn coordinates_of_zero_and_one_are_like_any_other() {
    let mut bits = Bits::new((1500, 5), 1);
    let random = bits.points[0].clone();
    // The first instance, a dead instance in an absent lane, and a mixed point.
    let mixed =
        random.iter().enumerate().map(|(i, &x)| [F128::ONE, x, F128::ZERO][i % 3]).collect();
    for point in [vec![F128::ZERO; random.len()], vec![F128::ONE; random.len()], mixed] {
        bits.points[0] = point;
        assert_eq!(bits.verdicts(|_, _| {}), [Ok(()); 2]);
        assert_eq!(bits.verdicts(|claims, _| claims[0].values[0] += F128::ONE), [OPENING; 2]);
    }
}

#[test]
fn a_proof_holds_only_under_its_own_scheme() {
    let (ligerito, basefold) =
        (RingSwitch::new(Ligerito::default()), RingSwitch::new(BaseFold::default()));
    // At this size both schemes send the same messages, so only their names tell them apart.
    let (bits, engine) = (Bits::new((1, 1), 1), Engine::default());
    assert!(bits.verify(&basefold, &bits.prove(&ligerito, &engine, |_, _| {})).is_err());
    assert!(bits.verify(&ligerito, &bits.prove(&basefold, &engine, |_, _| {})).is_err());
}

#[test]
fn the_maps_error_counts_the_list() {
    let (scheme, cube) = (RingSwitch::new(Ligerito::default()), Cube::new(600, 384));
    assert!(scheme.list_size(cube) > 1.0);
    for (claims, variables) in [(1, 7.0), (2, 8.0), (3, 9.0)] {
        let error = scheme.ledger(cube, claims)[0].error() * 2f64.powi(128);
        assert_eq!(error, variables * scheme.list_size(cube));
    }
}
