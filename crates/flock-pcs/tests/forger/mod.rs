//! The steps of a plain prover that departs from the protocol once, and then carries on consistently.
//!
//! Ligerito's and BaseFold's unit tests both include this file, and put its steps in their order.

use flock_field::{Block, Engine, F128, dot};
use flock_hash::{HashKind, Hasher};
use flock_pcs::conformance::Case;
use flock_pcs::{Codeword, Parameters, Scheme, Shape, ntt};
use flock_sumcheck::product::{self, Products};
use flock_transcript::{Challenger, Reader, Round, Writer};

/// [`Cheat::Damage`] touches one position in this many.
pub(crate) const DAMAGE_PERIOD: usize = 256;

/// A departure. A number counts the steps of its kind from zero, and a *stage* is a later
/// commitment or the residual.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Cheat {
    None,
    /// Claims a false value, and leaves the error in the running claim.
    FalseValue,
    /// Sends a false message in a sumcheck round.
    FalseMessage(usize),
    /// Claims a false value, and at a stage moves to a polynomial of which the claim is true.
    Switch(usize),
    /// At a stage, moves to another polynomial with the same inner product.
    Nudge(usize),
    /// Counts an absent lane in the value and the sumcheck.
    AbsentLane,
    /// Commits to a first lane that is wrong at the positions with this remainder.
    Damage(usize),
    /// Sends a root other than that of the tree that it opens.
    ForeignRoot(usize),
    /// Shows one bit of work too few.
    ShortNonce(usize),
    /// Draws and answers one query too few.
    FewerQueries(usize),
    /// Sends only half of the residual.
    ShortResidual,
    /// Sends the residual of a polynomial with one more variable.
    LongResidual,
}

/// How many steps of each kind a prover has taken.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Steps {
    pub(crate) rounds: usize,
    pub(crate) stages: usize,
    pub(crate) roots: usize,
    pub(crate) nonces: usize,
    pub(crate) query_draws: usize,
}

fn next(counter: &mut usize) -> usize {
    std::mem::replace(counter, *counter + 1)
}

pub(crate) struct Forger {
    pub(crate) engine: Engine,
    pub(crate) transcript: Writer,
    /// The weight and the polynomial, with the variables that pick a lane lowest.
    pub(crate) products: Products,
    /// The verifier's running claim.
    pub(crate) claim: F128,
    pub(crate) steps: Steps,
    /// Whether a query to the first commitment met a damaged position.
    pub(crate) met_damage: bool,
    cheat: Cheat,
    hash: HashKind,
}

impl Forger {
    /// Sends the first root and the value.
    pub(crate) fn start(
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
        let error = F128::new(matches!(cheat, Cheat::FalseValue | Cheat::Switch(_)).into());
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

    pub(crate) fn send_root(&mut self, tree: &Codeword) {
        let mut root = tree.root();
        root[31] ^= u8::from(self.cheat == Cheat::ForeignRoot(next(&mut self.steps.roots)));
        self.transcript.send_bytes(&root);
    }

    /// Runs sumcheck rounds, and returns their challenges.
    pub(crate) fn rounds(&mut self, rounds: impl Iterator<Item = Round>) -> Vec<F128> {
        let prove = |round: Round| {
            let mut message = self.products.message();
            if self.cheat == Cheat::FalseMessage(next(&mut self.steps.rounds)) {
                message[1] += F128::ONE;
            }
            self.transcript.send(&message);
            self.grind(round.grinding());
            let challenge = self.transcript.challenge(round.name());
            self.claim = product::next_claim(self.claim, message, challenge);
            self.products.bind(challenge);
            challenge
        };
        rounds.map(prove).collect()
    }

    /// The polynomial to commit to next, and whether it is other than the folded one.
    pub(crate) fn stage(&mut self) -> (Vec<F128>, bool) {
        let stage = next(&mut self.steps.stages);
        let departs = [Cheat::Switch(stage), Cheat::Nudge(stage)].contains(&self.cheat);
        let [weights, polynomial] = self.products.tables_mut();
        if departs {
            polynomial[1] += F128::ONE;
            polynomial[0] += (self.claim + dot(weights, polynomial)) * weights[0].inverse();
        }
        (polynomial.to_vec(), departs)
    }

    pub(crate) fn send_residual(&mut self) {
        let (mut residual, _) = self.stage();
        match self.cheat {
            Cheat::ShortResidual => residual.truncate(residual.len() / 2),
            Cheat::LongResidual => residual.resize(2 * residual.len(), F128::ZERO),
            _ => {}
        }
        self.transcript.send(&residual);
    }

    pub(crate) fn queries(
        &mut self,
        name: &'static str,
        work: u32,
        count: usize,
        depth: usize,
    ) -> Vec<usize> {
        self.grind(work);
        let draw = next(&mut self.steps.query_draws);
        let count = count - usize::from(self.cheat == Cheat::FewerQueries(draw));
        let positions = self.transcript.positions(name, count, depth);
        let damaged = |at: &usize| self.cheat == Cheat::Damage(at % DAMAGE_PERIOD);
        self.met_damage |= draw == 0 && positions.iter().any(damaged);
        positions
    }

    fn grind(&mut self, bits: u32) {
        if bits == 0 || self.cheat != Cheat::ShortNonce(next(&mut self.steps.nonces)) {
            return self.transcript.grind(Hasher::new(self.hash, self.engine.backend()), bits);
        }
        let mut shows = |nonce: &[u8; 8], bits| {
            let mut verifier = Reader::new(&[], nonce);
            verifier.sponge().clone_from(self.transcript.sponge());
            verifier.check_grinding(self.hash, bits).is_ok()
        };
        let nonce =
            (0..u64::MAX).map(u64::to_le_bytes).find(|n| shows(n, bits - 1) && !shows(n, bits));
        self.transcript.send_bytes(&nonce.unwrap());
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

/// The settings of the profiles fast, slim and secure.
pub(crate) fn profiles() -> [Parameters; 3] {
    let builder = Parameters::builder();
    let slim = builder.log_inv_rate(2).extra_grinding(3);
    let secure = builder.regime(flock_pcs::Regime::Unique).bits(120);
    [builder, slim, secure].map(|builder| builder.build().unwrap())
}
