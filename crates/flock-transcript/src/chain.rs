//! The state of a transcript in format 2.

use crate::Value;

/// The words that one step hashes.
pub(crate) const STEP: usize = 4;

/// A chain of keyed BLAKE3 hashes, with the words that wait for the next draw.
///
/// A *step* replaces the state by the hash of at most four words under it. So a sumcheck round,
/// with its nonce, costs one compression. Messages need no tags or lengths, because the first state
/// fixes the length of each.
#[derive(Clone, Debug)]
pub struct Chain<V> {
    state: [V; 2],
    queue: Vec<V>,
    /// Whether the queue was hashed for a draw that is still to come.
    is_sealed: bool,
}

impl<V: Value> Chain<V> {
    /// Starts from a digest of all that fixes the proof's length.
    pub fn new(state: [V; 2]) -> Self {
        Self { state, queue: Vec::new(), is_sealed: false }
    }

    /// Appends `words` to the queue.
    pub fn absorb(&mut self, words: &[V]) {
        self.queue.extend(words);
        self.is_sealed = false;
    }

    /// Steps through the queue, at least once. Returns the word whose low bits show the work done:
    /// no draw uses it, so grinding leaves the challenges uniform.
    pub fn seal(&mut self) -> V {
        if !std::mem::replace(&mut self.is_sealed, true) {
            let mut blocks = self.queue.chunks(STEP);
            let first = V::keyed_hash(self.state, blocks.next().unwrap_or_default());
            self.state = blocks.fold(first, V::keyed_hash);
            self.queue.clear();
        }
        self.state[0]
    }

    /// Draws `len` elements: one from the sealed state, and two from each further step.
    pub fn draw(&mut self, len: usize) -> Vec<V> {
        self.seal();
        self.is_sealed = false;
        let mut drawn = vec![self.state[1]];
        while drawn.len() < len {
            self.state = V::keyed_hash(self.state, &[]);
            drawn.extend(self.state);
        }
        drawn.truncate(len);
        drawn
    }

    /// The key and the other words of the step in which one more word would be hashed.
    pub(crate) fn last_step(&self) -> ([V; 2], &[V]) {
        let (blocks, rest) = self.queue.as_chunks::<STEP>();
        (blocks.iter().fold(self.state, |state, block| V::keyed_hash(state, block)), rest)
    }
}
