//! What Bitcoin Core prints for `getblock` and `gettxoutproof`.
//!
//! Raw blocks and proofs have hashes in the order that they are hashed in. JSON and Flock have them
//! backwards.

use flock_circuits::{Hash, Scheme, limits};

use super::{Options, Path, Paths};
use crate::Text;
use crate::error::{Error, ErrorKind, Result, refuse};
use crate::json::{Json, Object};
use crate::value::{self, Digest, reversed};

const HEADER_BYTES: usize = 80;

/// The transactions' ids and the root of a block at verbosity 1 or more.
pub(super) fn block(block: &Object, options: &Options) -> Result<(Vec<Digest>, Option<Digest>)> {
    options.require(Scheme::Bitcoin, "a Bitcoin block")?;
    let id =
        |tx: Json| if tx.is_object() { tx.object()?.need("txid")?.digest() } else { tx.digest() };
    let ids = block.need("tx")?.list("transactions", limits::LEAVES, id)?;
    // The root alone would not show a repeated tail.
    if let Some(count) = block.read(&["ntx"], Json::number)?.filter(|&n| n != ids.len() as u64) {
        refuse!(FalseClaim, "it lists {} transactions, and its `nTx` is {count}", ids.len());
    }
    Ok((ids, block.read(&["merkleroot", "mrklroot"], Json::digest)?))
}

/// The bytes of a text that starts with more hex digits than a header has, perhaps in quotes.
pub(super) fn read_hex(text: &mut Text) -> Result<Option<Vec<u8>>> {
    let start = text.start()?;
    let first = start.strip_prefix(b"\"").unwrap_or(start);
    let first = first.strip_prefix(b"0x").unwrap_or(first);
    // A terminal may have wrapped it, but not at the length of a leaf.
    let run = first.iter().take_while(|byte| byte.is_ascii_hexdigit()).count();
    let digits = first.iter().filter(|byte| !byte.is_ascii_whitespace());
    let is_long = digits.take_while(|byte| byte.is_ascii_hexdigit()).count() > 2 * HEADER_BYTES;
    if !is_long || (run.abs_diff(64) <= 2) {
        return Ok(None);
    }
    let mut digits = text.read_string()?;
    digits.retain(|c| !value::is_blank(c) && c != '"');
    value::hex(&digits).map(Some)
}

/// The same from a block at verbosity 0.
pub(super) fn raw_block(bytes: &[u8], options: &Options) -> Result<(Vec<Digest>, Option<Digest>)> {
    options.require(Scheme::Bitcoin, "hex as Bitcoin Core prints it")?;
    let read = |mut bytes: Bytes| {
        let root = bytes.header()?;
        let ids = (0..bytes.count()?).map(|_| bytes.transaction()).collect::<Option<_>>()?;
        bytes.0.is_empty().then_some((ids, Some(root)))
    };
    let reason = "it is neither leaves nor a whole block: `gettxoutproof` is for `merkle-paths`";
    read(Bytes(bytes)).ok_or_else(|| Error::new(ErrorKind::Malformed, reason))
}

/// The paths of the transactions that a partial Merkle tree (BIP 37) marks.
pub(super) fn proof(bytes: &[u8], options: &Options) -> Result<Paths> {
    options.require(Scheme::Bitcoin, "hex as Bitcoin Core prints it")?;
    let read = |mut bytes: Bytes<'_>| {
        let root = bytes.header()?;
        let size = u64::from(u32::from_le_bytes(bytes.take(4)?.try_into().ok()?));
        let hashes = bytes.count().and_then(|count| bytes.take(count.checked_mul(32)?))?;
        let flags = bytes.string()?;
        let mut walk = Walk { size, hashes: Bytes(hashes), flags, bits: 0, paths: Vec::new() };
        let top = walk.node(size.checked_sub(1).map(|_| size.next_power_of_two().ilog2())?, 0)?;
        let is_whole = bytes.0.is_empty() && walk.hashes.0.is_empty();
        (is_whole && walk.bits.div_ceil(8) == flags.len()).then_some((root, top, size, walk.paths))
    };
    Error::limit("bytes in a `gettxoutproof`", bytes.len() as u64, crate::limits::PROOF_BYTES)?;
    let Some((root, top, size, list)) = read(Bytes(bytes)) else {
        refuse!(Malformed, "it is not what `gettxoutproof` prints, or is cut short or damaged")
    };
    if top != root {
        refuse!(FalseClaim, "its hashes do not lead to the root in its header");
    }
    if list.is_empty() {
        refuse!(Malformed, "it marks no transaction");
    }
    let mut paths = Paths::new(root, Some(size));
    list.into_iter().try_for_each(|path| paths.push(path)).map(|()| paths)
}

