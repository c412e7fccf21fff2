//! The header: all that a file says before its segments, and that each of them is bound to.

use std::borrow::Cow;
use std::fmt;
use std::io::{self, Write};
use std::ops::Range;

use flock_circuits::{Claim, Compound};
use flock_transcript::Format;

use super::MAGIC;
use super::frame::{self, Frame};
use super::settings::{Member, Settings, checked_cut, leaves};
use crate::folded::Arranged;
use crate::segments::Crossing;
use crate::{Config, Cut, Error, Fold, Shard};

/// A statement, with the header that it was proved under.
type Proved<'a> = (Cow<'a, Header>, &'a dyn Compound);

/// The format, the configuration, the cut and the statement. All parts of one proof have the same header.
#[derive(Clone, PartialEq, Eq)]
pub struct Header {
    settings: Settings,
    /// The statement is this many bytes at the end of the frame's body.
    statement_len: usize,
    frame: Frame,
}

impl Settings {
    fn with(self, statement: &[u8]) -> Header {
        let frame = Frame::new(self.encode(statement));
        Header { settings: self, statement_len: statement.len(), frame }
    }
}

impl Header {
    /// The header of a proof under `config`, or with `None` in format 1 under a scheme of the caller's
    /// own. The `statement` is its [bytes](Compound::claim_bytes).
    pub fn new(config: Option<Config>, cut: Cut, statement: &[u8]) -> Self {
        Settings::new(config.map_or(Format::One, Config::format), config, cut).with(statement)
    }

    /// The header of a proof in any `format` under a scheme of the caller's own.
    pub fn custom(format: Format, cut: Cut, statement: &[u8]) -> Self {
        Settings::new(format, None, cut).with(statement)
    }

    /// The header of a folded proof, if the configuration [can fold](Config::can_fold). The `cut` is that
    /// of the [arranged](crate::folded::Arranged) statement.
    pub fn folded(config: Config, fold: Fold, cut: Cut, statement: &[u8]) -> Self {
        let fold = if config.can_fold() { fold } else { Fold::Apart };
        Settings { fold, ..Settings::new(config.format(), Some(config), cut) }.with(statement)
    }

    /// The header of the proof that joins those with these headers, unless they are not all foldable
    /// under one configuration. The `statement` is the [`All`](flock_circuits::All) of their members.
    pub fn joining(headers: &[&Self], is_foldable: bool, statement: &[u8]) -> Option<Self> {
        let config = headers.first()?.config();
        if headers.iter().any(|header| (header.config(), header.fold()) != (config, Fold::Foldable))
        {
            return None;
        }
        let members = headers.iter().flat_map(|header| match &header.settings {
            Settings { members, .. } if !members.is_empty() => members.clone(),
            Settings { cut, key_tag, .. } => vec![(cut.instances(), cut.segment_size(), *key_tag)],
        });
        let members = Vec::from_iter(members);
        let settings = Settings::new(headers[0].format(), config, Cut::new(leaves(&members)?, 1));
        let fold = if is_foldable { Fold::Foldable } else { Fold::Folded };
        Some(Settings { fold, members, ..settings }.with(statement))
    }

    /// The same header with the `tag` of a job key, if it is for zero knowledge. Parts and drafts
    /// that were made under another key then have another header.
    #[must_use]
    pub fn with_key_tag(self, tag: [u8; 32]) -> Self {
        let key_tag = self.is_zero_knowledge().then_some(tag);
        Settings { key_tag, ..self.settings.clone() }.with(self.statement())
    }

    /// The same with no such tag.
    #[must_use]
    pub fn without_key_tag(&self) -> Self {
        Settings { key_tag: None, ..self.settings.clone() }.with(self.statement())
    }

    pub(super) fn decode(format: Format, frame: Frame) -> Result<Self, Error> {
        let (settings, statement_len) = Settings::decode(format, &frame.body)?;
        Ok(Self { settings, statement_len, frame })
    }

