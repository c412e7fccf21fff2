//! Everything that the commands read. All text goes through [`Text`].

pub(crate) mod checksums;
pub(crate) mod circuit;
mod decode;
pub(crate) mod json;
pub(crate) mod merkle;
mod source;
pub(crate) mod table;
mod text;

pub(crate) use source::{Rereader, Source};
pub(crate) use text::Text;
