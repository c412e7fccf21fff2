//! Makes a witness from its secrets, and checks one against its statement.

use flock_r1cs::Mismatch;

use crate::flow::Flow;
use crate::statement::compile;
use crate::{Error, Records, Statement, Witness, conformance, lint};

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
        lint::deny(statement)?;
        let values = Flow::run(statement, Some(secrets))?.values;
        let values = values.filter(|values| !values.is_evaluated.contains(&false));
        let values =
            values.ok_or(Error::Malformed("an instance's inputs depend on its outputs"))?;
        Self::new(statement.circuit(), values.inputs.into_records())
    }
}

/// Tests `witness` against `statement` in memory, without proving. A broken row is an
/// [`Error::Relation`] that holds its [`Mismatch`].
pub fn check_witness(statement: &dyn Statement, mut witness: impl Witness) -> Result<(), Error> {
    check_shape(statement, &witness)?;
    conformance::check_relation(statement)?;
    let Some(relation) = compile(statement)? else { return Ok(()) };
    let (inputs, instances) = (witness.next_records(relation.count())?, 0..statement.count());
    match Mismatch::find(relation.circuit(), relation.rules(), instances, &inputs, |_, _| None) {
        Some(mismatch) => Err(flock_r1cs::Error::Mismatch(Box::new(mismatch)).into()),
        None => Ok(()),
    }
}

/// Checks that an unread `witness` has records of the right length, and none too many.
pub fn check_shape(statement: &dyn Statement, witness: &impl Witness) -> Result<(), Error> {
    let record = statement.circuit().input_bytes() as u64;
    Error::size("bytes in a record of the witness", record, witness.record_bytes())?;
    match (witness.records_left(), statement.count()) {
        (Some(records), instances) if records > instances => {
            Err(Error::Surplus { records, instances })
        }
        _ => Ok(()),
    }
}
