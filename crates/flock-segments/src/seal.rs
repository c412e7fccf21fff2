//! Cuts under zero knowledge, which show only a *seal*: `BLAKE3(salt ‖ crossing values)`.
//!
//! A segment gains one last part, which hashes the message at its start and then that at its end, with
//! both digests pinned. Where a plain segment's rule has a crossing value, a sealed one has a term on
//! that message's ports. So neighbours agree on every value, unless BLAKE3 has a collision.

use std::collections::BTreeMap;

use flock_gadgets::{Hash, Trace};
use flock_r1cs::{Instances, Port, Rule, System};
use flock_statement::{Row, Rules, Stride, input, output};
use zeroize::Zeroizing;

use crate::{Crossing, Error};

pub(crate) const HASH: Hash = Hash::Blake3;
const BLOCK: usize = 64;
pub(crate) const SALT: usize = 32;

/// The part that hashes the sealed messages at a segment's two ends.
pub(crate) struct Seals<'c> {
    part: usize,
    ends: [Message<'c>; 2],
}

/// Where one cut's message is.
#[derive(Default)]
struct Message<'c> {
    /// The instance that takes in each block.
    blocks: Vec<u64>,
    /// The first byte of each row's value.
    offsets: BTreeMap<&'c Row, usize>,
}

impl<'c> Seals<'c> {
    /// Adds the part and its own rules to `system`, unless neither end has a seal.
    pub(crate) fn add(system: &mut System, ends: [&'c Crossing; 2]) -> Result<Option<Self>, Error> {
        let (mut rules, mut count) = (Rules::new(0..u64::MAX, u64::MAX), 0);
        let ends = ends.map(|end| {
            let Some(seal) = end.seal() else { return Message::default() };
            let mut length = SALT;
            let offset = |row: &'c Row| {
                length += row.value().len();
                (row, length - row.value().len())
            };
            let (offsets, first) = (end.rows().map(offset).collect(), count);
            count += HASH.instances(length as u64);
            HASH.constrain(&mut rules, Stride::one(first), length as u64);
            rules.pin(Stride::one(count - 1), output(0), &seal);
            let blocks = HASH
                .secrets(first, length as u64)
                .into_iter()
                .flat_map(|secret| secret.instances());
            Message { blocks: blocks.collect(), offsets }
        });
        if count == 0 {
            return Ok(None);
        }
        let part = system.part(HASH.circuit(), count)?;
        rules.finish().into_iter().try_for_each(|rule| system.rule(rule.in_part(part)))?;
        Ok(Some(Self { part, ends }))
    }

    /// The rules which say that the `terms` of `row` in the segment are the step between its values
    /// at the two ends. There is one for each stretch of the row that lies in one block of each message.
    pub(crate) fn rules(&self, row: &Row, terms: &[(usize, Port, u64)]) -> Vec<Rule> {
        let places: Vec<_> =
            self.ends.iter().filter_map(|end| Some((end, *end.offsets.get(row)?))).collect();
        let (mut rules, mut start) = (Vec::new(), 0);
        while start < row.value().len() {
            let room = places.iter().map(|(_, offset)| BLOCK - (offset + start) % BLOCK);
            let end = start + room.fold(row.value().len() - start, usize::min);
            let mut rule = Rule::new(row.width().min(8 * end) - 8 * start, 1);
            for &(part, port, instance) in terms {
                rule = rule.term_in(part, port.plus(8 * start), Instances::run(instance));
            }
            for (message, offset) in &places {
                let (block, byte) = ((offset + start) / BLOCK, (offset + start) % BLOCK);
                let port = input(HASH.message_offset() + byte);
                rule = rule.term_in(self.part, port, Instances::run(message.blocks[block]));
            }
            // After a row's last term, its sum is its own value.
            let goes_on = self.ends[1].offsets.contains_key(row);
            rules.push(if goes_on { rule } else { rule.equals(&row.value()[start..end]) });
            start = end;
        }
        rules
    }
}

pub(crate) fn digest(message: &[u8]) -> [u8; 32] {
    HASH.digest(message)
}

/// The input records of the part that hashes the messages at these `ends`, which a prover has
/// [sealed](Crossing::sealed). There are none if the segment has no such part.
pub fn seal_records(ends: [&Crossing; 2]) -> Zeroizing<Vec<u8>> {
    let messages = ends.map(Crossing::message);
    let instances = messages.iter().flatten().map(|message| HASH.instances(message.len() as u64));
    let mut records =
        Zeroizing::new(Vec::with_capacity(instances.sum::<u64>() as usize * HASH.record_bytes()));
    for message in messages.iter().flatten() {
        let (mut trace, mut rest) = (Trace::new(HASH, message.len() as u64), &message[..]);
        while trace.remaining() > 0 {
            records.extend(trace.next_record(&mut rest).expect("a message of its own length"));
        }
    }
    records
}