/// A partial tree, depth first. A node's flag says whether a marked leaf is at or below it, and a
/// hash follows for each leaf and each node with no such leaf.
struct Walk<'a> {
    size: u64,
    hashes: Bytes<'a>,
    flags: &'a [u8],
    bits: usize,
    paths: Vec<Path>,
}

impl Walk<'_> {
    fn node(&mut self, height: u32, index: u64) -> Option<Digest> {
        let is_marked = self.flags.get(self.bits / 8)? >> (self.bits % 8) & 1 == 1;
        self.bits += 1;
        if height == 0 || !is_marked {
            let hash = self.hashes.hash()?;
            self.paths.extend(is_marked.then_some(Path {
                leaf: hash,
                index,
                siblings: Vec::new(),
            }));
            return Some(hash);
        }
        let first = self.paths.len();
        let (left, middle) = (self.node(height - 1, 2 * index)?, self.paths.len());
        let has_right = (2 * index + 1) << (height - 1) < self.size;
        // Bitcoin Core refuses equal siblings, with which a tree could pose as a longer one.
        let right = if has_right {
            self.node(height - 1, 2 * index + 1).filter(|&right| right != left)?
        } else {
            left
        };
        for (i, path) in self.paths.iter_mut().enumerate().skip(first) {
            path.siblings.push(if i < middle { right } else { left });
        }
        Some(Scheme::Bitcoin.parent_of(left, right))
    }
}

/// What is left of a message in Bitcoin's wire format.
struct Bytes<'a>(&'a [u8]);

impl<'a> Bytes<'a> {
    fn take(&mut self, len: usize) -> Option<&'a [u8]> {
        self.0.split_off(..len)
    }

    fn hash(&mut self) -> Option<Digest> {
        self.take(32)?.try_into().ok().map(reversed)
    }

    /// The root in a header.
    fn header(&mut self) -> Option<Digest> {
        Bytes(&self.take(HEADER_BYTES)?[36..]).hash()
    }

    fn count(&mut self) -> Option<usize> {
        let bytes = match self.take(1)? {
            &[mark @ 0xfd..=0xff] => self.take(2 << (mark - 0xfd))?,
            byte => byte,
        };
        bytes.iter().rev().fold(0, |count, &byte| count << 8 | u64::from(byte)).try_into().ok()
    }

    fn string(&mut self) -> Option<&'a [u8]> {
        self.count().and_then(|len| self.take(len))
    }

    /// A list of items that each have a script between so many other bytes, and its length.
    fn scripts(&mut self, before: usize, after: usize) -> Option<usize> {
        let count = self.count()?;
        (0..count).try_for_each(|_| {
            self.take(before).and(self.string()).and(self.take(after)).map(drop)
        })?;
        Some(count)
    }

    /// The id of a transaction, which leaves out the mark of witnesses and the witnesses (BIP 144).
    fn transaction(&mut self) -> Option<Digest> {
        let version = self.take(4)?;
        let has_witnesses = self.0.strip_prefix(&[0, 1]).map(|rest| self.0 = rest).is_some();
        let start = self.0;
        let inputs = self.scripts(36, 4)?;
        self.scripts(8, 0)?;
        let body = &start[..start.len() - self.0.len()];
        if has_witnesses {
            (0..inputs).try_for_each(|_| self.scripts(0, 0).map(drop))?;
        }
        let once = Hash::Sha256.digest(&[version, body, self.take(4)?].concat());
        Some(reversed(Hash::Sha256.digest(&once)))
    }
}
