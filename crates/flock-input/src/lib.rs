#![doc = include_str!("../README.md")]
#![forbid(unsafe_code)]

pub mod checksums;
pub mod circuit;
mod decode;
mod entries;
mod error;
mod json;
pub mod limits;
pub mod merkle;
mod messages;
pub mod names;
pub mod signatures;
mod statement;
mod table;
mod text;
pub mod value;

pub use entries::entries;
pub use error::{Error, ErrorKind};
pub use messages::messages;
pub use statement::statement;
pub use text::Text;
