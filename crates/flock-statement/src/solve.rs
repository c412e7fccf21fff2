//! Makes a witness from its secrets, and checks one against its statement.

use crate::propagate::Propagation;
use crate::{Compound, Error, Extent, ItemWitness, Records, Statement, lint};

impl Records<'static> {
    /// The witness that the rules make of the values of the statement's [secrets](Statement::secrets).
    ///
    /// `secrets` has, for each [`Secret`](crate::Secret) and each of its instances in turn, whole bytes
    /// with the lowest bit first. No input may be [unconstrained](crate::unconstrained_inputs). Rules
    /// that settle no input are not tested: that is for the prover, or [`check_witness`].
    ///
    /// It evaluates one instance at a time and gate by gate, which is far slower than proving. Write
    /// the records of a large statement with a native hash.
    pub fn solve(statement: &dyn Statement, secrets: &[u8]) -> Result<Self, Error> {
        Ok(Self::solve_parts(statement, secrets)?.swap_remove(0))
    }

    /// The same for each part of a statement. Inputs that only the bus settles must be among the
    /// secrets, since the bus does not say which instance takes which tuple.
    pub fn solve_parts(statement: &dyn Compound, secrets: &[u8]) -> Result<Vec<Self>, Error> {
        lint::deny(statement)?;
        let solved = Propagation::run(&Extent::whole(statement)?, Some(secrets))?
            .parts
            .into_iter()
            .map(|part| {
                let values = part.values.filter(|values| !values.is_evaluated.contains(&false));
                let reason = "an instance's inputs depend on its outputs, or on the bus";
                Self::new(
                    part.circuit,
                    values.ok_or(Error::Malformed(reason))?.inputs.into_records(),
                )
            });
        solved.collect()
    }
}

/// Tests `witness` against `statement` in memory, without proving. A broken row is an
/// [`Error::Relation`] that holds its [`Mismatch`](crate::Mismatch), and an unbalanced bus one that
/// holds an [`Unmatched`](crate::Unmatched) tuple.
pub fn check_witness(statement: &dyn Compound, mut witness: impl ItemWitness) -> Result<(), Error> {
    witness.check_fit(statement)?;
    statement.check_plain_relation()?;
    statement.validate()?;
    if statement.items() == 0 {
        return Ok(());
    }
    Error::limit(statement.segment_unit(), statement.items(), statement.max_items())?;
    let mut records = Vec::new();
    let whole = Extent::whole(statement)?.read(&mut witness, &mut records)?;
    let system = whole.system()?;
    if let Some(mismatch) = whole.mismatch(&whole.rules()?, &records, |_, _| None)? {
        return Err(flock_r1cs::Error::Mismatch(Box::new(mismatch)).into());
    }
    if system.flows().is_empty() {
        return Ok(());
    }
    let inputs = Vec::from_iter(whole.present().map(|part| &records[part][..]));
    Ok(system.check(&inputs).map_err(|error| whole.renumber(error))?)
}
