//! Keyword arguments, taken one by one, with errors that name them.

use std::path::PathBuf;

use flock_input::names;
use flock_report::Source;
use pyo3::exceptions::{PyOverflowError, PyTypeError};
use pyo3::prelude::*;
use pyo3::pybacked::PyBackedBytes;
use pyo3::types::PyDict;

use crate::wording::InputError;

/// The arguments that are not taken yet. One that is `None` counts as absent.
pub(crate) struct Arguments<'py>(Bound<'py, PyDict>);

/// An input as `_inputs.py` passes it.
#[derive(FromPyObject)]
pub(crate) enum Input {
    /// Its name, whether a statement records that, and its bytes.
    Memory(String, bool, PyBackedBytes),
    File(PathBuf),
}

impl From<Input> for Source {
    fn from(input: Input) -> Self {
        match input {
            Input::Memory(name, true, bytes) => Self::labelled(&name, bytes),
            Input::Memory(name, false, bytes) => Self::bytes(&name, bytes),
            Input::File(path) => path.into(),
        }
    }
}

impl<'py> Arguments<'py> {
    pub(crate) fn new(given: &Bound<'py, PyDict>) -> PyResult<Self> {
        given.copy().map(Self)
    }

    pub(crate) fn py(&self) -> Python<'py> {
        self.0.py()
    }

    pub(crate) fn take<T: FromPyObjectOwned<'py>>(&self, name: &str) -> PyResult<Option<T>> {
        let Some(value) = self.0.get_item(name)? else { return Ok(None) };
        self.0.del_item(name)?;
        value.extract::<Option<T>>().map_err(|error| match Into::<PyErr>::into(error) {
            error if error.is_instance_of::<PyOverflowError>(self.py()) => {
                InputError::new_err(format!("`{name}` is negative or too large"))
            }
            error => PyTypeError::new_err(format!("`{name}`: {}", error.value(self.py()))),
        })
    }

    pub(crate) fn need<T: FromPyObjectOwned<'py>>(&self, name: &str) -> PyResult<T> {
        required(name, self.take(name)?)
    }

    pub(crate) fn flag(&self, name: &str) -> PyResult<bool> {
        Ok(self.take(name)?.unwrap_or(false))
    }

    pub(crate) fn source(&self, name: &str) -> PyResult<Option<Source>> {
        Ok(self.take::<Input>(name)?.map(Source::from))
    }

    /// What `parse` makes of a string.
    pub(crate) fn parse<T, E: ToString>(
        &self,
        name: &str,
        parse: impl FnOnce(&str) -> Result<T, E>,
    ) -> PyResult<Option<T>> {
        let parsed = self.take::<String>(name)?.map(|text| parse(&text)).transpose();
        parsed.map_err(|error| InputError::new_err(format!("`{name}`: {}", error.to_string())))
    }

    /// The one of `all` that a string names.
    pub(crate) fn choose<T: Copy>(
        &self,
        name: &str,
        all: &[T],
        name_of: fn(T) -> &'static str,
    ) -> PyResult<Option<T>> {
        self.parse(name, |given| {
            names::choose(all, name_of, given).ok_or_else(|| {
                let known = Vec::from_iter(all.iter().copied().map(name_of)).join(", ");
                format!("expected one of {known}, found {given:?}")
            })
        })
    }

    /// Refuses an argument that nothing has taken.
    pub(crate) fn finish(self) -> PyResult<()> {
        let unexpected = |name| format!("unexpected keyword argument '{name}'");
        self.0
            .keys()
            .iter()
            .next()
            .map_or(Ok(()), |name| Err(PyTypeError::new_err(unexpected(name))))
    }
}

pub(crate) fn required<T>(name: &str, value: Option<T>) -> PyResult<T> {
    value.ok_or_else(|| PyTypeError::new_err(format!("`{name}` cannot be None")))
}
