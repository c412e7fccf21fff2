//! Runs a node's program on numbers, and answers its questions.

use flock_field::{Engine, F128, eq_table};
use flock_r1cs::reduction::Contents;
use flock_sumcheck::product::Products;
use flock_transcript::{Chain, Rejection};
use rayon::prelude::*;

use crate::Folding;
use crate::hints::{Ask, Hints};
use crate::merge::Merging;
use crate::protocol::LeafProtocol;

/// One child: all its words, and for a leaf the protocol that has its rules.
pub(crate) struct Script<'a> {
    pub(crate) words: Vec<F128>,
    pub(crate) leaf: Option<LeafProtocol<'a>>,
}

/// Collects the hints. It goes on after a failed check, so a false child still has its hints.
pub(crate) struct Prompter<'a> {
    folding: &'a Folding<'a>,
    engine: &'a Engine,
    scripts: &'a [Option<Script<'a>>; 4],
    /// The child in turn, and how many of its words were read.
    child: Option<&'a Script<'a>>,
    read: usize,
    /// Whether the slots are done, so that a nonce must be found and not read.
    is_merging: bool,
    products: Option<Products>,
    pub(crate) hints: Vec<F128>,
    pub(crate) verdict: Result<(), Rejection>,
}

impl<'a> Prompter<'a> {
    pub(crate) fn new(
        folding: &'a Folding<'a>,
        engine: &'a Engine,
        scripts: &'a [Option<Script<'a>>; 4],
    ) -> Self {
        Self {
            folding,
            engine,
            scripts,
            child: None,
            read: 0,
            is_merging: false,
            products: None,
            hints: Vec::new(),
            verdict: Ok(()),
        }
    }

    fn fail(&mut self, rejection: Rejection) {
        self.verdict = self.verdict.and(Err(rejection));
    }

    fn turn_to(&mut self, child: Option<&'a Script<'a>>) {
        if self.child.is_some_and(|child| self.read < child.words.len()) {
            self.fail(Rejection::Trailing);
        }
        (self.child, self.read) = (child, 0);
    }

    fn words(&mut self, child: &Script, len: usize) -> Option<Vec<F128>> {
        self.read += len;
        let words = child.words.get(self.read - len..self.read);
        if words.is_none() {
            self.fail(Rejection::Truncated);
        }
        words.map(<[F128]>::to_vec)
    }

    /// The answer, unless it is all zeros.
    fn answer(&mut self, ask: &Ask<F128>) -> Option<Vec<F128>> {
        let contents = || Some(self.child?.leaf.as_ref()?.reduction().listed());
        Some(match *ask {
            Ask::Enable(slot) => {
                self.turn_to(self.scripts[slot].as_ref());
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
                vec![self.folding.matrix(matrix).between(self.engine.backend(), rows, columns)]
            })?,
            Ask::PublicProducts(prints) => contents()?.public_products(prints).into(),
            Ask::PublicSum(point) => vec![contents()?.public_sum(point)],
            Ask::RuleWeight(part, [point, port, instance]) => {
                vec![contents()?.rule_weight(point, part, port, instance)]
            }
            Ask::MergeRound(merging) => self.advance(merging)?.message().into(),
            Ask::Merged(merging) => vec![self.advance(merging)?.tables()[1][0]],
        })
    }

    /// The tables of a merge after its latest challenge. There are none while they would be zero.
    fn advance(
        &mut self,
        Merging { matrix, claims, challenges }: &Merging<F128>,
    ) -> Option<&Products> {
        let (matrix, engine) = (self.folding.matrix(*matrix), self.engine);
        let (rows, columns) = (1 << matrix.size.log_rows(), 1 << matrix.size.log_columns);
        let claims = Vec::from_iter(claims.iter().filter(|(factor, _)| *factor != F128::ZERO));
        if challenges.is_empty() {
            // Each claim is a product over the columns, and products add up side by side.
            self.products = None;
            let [mut walked, mut weights] = [(); 2].map(|()| engine.zeroed(claims.len() * columns));
            let tables = walked.par_chunks_mut(columns).zip(weights.par_chunks_mut(columns));
            tables.zip(&claims).for_each(|((walked, weights), (factor, claim))| {
                let mut on_rows = engine.zeroed(rows);
                claim.rows.add_to(engine.backend(), &mut on_rows, *factor);
                matrix.walk_backward(&on_rows, walked);
                claim.columns.add_to(engine.backend(), weights, F128::ONE);
            });
            self.products = (!claims.is_empty()).then(|| Products::new(engine, walked, weights));
        } else if challenges.len() == matrix.size.log_columns {
            self.products = None;
            let [mut weights, mut walked] = [(); 2].map(|()| engine.zeroed(rows));
            for (factor, claim) in claims {
                claim.rows.add_to(
                    engine.backend(),
                    &mut weights,
                    *factor * claim.columns.at(challenges),
                );
            }
            let on_columns = eq_table(challenges);
            let wires = matrix.wires(|column, _| on_columns[column]);
            for (side, rows) in walked.chunks_mut(rows / 4).enumerate() {
                rows.iter_mut()
                    .zip(matrix.side(side, &wires))
                    .for_each(|(row, value)| *row = value);
            }
            self.products = Some(Products::new(engine, weights, walked));
        } else if let Some(products) = &mut self.products {
            products.bind(challenges[challenges.len() - 1]);
        }
        self.products.as_ref()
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