    /// The headers that the members of an `all` were proved under, each with its statement. A member has
    /// the configuration of the whole, so that claims no more than they do.
    pub(crate) fn members<'a>(
        &'a self,
        statement: &'a dyn Compound,
    ) -> Result<Vec<Proved<'a>>, Error> {
        let Settings { format, config, members, .. } = &self.settings;
        let Some(statements) = statement.members().filter(|_| !members.is_empty()) else {
            return Ok(vec![(Cow::Borrowed(self), statement)]);
        };
        if statements.len() != members.len() || self.statement() != statement.claim_bytes() {
            return Err(Error::OtherStatement);
        }
        let member = |(&(instances, size, key_tag), statement): (&Member, &'a dyn Compound)| {
            let settings = Settings::new(*format, *config, checked_cut(instances, size)?);
            let header = Settings { fold: Fold::Foldable, key_tag, ..settings };
            if key_tag.is_some() && !self.is_zero_knowledge() {
                return Err(Error::Malformed("a member has a job key, and nothing to hide"));
            }
            Ok((Cow::Owned(header.with(&statement.claim_bytes())), statement))
        };
        members.iter().zip(statements.iter().map(|member| &**member as _)).map(member).collect()
    }

    /// Whether the segments' proofs are folded into one, and whether that can be joined to others.
    pub fn fold(&self) -> Fold {
        self.settings.fold
    }

    /// The segments that `shard` proves, or all of them. A folded proof has at least one.
    pub fn share(&self, shard: Option<Shard>) -> Range<u64> {
        let least = u64::from(self.fold() != Fold::Apart);
        Cut::new(self.cut().segments().max(least), 1).share(shard)
    }

    /// The format of the file and of its proofs.
    pub fn format(&self) -> Format {
        self.settings.format
    }

    /// The built-in configuration, unless the scheme is a custom one.
    pub fn config(&self) -> Option<Config> {
        self.settings.config
    }

    /// Whether the proofs are zero-knowledge, and the cuts sealed.
    pub fn is_zero_knowledge(&self) -> bool {
        self.settings.config.is_some_and(Config::is_zero_knowledge)
    }

    /// The [tag of the job key](Self::with_key_tag), if one was given.
    pub fn key_tag(&self) -> Option<[u8; 32]> {
        self.settings.key_tag
    }

    /// How the instances are divided into segments.
    pub fn cut(&self) -> Cut {
        self.settings.cut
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
        for (header, member) in self.members(statement)? {
            header.check_arranged(&Arranged::under(&header, member))?;
        }
        Ok(())
    }

    fn check_arranged(&self, arranged: &Arranged) -> Result<(), Error> {
        let statement = arranged.statement();
        if self.cut() != arranged.cut(self.cut().segment_size())
            || self.statement() != statement.claim_bytes()
            || !self.settings.members.is_empty()
        {
            return Err(Error::OtherStatement);
        }
        if self.settings.format == Format::One && !statement.is_plain() {
            let (found, what, needed) = (Format::One, "several circuits or a bus", Format::Two);
            return Err(Error::OtherFormat { found, what, needed });
        }
        match self.settings.config {
            Some(config) if statement.must_hide() && !config.is_zero_knowledge() => {
                return Err(Error::NotZeroKnowledge);
            }
            None if statement.must_hide() => return Err(Error::CannotHide),
            config => config.map_or(Ok(()), Config::check)?,
        }
        Ok(self.settings.cut.check(statement)?)
    }

    /// What the transcript of segment `index` is bound to, besides its relation.
    pub fn context(&self, index: u64, before: &Crossing, after: &Crossing) -> Vec<u8> {
        self.context_of(index, [before, after], &[])
    }

    /// The same for a segment that may have [sizes](flock_circuits::Extent::sizes).
    pub fn context_of(&self, index: u64, ends: [&Crossing; 2], sizes: &[u64]) -> Vec<u8> {
        let fields =
            (self.settings.format.number(), self.digest(), index, ends.map(Crossing::to_bytes));
        match self.settings.format {
            Format::One => frame::encode(&fields),
            _ => frame::encode(&(fields, sizes)),
        }
    }

    /// Starts a whole file, or the part that `shard` makes. Returns the bytes written.
    pub fn write(&self, shard: Option<Shard>, file: &mut impl Write) -> io::Result<u64> {
        let preamble = frame::encode(&(MAGIC, self.settings.format.number()));
        let shard = Frame::encode(&shard.map(|shard| (shard.index(), shard.count())));
        file.write_all(&preamble)?;
        Ok(preamble.len() as u64 + self.frame.write(file)? + shard.write(file)?)
    }
}

impl fmt::Debug for Header {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Settings { format, config, cut, fold, .. } = &self.settings;
        let mut header = f.debug_struct("Header");
        header.field("format", format).field("config", config).field("cut", cut);
        header.field("fold", fold).finish_non_exhaustive()
    }
}
