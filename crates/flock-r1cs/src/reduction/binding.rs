//! What the transcript binds before the first message: the proof's shape, and then its contents.

use flock_field::F128;
use flock_transcript::{Value, digest_words};
use sha2::{Digest, Sha256};

use super::Reduction;
use crate::System;

/// Writes `bytes` after their length.
fn string(to: &mut impl FnMut(&[u8]), bytes: &[u8]) {
    to(&(bytes.len() as u64).to_le_bytes());
    to(bytes);
}

fn integers(to: &mut impl FnMut(&[u8]), integers: &[u64]) {
    string(to, bytemuck::cast_slice(integers));
}

impl Reduction<'_> {
    /// All that fixes the length of each message, for the transcript's domain: the protocol's
    /// `name`, the `commitment`'s description, and this argument's own shape.
    pub fn shape(&self, name: &str, commitment: &[u8]) -> Vec<u8> {
        let (system, mut bytes) = (self.system, Vec::new());
        let to = &mut |more: &[u8]| bytes.extend_from_slice(more);
        string(to, name.as_bytes());
        string(to, commitment);
        let counts = [self.budget.bits() as usize, system.parts().len(), system.flows().len()];
        let counts =
            counts.into_iter().chain(system.tuple_room()).chain(self.glue.into_iter().flatten());
        integers(to, &counts.map(|count| count as u64).collect::<Vec<_>>());
        for part in system.parts() {
            string(
                to,
                &[&part.circuit().digest()[..], &(part.count() as u64).to_le_bytes()].concat(),
            );
        }
        for flow in system.flows() {
            let index = |port| system.parts()[flow.part()].circuit().port_index(port) as u64;
            let enable = flow.enable().map_or(0, |port| index(port) + 1);
            let mut numbers = vec![flow.part() as u64, flow.side() as u64, flow.tag(), enable];
            numbers.extend(
                flow.fields().iter().flat_map(|&(port, width)| [index(port), width as u64]),
            );
            integers(to, &numbers);
        }
        bytes
    }
}

impl System<'_> {
    /// The digest of all that the [shape](Reduction::shape) leaves out: the rules, the public tuples,
    /// any further public `context`, and the [bound words](Self::bind_words).
    pub fn contents_digest(&self, context: &[u8]) -> [F128; 2] {
        Self::extend_digest(self.unbound_digest(context), self.bound_words())
    }

    /// The step from the [unbound digest](Self::unbound_digest) to that of all the contents.
    pub fn extend_digest<V: Value>(digest: [V; 2], words: &[V]) -> [V; 2] {
        words.chunks(4).fold(digest, V::keyed_hash)
    }

    /// The digest of the rules, the public tuples and the `context`.
    pub fn unbound_digest(&self, context: &[u8]) -> [F128; 2] {
        let mut hasher = Sha256::new();
        let to = &mut |more: &[u8]| hasher.update(more);
        integers(to, &[self.rules().len() as u64, self.tuples().len() as u64]);
        for rule in self.rules() {
            let (numbers, values) = rule.encode(|term, numbers| {
                let port = self.parts()[term.part()].circuit().port_index(term.port());
                numbers.extend([term.part() as u64, port as u64]);
            });
            integers(to, &numbers);
            string(to, values);
        }
        for tuple in self.tuples() {
            let fields =
                tuple.fields().iter().flat_map(|&field| [field as u64, (field >> 64) as u64]);
            integers(
                to,
                &[tuple.side() as u64, tuple.tag()].into_iter().chain(fields).collect::<Vec<_>>(),
            );
        }
        string(to, context);
        digest_words(&hasher.finalize().into())
    }
}
