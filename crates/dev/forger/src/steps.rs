//! The steps of a plain prover that departs from the protocol once, and then carries on consistently.

use flock_field::{Block, Engine, F128, dot};
use flock_hash::{HashKind, Hasher};
use flock_pcs::conformance::Case;
use flock_pcs::strata::Strata;
use flock_pcs::{Codeword, Parameters, Scheme, Shape, ntt};
use flock_sumcheck::product::{self, Products};
use flock_transcript::{Challenger, Round, Writer};

use crate::Cheat;

/// [`Cheat::Damage`] touches one position in this many.
const DAMAGE_PERIOD: usize = 256;

/// How many steps of each kind a prover has taken.
#[derive(Clone, Copy, Debug, Default)]
pub struct Steps {
    pub rounds: usize,
    pub stages: usize,
    pub roots: usize,
    pub nonces: usize,
    pub query_draws: usize,
}

fn next(counter: &mut usize) -> usize {
    std::mem::replace(counter, *counter + 1)
}

/// A prover in the middle of its proof.
#[derive(Debug)]
pub struct Forger {
    pub engine: Engine,
    pub transcript: Writer,
    /// The weight and the polynomial, with the variables that pick a lane lowest.
    pub products: Products,
    /// The verifier's running claim.
    pub claim: F128,
    pub steps: Steps,
    /// Whether a query to the first commitment met a damaged position.
    pub met_damage: bool,
    cheat: Cheat,
    hash: HashKind,
}

impl Forger {
    /// Sends the first root and the value.
    pub fn start(
        scheme: &impl Scheme,
        parameters: &Parameters,
        case: &Case,
        cheat: Cheat,
    ) -> (Self, Codeword) {
        let (engine, shape) = (Engine::default(), case.shape());
        let mut polynomial = case.polynomial().to_vec();
        polynomial.resize(case.weight().len(), F128::new((cheat == Cheat::AbsentLane).into()));
        let lanes_lowest = |table: &[F128]| {
            let column = |i| table[i..].iter().step_by(1 << shape.log_len()).copied();
            engine.copy(&(0..1 << shape.log_len()).flat_map(column).collect::<Vec<_>>())
        };
        let error = F128::new(cheat.claims_a_false_value().into());
        let lanes = commit_lanes(&engine, parameters, case, cheat);
        let mut forger = Self {
            products: Products::new(
                &engine,
                lanes_lowest(case.weight()),
                lanes_lowest(&polynomial),
            ),
            claim: dot(case.weight(), &polynomial) + error,
            transcript: case.transcript(scheme),
            steps: Steps::default(),
            met_damage: false,
            hash: parameters.hash(),
            cheat,
            engine,
        };
        forger.send_root(&lanes);
        forger.transcript.send(&[forger.claim]);
        (forger, lanes)
    }

    pub fn send_root(&mut self, tree: &Codeword) {
        let mut root = tree.root();
        root[31] ^= u8::from(self.cheat == Cheat::ForeignRoot(next(&mut self.steps.roots)));
        self.transcript.send_bytes(&root);
    }

    /// Runs sumcheck rounds, and returns their challenges.
    pub fn rounds(&mut self, rounds: impl Iterator<Item = Round>) -> Vec<F128> {
        let prove = |round: Round| {
            let mut message = self.products.message();
            if self.cheat == Cheat::FalseMessage(next(&mut self.steps.rounds)) {
                message[1] += F128::ONE;
            }
            self.transcript.send(&message);
            let challenge = self.draw(&round, 1)[0];
            self.claim = product::next_claim(self.claim, message, challenge);
            self.products.bind(challenge);
            challenge
        };
        rounds.map(prove).collect()
    }

    /// Does a round's work, and draws `len` elements.
    pub fn draw(&mut self, round: &Round, len: usize) -> Vec<F128> {
        self.grind(round.grinding());
        self.transcript.point(round.name(), len)
    }

