//! The frames of a folded file.

use std::io::{self, Write};

use flock_fold::{Sizes, Span, Tree};

use super::frame::{Bytes, Frame};
use crate::Error;

/// What every leaf and node of a folded proof has room for. The prover chooses it, and the transcripts
/// bind it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Room {
    counts: Vec<u64>,
    tuples: [u64; 2],
    sizes: Sizes,
    outline: Vec<u8>,
}

impl Room {
    /// Takes the instances in each of the statement's parts and then in that of the seals, the public
    /// tuples on each side, and the sizes of a node.
    pub fn new(counts: Vec<u64>, tuples: [u64; 2], sizes: Sizes) -> Self {
        Self { counts, tuples, sizes, outline: Vec::new() }
    }

    /// The same with the [bytes of the leaves' shape](flock_fold::Shape::to_bytes). A part has them, so
    /// that it can be merged without its statement. A whole proof has none.
    #[must_use]
    pub fn with_outline(self, outline: Vec<u8>) -> Self {
        Self { outline, ..self }
    }

    pub(super) fn decode(frame: &Frame, is_part: bool) -> Result<Self, Error> {
        let (counts, tuples, sizes, outline): (_, _, _, &[u8]) = frame.decode()?;
        if outline.is_empty() == is_part {
            return Err(Error::Malformed(
                "a part has the shape of its leaves, and a whole proof has not",
            ));
        }
        let sizes = Sizes::new(sizes).ok_or(Error::Malformed("no node has such sizes"))?;
        Ok(Self { counts, tuples, sizes, outline: outline.into() })
    }

    /// The instances in each part.
    pub fn counts(&self) -> &[u64] {
        &self.counts
    }

    /// The public tuples, sent and received.
    pub fn tuples(&self) -> [u64; 2] {
        self.tuples
    }

    /// The sizes of a node.
    pub fn sizes(&self) -> Sizes {
        self.sizes
    }

    /// The bytes of the leaves' shape, or none.
    pub fn outline(&self) -> &[u8] {
        &self.outline
    }

    /// Appends it to a file's header, and returns the bytes written.
    pub fn write(&self, file: &mut impl Write) -> io::Result<u64> {
        let Self { counts, tuples, sizes, outline } = self;
        Frame::encode(&(counts, tuples, sizes.numbers(), Bytes(outline))).write(file)
    }
}

/// A tree, and the segments that it stands for. A whole proof has one, and a part a few.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Branch {
    span: Span,
    tree: Tree,
}

impl Branch {
    /// The `tree` over these `segments`.
    pub fn new(segments: std::ops::Range<u64>, tree: Tree) -> Self {
        Self { span: Span::new(segments, tree.is_node()), tree }
    }

    pub(super) fn decode(frame: &Frame) -> Result<Self, Error> {
        let (first, end, tree): (u64, u64, &[u8]) = frame.decode()?;
        let tree = Tree::from_bytes(tree).or(Err(Error::Malformed("a tree does not decode")))?;
        Ok(Self::new(first..end, tree))
    }

    /// Its place among the segments.
    pub fn span(&self) -> &Span {
        &self.span
    }

    /// The leaf or the node.
    pub fn tree(&self) -> &Tree {
        &self.tree
    }

    /// The same, to keep.
    pub fn into_tree(self) -> Tree {
        self.tree
    }

    /// Appends it to a file, and returns the bytes written.
    pub fn write(&self, file: &mut impl Write) -> io::Result<u64> {
        let segments = self.span.leaves();
        Frame::encode(&(segments.start, segments.end, Bytes(&self.tree.to_bytes()))).write(file)
    }
}
