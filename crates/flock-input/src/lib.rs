#![doc = include_str!("../README.md")]
#![forbid(unsafe_code)]

pub mod checksums;
pub mod circuit;
mod decode;
mod error;
mod json;
pub mod limits;
pub mod merkle;
mod table;
mod text;

pub use error::{Error, ErrorKind};
pub use json::statement;
pub use table::{bytes, messages};
pub use text::Text;
