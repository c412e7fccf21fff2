#![doc = include_str!("../README.md")]
#![forbid(unsafe_code)]

mod files;
mod fold;
mod inputs;
mod options;
mod plan;
mod progress;
mod rereader;
mod run;
mod size;
mod task;
mod witness;

pub use files::files;
pub use fold::fold;
pub use inputs::Rows;
pub use options::Options;
pub use progress::Progress;
pub use rereader::Rereader;
pub use run::{Run, failure};
pub use size::Size;
pub use task::Task;
