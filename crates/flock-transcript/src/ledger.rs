//! Round-by-round soundness errors.

/// `2^-bits`, exactly. From 1,023 bits on it is zero.
pub fn power_of_half(bits: u32) -> f64 {
    f64::from_bits(u64::from(1023 - bits.min(1023)) << 52)
}

/// The most work that a plan asks for at one draw.
const MAX_GRINDING: u32 = 36;

/// One draw of challenges, and the chance that it lets a false claim through.
#[derive(Clone, Debug, PartialEq)]
pub struct Round {
    name: &'static str,
    error: f64,
    grinding: u32,
}

impl Round {
    /// A round that fails with probability at most `error`.
    pub fn new(name: &'static str, error: f64) -> Self {
        Self { name, error, grinding: 0 }
    }

    /// A round that fails for at most a share `bad / 2^128` of its challenges: by Schwartz-Zippel,
    /// one that tests a polynomial of total degree `bad`.
    pub fn degree(name: &'static str, bad: f64) -> Self {
        Self::new(name, bad * power_of_half(128))
    }

    /// The same round after `bits` of grinding.
    #[must_use]
    pub fn after_grinding(self, bits: u32) -> Self {
        Self { grinding: bits, ..self }
    }

    /// The same round after the least grinding that brings it to `bits` bits. That is at most 36
    /// bits of work: a target that needs more is missed, and [`bits`](Self::bits) says so.
    #[must_use]
    pub fn reaching(self, bits: u32) -> Self {
        let enough = |&work: &u32| self.error * power_of_half(work) <= power_of_half(bits);
        let work = (0..MAX_GRINDING).find(enough).unwrap_or(MAX_GRINDING);
        self.after_grinding(work)
    }

    /// The same round when the prover may choose among `candidates` committed polynomials.
    #[must_use]
    pub fn among(self, candidates: f64) -> Self {
        Self { error: self.error * candidates, ..self }
    }

    /// The name under which the challenges are drawn.
    pub fn name(&self) -> &'static str {
        self.name
    }

    /// The bits of work required before the draw.
    pub fn grinding(&self) -> u32 {
        self.grinding
    }

    /// The chance of cheating for each hash that the prover computes.
    pub fn error(&self) -> f64 {
        self.error * power_of_half(self.grinding)
    }

    /// `-log2` of [`error`](Self::error), and at most 128, which is the hashes' collision resistance.
    /// An error that is negative or not a number gives 0.
    pub fn bits(&self) -> f64 {
        if self.error() >= 0.0 { (-self.error().log2()).clamp(0.0, 128.0) } else { 0.0 }
    }
}

/// Makes format 2's rounds, each of which grinds until it has the target's bits.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Budget {
    bits: u32,
    candidates: f64,
}

impl Budget {
    /// For a target of `bits`, while a commitment may stand for `candidates` polynomials.
    pub fn new(bits: u32, candidates: f64) -> Self {
        Self { bits, candidates }
    }

    /// The target.
    pub fn bits(self) -> u32 {
        self.bits
    }

    /// The round that tests a polynomial of this total degree, for each candidate.
    pub fn round(self, name: &'static str, degree: usize) -> Round {
        Round::degree(name, degree as f64).among(self.candidates).reaching(self.bits)
    }
}

/// A protocol proves fewer bits than were asked of it.
#[derive(Clone, Copy, Debug, PartialEq, thiserror::Error)]
#[error("{target} bits were asked for, and the draw {round:?} reaches only {reached:.1}")]
#[non_exhaustive]
pub struct Shortfall {
    /// The bits asked for.
    pub target: u32,
    /// The bits of the weakest round.
    pub reached: f64,
    /// The name of that round.
    pub round: &'static str,
}

/// Every round of a protocol, in order.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Ledger(Vec<Round>);

impl Ledger {
    /// The rounds.
    pub fn rounds(&self) -> &[Round] {
        &self.0
    }

    /// The bits of the weakest round: the protocol's round-by-round security.
    pub fn security_bits(&self) -> f64 {
        self.0.iter().map(Round::bits).fold(128.0, f64::min)
    }

    /// Checks that every round has `target` bits.
    pub fn require(&self, target: u32) -> Result<(), Shortfall> {
        let weakest = self.0.iter().min_by(|x, y| x.bits().total_cmp(&y.bits()));
        match weakest.filter(|round| round.bits() < f64::from(target)) {
            Some(round) => Err(Shortfall { target, reached: round.bits(), round: round.name }),
            None => Ok(()),
        }
    }

    /// The bits of the sum of all errors.
    pub fn summed_bits(&self) -> f64 {
        Round::new("sum", self.0.iter().map(Round::error).sum()).bits()
    }

    /// What [`Challenger::draws`](crate::Challenger::draws) must show at the protocol's end.
    pub fn draws(&self) -> Vec<(&'static str, u32)> {
        self.0.iter().map(|round| (round.name, round.grinding)).collect()
    }
}

impl FromIterator<Round> for Ledger {
    fn from_iter<I: IntoIterator<Item = Round>>(rounds: I) -> Self {
        Self(rounds.into_iter().collect())
    }
}
