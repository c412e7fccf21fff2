//! From keyword arguments to expectations, and on to the report on a proof.

use flock_circuits::BitOrder;
use flock_input::value;
use flock_report::{Expectations, Failure};
use pyo3::prelude::*;
use pyo3::types::PyDict;

use crate::arguments::{Arguments, required};
use crate::prove::signature_scheme;
use crate::wording::Wording;
use crate::worker;

/// Verifies a proof, and returns its report in JSON.
#[pyfunction]
pub(crate) fn verify(given: &Bound<PyDict>) -> PyResult<String> {
    let given = Arguments::new(given)?;
    let (py, proof) = (given.py(), required("proof", given.source("proof")?)?);
    let statement = given.source("statement")?;
    let (checksums, ignores_missing) = (given.source("checksums")?, given.flag("ignore_missing")?);
    let (signatures, scheme) = (given.source("signatures")?, signature_scheme(&given)?);
    let (root, end) = (given.parse("root", value::digest)?, given.parse("end", value::state)?);
    let circuit = given.source("circuit")?;
    let order = given.choose("bit_order", BitOrder::ALL, BitOrder::name)?;
    let (requires_zk, bits) = (given.flag("require_zk")?, given.take("min_security")?);
    given.finish()?;

    worker::run(py, Wording { hides: false }, None, move |line| {
        let mut expected = Expectations::new(&line.listener);
        if let Some(statement) = statement {
            expected = expected.with_statement(statement)?;
        }
        if let Some(list) = checksums {
            expected = expected.with_checksums(list, ignores_missing)?;
        }
        if let Some(list) = signatures {
            expected = expected.with_signatures(list, scheme)?;
        }
        if let Some(circuit) = circuit {
            expected = expected.with_circuit(circuit, order);
        }
        expected = root.into_iter().fold(expected, Expectations::with_root);
        expected = end.into_iter().fold(expected, Expectations::with_end);
        let expected = expected.with_zero_knowledge(requires_zk).with_min_security(bits);
        serde_json::to_string(&expected.verify(&proof)?).map_err(Failure::error)
    })
}