    /// What the verifier's running claim is off by.
    pub fn error(&self) -> F128 {
        let [weights, polynomial] = self.products.tables();
        self.claim + dot(weights, polynomial)
    }

    /// The polynomial to commit to next, and whether it is other than the folded one.
    pub fn stage(&mut self) -> (Vec<F128>, bool) {
        let stage = next(&mut self.steps.stages);
        let departs = [Cheat::Switch(stage), Cheat::Nudge(stage)].contains(&self.cheat);
        let [weights, polynomial] = self.products.tables_mut();
        if departs {
            polynomial[1] += F128::ONE;
            polynomial[0] += (self.claim + dot(weights, polynomial)) * weights[0].inverse();
        }
        (polynomial.to_vec(), departs)
    }

    pub fn send_residual(&mut self) {
        let (mut residual, _) = self.stage();
        match self.cheat {
            Cheat::ShortResidual => residual.truncate(residual.len() / 2),
            Cheat::LongResidual => residual.resize(2 * residual.len(), F128::ZERO),
            _ => {}
        }
        self.transcript.send(&residual);
    }

    /// Draws sorted positions without repeats.
    pub fn queries(
        &mut self,
        name: &'static str,
        work: u32,
        count: usize,
        depth: usize,
    ) -> Vec<usize> {
        self.grind(work);
        let count = count - usize::from(self.cheat == Cheat::FewerQueries(self.steps.query_draws));
        let positions = self.transcript.positions(name, count, depth);
        self.answered(positions)
    }

    /// Draws the positions of `strata`, and returns those that will be answered.
    pub fn stratified_queries(&mut self, round: &Round, strata: Strata) -> Vec<usize> {
        let mut positions = strata.positions(&self.draw(round, strata.words()));
        if self.cheat == Cheat::FewerQueries(self.steps.query_draws) {
            positions.pop();
        }
        self.answered(positions)
    }

    fn answered(&mut self, positions: Vec<usize>) -> Vec<usize> {
        let damaged = |at: &usize| self.cheat == Cheat::Damage(at % DAMAGE_PERIOD);
        self.met_damage |= next(&mut self.steps.query_draws) == 0 && positions.iter().any(damaged);
        positions
    }

    fn grind(&mut self, bits: u32) {
        if bits == 0 {
            return;
        }
        let (index, work) = (next(&mut self.steps.nonces), |n| self.transcript.work(self.hash, n));
        let nonce = if self.cheat == Cheat::ShortNonce(index) {
            (0..u64::MAX).find(|&nonce| work(nonce) == bits - 1)
        } else if self.cheat == Cheat::LateNonce(index) {
            (0..u64::MAX).filter(|&nonce| work(nonce) >= bits).nth(1)
        } else {
            return self.transcript.grind(Hasher::new(self.hash, self.engine.backend()), bits);
        };
        self.transcript.send_nonce(nonce.unwrap());
    }
}

/// Commits to the lanes' encodings as words of the code of rate one, which holds damaged ones too.
fn commit_lanes(engine: &Engine, parameters: &Parameters, case: &Case, cheat: Cheat) -> Codeword {
    let (backend, len) = (engine.backend(), 1 << case.shape().log_len());
    let depth = case.shape().log_len() + parameters.log_inv_rate();
    let fill = &mut |lanes: &mut [&mut [Block]]| {
        for (blocks, lane) in lanes.iter_mut().zip(case.polynomial().chunks(len)) {
            backend.pack(lane, &mut blocks[..len / Block::LEN]);
            ntt::encode(backend, blocks, len / Block::LEN);
        }
        if let Cheat::Damage(first) = cheat {
            (first..1 << depth)
                .step_by(DAMAGE_PERIOD)
                .for_each(|at| lanes[0][at / 64].set(at % 64, F128::ONE));
        }
        lanes.iter_mut().for_each(|blocks| ntt::decode(backend, blocks));
    };
    Codeword::commit(engine, parameters.hash(), Shape::new(case.shape().lanes(), depth), 0, fill)
}
