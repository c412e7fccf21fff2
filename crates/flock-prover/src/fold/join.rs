//! Joins the foldable proofs of several statements into one.

use std::io::Write;

use flock_fold::{Tier, Tree};
use flock_statement::{All, Compound};
use flock_verifier::file::Branch;
use flock_verifier::folded::Whole;

use crate::{Error, Fold, Header, Phase, Prover, Summary};

impl Prover {
    /// Writes one proof of [all](All) the statements of two or more `proofs`, in their order. It needs
    /// no witness, and verifies each proof first.
    ///
    /// They must be [foldable](Fold::Foldable), under one configuration and with one segment size, and
    /// be about statements with the same circuits. The result `is_foldable` again, or else smaller.
    pub fn join(
        &self,
        proofs: &[(&dyn Compound, &Whole)],
        is_foldable: bool,
        mut file: impl Write,
    ) -> Result<Summary, Error> {
        let &[(statement, first), _, ..] = proofs else { return Err(Error::TooFewProofs) };
        let mut members = Vec::new();
        for (part, &(own, proof)) in proofs.iter().enumerate() {
            if proof.header().fold() != Fold::Foldable {
                return Err(Error::NotFoldable { part });
            }
            let differences = [
                (proof.header().config() != first.header().config(), "configuration"),
                (circuits(own) != circuits(statement), "kind, hash or scheme"),
                (proof.room() != first.room(), "segment size or far larger items"),
            ];
            if let Some((_, what)) = differences.into_iter().find(|(differs, _)| *differs) {
                return Err(Error::ForeignPart { part, other: 0, what });
            }
            self.enter(Phase::Fold);
            proof.verify(own).map_err(|source| Error::BadPart { part, source })?;
            members.extend(flat(own).into_iter().map(Compound::claim_bytes));
        }
        flock_statement::Error::limit("statements", members.len() as u64, All::MAX_MEMBERS)?;
        let headers = Vec::from_iter(proofs.iter().map(|(_, proof)| proof.header()));
        let header = Header::joining(&headers, is_foldable, &All::encode(&members));
        let header = header.expect("foldable proofs of one configuration");

        first.with_folding(statement, |folding| {
            let mut level = Vec::from_iter(proofs.iter().map(|(_, proof)| proof.tree().clone()));
            while level.len() > 1 {
                let tier = if level.len() == 2 { header.fold().tier() } else { Tier::Inner };
                let join = |pair: &[Tree]| match pair {
                    [odd] => Ok(odd.clone()),
                    _ => {
                        self.enter(Phase::Fold);
                        folding.fold(&self.engine, pair, tier)
                    }
                };
                level = level.chunks(2).map(join).collect::<Result<_, _>>()?;
            }
            let top = Branch::new(header.share(None), level.remove(0));
            let bytes = header.write(None, &mut file)? + first.room().write(&mut file)?;
            let bytes = bytes + top.write(&mut file)?;
            file.flush()?;
            let target = header.config().map_or(0, |config| config.parameters().bits());
            Ok(Summary::new(&header).with_ledger(&folding.ledger(), target).with_file_bytes(bytes))
        })
    }
}

/// The members of an `all`, or else the statement itself.
fn flat(statement: &dyn Compound) -> Vec<&dyn Compound> {
    let members = statement.members().map(|all| all.iter().map(|member| &**member as _).collect());
    members.unwrap_or_else(|| vec![statement])
}

/// The circuits and the flows of a statement, or of the first member of an `all`.
fn circuits(statement: &dyn Compound) -> Option<impl PartialEq> {
    let first = *flat(statement).first()?;
    Some((Vec::from_iter(first.parts().iter().map(|part| part.circuit().digest())), first.flows()))
}
