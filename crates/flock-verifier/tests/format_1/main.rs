//! Format 1: proofs that every later version must verify, and the plans that they depend on.
//!
//! No file in `proofs` and no expected value here may ever change.

mod cases;
mod files;
mod plans;
