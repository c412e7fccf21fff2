//! `flock_snark._native`: `flock-task` and `flock-report`, called with keyword arguments. The Python
//! files beside it give the functions their signatures, and turn Python's data into files' contents.
#![forbid(unsafe_code)]

mod arguments;
mod prove;
mod verify;
mod wording;
mod worker;

use pyo3::prelude::*;

#[pymodule]
fn _native(module: &Bound<PyModule>) -> PyResult<()> {
    module.add("VERSION", env!("CARGO_PKG_VERSION"))?;
    module.add_function(wrap_pyfunction!(prove::prove, module)?)?;
    module.add_function(wrap_pyfunction!(prove::fold, module)?)?;
    module.add_function(wrap_pyfunction!(verify::verify, module)?)
}
