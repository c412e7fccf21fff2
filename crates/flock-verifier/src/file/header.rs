//! The header: all that a file says before its segments, and that each of them is bound to.

use std::fmt;
use std::io::{self, Write};

use flock_circuits::{Claim, Compound};
use flock_transcript::Format;

use super::MAGIC;
use super::frame::{self, Bytes, Frame};
use crate::segments::Crossing;
use crate::{Config, Cut, Error, Shard};

/// The configuration's names, the instances, the segment size and the statement.
type Fields<'a> = (Option<[&'a str; 3]>, u64, u64, &'a [u8]);

/// Format 2's flags come before the fields. Bit 1 is kept for folding.
const NO_FLAGS: u32 = 0;
/// With this flag, the tag of a job key may follow.
const ZERO_KNOWLEDGE: u32 = 1;

/// The format, the configuration, the cut and the statement. All parts of one proof have the same header.
#[derive(Clone, PartialEq, Eq)]
pub struct Header {
    format: Format,
    config: Option<Config>,
    cut: Cut,
    key_tag: Option<[u8; 32]>,
    /// The statement is this many bytes at the end of the frame's body.
    statement_len: usize,
    frame: Frame,
}

impl Header {
    /// The header of a proof under `config`, or with `None` in format 1 under a scheme of the caller's
    /// own. The `statement` is its [bytes](Compound::claim_bytes).
    pub fn new(config: Option<Config>, cut: Cut, statement: &[u8]) -> Self {
        Self::encode(config.map_or(Format::One, Config::format), config, cut, None, statement)
    }

    /// The header of a proof in any `format` under a scheme of the caller's own.
    pub fn custom(format: Format, cut: Cut, statement: &[u8]) -> Self {
        Self::encode(format, None, cut, None, statement)
    }

    /// The same header with the `tag` of a job key, if it is for zero knowledge. Parts and drafts
    /// that were made under another key then have another header.
    #[must_use]
    pub fn with_key_tag(self, tag: [u8; 32]) -> Self {
        let tag = self.is_zero_knowledge().then_some(tag);
        Self::encode(self.format, self.config, self.cut, tag, self.statement())
    }

    fn encode(
        format: Format,
        config: Option<Config>,
        cut: Cut,
        key_tag: Option<[u8; 32]>,
        statement: &[u8],
    ) -> Self {
        let fields =
            (config.map(Config::names), cut.instances(), cut.segment_size(), Bytes(statement));
        let frame = match format {
            Format::One => Frame::encode(&fields),
            _ if config.is_some_and(Config::is_zero_knowledge) => {
                Frame::encode(&(ZERO_KNOWLEDGE, key_tag, fields))
            }
            _ => Frame::encode(&(NO_FLAGS, fields)),
        };
        Self { format, config, cut, key_tag, statement_len: statement.len(), frame }
    }

    pub(super) fn decode(format: Format, frame: Frame) -> Result<Self, Error> {
        let flags = frame
            .body
            .first_chunk()
            .filter(|_| format != Format::One)
            .map(|flags| u32::from_le_bytes(*flags));
        let (key_tag, (names, instances, segment_size, statement)): (_, Fields) = match flags {
            None if format == Format::One => (None, frame.decode()?),
            None | Some(NO_FLAGS) => frame.decode().map(|(_, fields): (u32, _)| (None, fields))?,
            Some(ZERO_KNOWLEDGE) => {
                frame.decode().map(|(_, tag, fields): (u32, _, _)| (tag, fields))?
            }
            Some(flags) => return Err(Error::NewerFlags(flags)),
        };
        let mut config = names.map(|names| Config::from_names(format, names)).transpose()?;
        if flags == Some(ZERO_KNOWLEDGE) {
            let hiding = config.ok_or(Error::CannotHide)?.with_zero_knowledge(true);
            config = Some(hiding.check().map(|()| hiding)?);
        }
        let cut = Cut::new(instances, segment_size);
        if cut.segment_size() != segment_size {
            return Err(Error::Malformed("the segment size is zero or passes the instances"));
        }
        Ok(Self { format, config, cut, key_tag, statement_len: statement.len(), frame })
    }

    /// The format of the file and of its proofs.
    pub fn format(&self) -> Format {
        self.format
    }

    /// The built-in configuration, unless the scheme is a custom one.
    pub fn config(&self) -> Option<Config> {
        self.config
    }

    /// Whether the proofs are zero-knowledge, and the cuts sealed.
    pub fn is_zero_knowledge(&self) -> bool {
        self.config.is_some_and(Config::is_zero_knowledge)
    }

    /// The [tag of the job key](Self::with_key_tag), if one was given.
    pub fn key_tag(&self) -> Option<[u8; 32]> {
        self.key_tag
    }

    /// How the instances are divided into segments.
    pub fn cut(&self) -> Cut {
        self.cut
    }

    /// The statement's bytes.
    pub fn statement(&self) -> &[u8] {
        &self.frame.body[self.frame.body.len() - self.statement_len..]
    }

    /// The statement, if it is of a built-in kind. Reading it proves nothing.
    pub fn claim(&self) -> Result<Claim, Error> {
        Ok(Claim::from_bytes(self.statement())?)
    }

    /// SHA-256 of the whole header.
    pub fn digest(&self) -> [u8; 32] {
        self.frame.checksum
    }

    /// Checks that this is a header for `statement`, whose segments are within its limit.
    pub fn check(&self, statement: &dyn Compound) -> Result<(), Error> {
        if self.cut.instances() != statement.items() || self.statement() != statement.claim_bytes()
        {
            return Err(Error::OtherStatement);
        }
        if self.format == Format::One && !statement.is_plain() {
            let (found, what, needed) = (Format::One, "several circuits or a bus", Format::Two);
            return Err(Error::OtherFormat { found, what, needed });
        }
        match self.config {
            Some(config) if statement.must_hide() && !config.is_zero_knowledge() => {
                return Err(Error::NotZeroKnowledge);
            }
            None if statement.must_hide() => return Err(Error::CannotHide),
            config => config.map_or(Ok(()), Config::check)?,
        }
        Ok(self.cut.check(statement)?)
    }

    /// What the transcript of segment `index` is bound to, besides its relation.
    pub fn context(&self, index: u64, before: &Crossing, after: &Crossing) -> Vec<u8> {
        self.context_of(index, [before, after], &[])
    }

    /// The same for a segment that may have [sizes](flock_circuits::Extent::sizes).
    pub fn context_of(&self, index: u64, ends: [&Crossing; 2], sizes: &[u64]) -> Vec<u8> {
        let fields = (self.format.number(), self.digest(), index, ends.map(Crossing::to_bytes));
        match self.format {
            Format::One => frame::encode(&fields),
            _ => frame::encode(&(fields, sizes)),
        }
    }

    /// Starts a whole file, or the part that `shard` makes. Returns the bytes written.
    pub fn write(&self, shard: Option<Shard>, file: &mut impl Write) -> io::Result<u64> {
        let preamble = frame::encode(&(MAGIC, self.format.number()));
        let shard = Frame::encode(&shard.map(|shard| (shard.index(), shard.count())));
        file.write_all(&preamble)?;
        Ok(preamble.len() as u64 + self.frame.write(file)? + shard.write(file)?)
    }
}

impl fmt::Debug for Header {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { format, config, cut, .. } = self;
        let mut header = f.debug_struct("Header");
        header
            .field("format", format)
            .field("config", config)
            .field("cut", cut)
            .finish_non_exhaustive()
    }
}
