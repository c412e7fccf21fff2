//! Runs a node's program on numbers, and answers its questions.

use flock_field::{Engine, F128};
use flock_sumcheck::product::Products;
use flock_transcript::{Chain, Rejection};

use crate::Folding;
use crate::hints::{Ask, Hints};
use crate::merge::Merging;
use crate::merger::Merger;

/// Collects the hints. It goes on after a failed check, so a false child still has its hints.
pub(crate) struct Prompter<'a> {
    folding: &'a Folding<'a>,
    engine: &'a Engine,
    /// Each slot's child: its head, and then its proof.
    scripts: &'a [Option<Vec<F128>>; 4],
    /// The child in turn, and how many of its words were read.
    child: Option<&'a [F128]>,
    read: usize,
    /// Whether the slots are done, so that a nonce must be found and not read.
    is_merging: bool,
    merger: Option<Merger>,
    pub(crate) hints: Vec<F128>,
    pub(crate) verdict: Result<(), Rejection>,
}

impl<'a> Prompter<'a> {
    pub(crate) fn new(
        folding: &'a Folding<'a>,
        engine: &'a Engine,
        scripts: &'a [Option<Vec<F128>>; 4],
    ) -> Self {
        Self {
            folding,
            engine,
            scripts,
            child: None,
            read: 0,
            is_merging: false,
            merger: None,
            hints: Vec::new(),
            verdict: Ok(()),
        }
    }

    fn fail(&mut self, rejection: Rejection) {
        self.verdict = self.verdict.and(Err(rejection));
    }

    fn turn_to(&mut self, child: Option<&'a [F128]>) {
        if self.child.is_some_and(|child| self.read < child.len()) {
            self.fail(Rejection::Trailing);
        }
        (self.child, self.read) = (child, 0);
    }

    fn words(&mut self, child: &[F128], len: usize) -> Option<Vec<F128>> {
        self.read += len;
        let words = child.get(self.read - len..self.read);
        if words.is_none() {
            self.fail(Rejection::Truncated);
        }
        words.map(<[F128]>::to_vec)
    }

    /// The answer, unless it is all zeros.
    fn answer(&mut self, ask: &Ask<F128>) -> Option<Vec<F128>> {
        Some(match *ask {
            Ask::Enable(slot) => {
                self.turn_to(self.scripts[slot].as_deref());
                self.child.map(|_| vec![F128::ONE])?
            }
            Ask::StartMerges => {
                self.turn_to(None);
                self.is_merging = true;
                Vec::new()
            }
            Ask::Words(len) => self.words(self.child?, len)?,
            Ask::Nonce(chain, work) if self.is_merging => vec![grind(chain, work)],
            Ask::Nonce(..) => self.words(self.child?, 1)?,
            Ask::Between(matrix, rows, columns) => self.child.map(|_| {
                let (matrix, engine) = (self.folding.matrix(matrix), self.engine);
                vec![matrix.between(
                    engine.backend(),
                    [rows, columns],
                    &mut engine.take(matrix.wires()),
                )]
            })?,
            Ask::MergeRound(merging) => self.advance(merging).message().into(),
            Ask::Merged(merging) => vec![self.advance(merging).tables()[1][0]],
        })
    }

    fn advance(&mut self, merging: &Merging<F128>) -> &Products {
        Merger::advance(
            &mut self.merger,
            (self.engine, self.folding.matrix(merging.matrix)),
            merging,
        )
    }
}

/// The least nonce. A merge needs two bits of work at most.
fn grind(chain: &Chain<F128>, work: u32) -> F128 {
    let shows_work = |&nonce: &F128| {
        let mut chain = chain.clone();
        chain.absorb(&[nonce]);
        chain.seal().bits().trailing_zeros() >= work
    };
    (0..u128::MAX).map(F128::new).find(shows_work).expect("work that some nonce shows")
}

impl Hints for Prompter<'_> {
    type Value = F128;

    fn hint(&mut self, ask: Ask<F128>) -> Vec<F128> {
        let words = self.answer(&ask).unwrap_or_else(|| vec![F128::ZERO; ask.len()]);
        self.hints.extend(&words);
        words
    }

    fn require(&mut self, enable: F128, value: F128, check: &'static str) {
        if enable * value != F128::ZERO {
            self.fail(Rejection::Check(check));
        }
    }
}
