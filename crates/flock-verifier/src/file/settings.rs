//! The encoding of a header.

use flock_transcript::Format;

use super::frame;
use crate::{Config, Cut, Error, Fold};

/// The configuration's names, the instances, the segment size and the statement.
type Fields<'a> = (Option<[&'a str; 3]>, u64, u64, &'a [u8]);

/// Format 2's flags come before the fields. With this one, the tag of a job key may follow.
const ZERO_KNOWLEDGE: u32 = 1;
const FOLDED: u32 = 2;
const FOLDABLE: u32 = 4;
/// The members of an `all` follow.
const JOINED: u32 = 8;

/// What a member of an `all` has for itself: its instances, its segment size and the tag of its job key.
pub(super) type Member = (u64, u64, Option<[u8; 32]>);

/// All of a header but its statement.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Settings {
    pub(super) format: Format,
    pub(super) config: Option<Config>,
    pub(super) cut: Cut,
    pub(super) fold: Fold,
    pub(super) key_tag: Option<[u8; 32]>,
    pub(super) members: Vec<Member>,
}

impl Settings {
    pub(super) fn new(format: Format, config: Option<Config>, cut: Cut) -> Self {
        Self { format, config, cut, fold: Fold::Apart, key_tag: None, members: Vec::new() }
    }

    fn flags(&self) -> u32 {
        let flags = [
            (ZERO_KNOWLEDGE, self.config.is_some_and(Config::is_zero_knowledge)),
            (FOLDED, self.fold != Fold::Apart),
            (FOLDABLE, self.fold == Fold::Foldable),
            (JOINED, !self.members.is_empty()),
        ];
        flags.into_iter().map(|(flag, is_set)| flag * u32::from(is_set)).sum()
    }

    pub(super) fn encode(&self, statement: &[u8]) -> Vec<u8> {
        let (Self { config, cut, .. }, flags) = (self, self.flags());
        let fields = (config.map(Config::names), cut.instances(), cut.segment_size());
        let pieces = [
            (self.format != Format::One).then(|| frame::encode(&flags)),
            (flags & ZERO_KNOWLEDGE != 0).then(|| frame::encode(&self.key_tag)),
            (flags & JOINED != 0).then(|| frame::encode(&self.members)),
            Some(frame::encode(&(fields, statement.len() as u64))),
        ];
        let mut body = Vec::from_iter(pieces.into_iter().flatten().flatten());
        body.extend(statement);
        body
    }

    /// Reads the `body` of a header's frame. Also returns the length of the statement at its end.
    pub(super) fn decode(format: Format, mut body: &[u8]) -> Result<(Self, usize), Error> {
        let body = &mut body;
        let flags = if format == Format::One { 0 } else { frame::take(body)? };
        if flags >= 2 * JOINED {
            return Err(Error::NewerFlags(flags));
        }
        let key_tag = if flags & ZERO_KNOWLEDGE != 0 { frame::take(body)? } else { None };
        let members = if flags & JOINED != 0 { frame::take(body)? } else { Vec::new() };
        let (names, instances, segment_size, statement): Fields = frame::decode(body)?;
        let mut config = names.map(|names| Config::from_names(format, names)).transpose()?;
        if flags & ZERO_KNOWLEDGE != 0 {
            let hiding = config.ok_or(Error::CannotHide)?.with_zero_knowledge(true);
            config = Some(hiding.check().map(|()| hiding)?);
        }
        let cut = checked_cut(instances, segment_size)?;
        let fold = match config.is_some_and(Config::can_fold) {
            true if flags & FOLDABLE != 0 => Fold::Foldable,
            true if flags & (FOLDED | JOINED) != 0 => Fold::Folded,
            _ => Fold::Apart,
        };
        let settings = Settings { format, config, cut, fold, key_tag, members };
        // An `all` has one way to say what its members do.
        let is_joined = || leaves(&settings.members).map(|leaves| (Cut::new(leaves, 1), None));
        if settings.flags() != flags || (flags & JOINED != 0 && is_joined() != Some((cut, key_tag)))
        {
            return Err(Error::Malformed(
                "its flags do not fit together, or do not fit its scheme",
            ));
        }
        Ok((settings, statement.len()))
    }
}

pub(super) fn checked_cut(instances: u64, segment_size: u64) -> Result<Cut, Error> {
    let cut = Cut::new(instances, segment_size);
    let unfit = Error::Malformed("the segment size is zero or passes the instances");
    if cut.segment_size() == segment_size { Ok(cut) } else { Err(unfit) }
}

/// The leaves of all `members`, of which there must be two or more.
pub(super) fn leaves(members: &[Member]) -> Option<u64> {
    let mut each = members.iter().map(|&(instances, size, _)| Cut::new(instances, size).segments());
    each.try_fold(0, |sum, own| own.max(1).checked_add(sum)).filter(|_| members.len() >= 2)
}
