//! Binary fields and vector back ends.

mod backend;
mod block;

pub use backend::{Backend, BackendError, BackendKind};
pub use block::{Block, Line};
