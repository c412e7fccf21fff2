//! Whether a job folds its segments, and how it then starts.

use flock_statement::ItemWitness;
use flock_verifier::folded::Arranged;

use super::Job;
use crate::fold::{self, Demand, Sink};
use crate::{Error, Fold, Format, Header, Prover, Summary, Unfoldable};

impl Job<'_> {
    /// The header, and why it is not that of a folded proof if it was meant to be.
    pub(super) fn decided(&self) -> &(Header, Option<Unfoldable>) {
        self.header.get_or_init(|| {
            let bytes = self.statement.claim_bytes();
            let is_meant = self.fold == Fold::Foldable
                || (self.fold != Fold::Apart && self.cut().segments() > 1);
            // A statement that is refused is left for `check` to name.
            let is_meant = is_meant && self.cut().check(self.statement).is_ok();
            let (header, reason) =
                match (is_meant.then(|| self.folded(&bytes)), self.scheme.config()) {
                    (Some(Ok(header)), _) => (header, None),
                    (tried, None) => {
                        (Header::custom(self.scheme.format(), self.cut(), &bytes), tried)
                    }
                    (tried, config) => (Header::new(config, self.cut(), &bytes), tried),
                };
            let tag = self.key.as_ref().map(|key| key.tag(&header));
            (tag.into_iter().fold(header, Header::with_key_tag), reason.and_then(Result::err))
        })
    }

    fn folded(&self, statement: &[u8]) -> Result<Header, Unfoldable> {
        let config = self.scheme.config().ok_or(Unfoldable::Scheme)?;
        if !config.can_fold() {
            let has_scheme = config.with_format(Format::Two).can_fold();
            return Err(if has_scheme { Unfoldable::Format } else { Unfoldable::Scheme });
        }
        let size = self.cut().segment_size();
        let arranged = Arranged::new(self.statement, size);
        let header = Header::folded(config, self.fold, arranged.cut(size), statement);
        fold::check(&header, arranged.statement(), self.segment_size.max(1)).map(|()| header)
    }

    pub(super) fn prove_folded(
        &self,
        prover: &Prover,
        witness: impl ItemWitness,
        sink: Sink,
    ) -> Result<Summary, Error> {
        let (header, shard, observer) = (self.header(), self.shard, &*self.observer);
        let arranged = Arranged::under(header, self.statement);
        self.sealing(witness, |witness, key| {
            let statement = arranged.statement();
            let run = fold::Run { prover, header, statement, shard, key, observer };
            let demand = Demand::new((header, statement), self.segment_size.max(1), Some(witness))?;
            match arranged.layout() {
                Some(layout) => run.prove(demand, &mut *layout.witness(witness), sink),
                None => run.prove(demand, witness, sink),
            }
        })
    }
}
