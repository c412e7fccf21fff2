//! The header: all that a file says before its segments, and that each of them is bound to.

use std::fmt;
use std::io::{self, Write};

use flock_circuits::{Claim, Statement};
use serde::{Deserialize, Serialize};

use super::frame::{self, Frame};
use super::{MAGIC, VERSION};
use crate::segments::Crossing;
use crate::{Config, Cut, Error, Shard};

#[derive(Serialize, Deserialize)]
struct Fields<'a> {
    #[serde(borrow)]
    config: Option<[&'a str; 3]>,
    instances: u64,
    segment_size: u64,
    #[serde(with = "frame::bytes")]
    statement: &'a [u8],
}

/// The configuration, the cut and the statement. All parts of one proof have the same header.
#[derive(Clone, PartialEq, Eq)]
pub struct Header {
    config: Option<Config>,
    cut: Cut,
    /// The statement is this many bytes at the end of the frame's body.
    statement_len: usize,
    frame: Frame,
}

impl Header {
    /// The header of a proof under `config`, or with `None` under a scheme of the caller's own. The
    /// `statement` is its [bytes](Statement::to_bytes).
    pub fn new(config: Option<Config>, cut: Cut, statement: &[u8]) -> Self {
        let frame = Frame::encode(&Fields {
            config: config.map(Config::names),
            instances: cut.instances(),
            segment_size: cut.segment_size(),
            statement,
        });
        Self { config, cut, statement_len: statement.len(), frame }
    }

    pub(super) fn decode(frame: Frame) -> Result<Self, Error> {
        let Fields { config, instances, segment_size, statement } = frame.decode()?;
        let (config, cut) =
            (config.map(Config::from_names).transpose()?, Cut::new(instances, segment_size));
        if cut.segment_size() != segment_size {
            return Err(Error::Malformed("the segment size is zero or passes the instances"));
        }
        Ok(Self { config, cut, statement_len: statement.len(), frame })
    }

    /// The built-in configuration, unless the scheme is a custom one.
    pub fn config(&self) -> Option<Config> {
        self.config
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
    pub(crate) fn check(&self, statement: &dyn Statement) -> Result<(), Error> {
        if self.cut.instances() != statement.count() || self.statement() != statement.to_bytes() {
            return Err(Error::OtherStatement);
        }
        Ok(self.cut.check(statement)?)
    }

    /// What the transcript of segment `index` is bound to, besides its relation.
    pub fn context(&self, index: u64, before: &Crossing, after: &Crossing) -> Vec<u8> {
        frame::encode(&(VERSION, self.digest(), index, before.to_bytes(), after.to_bytes()))
    }

    /// Starts a whole file, or the part that `shard` makes. Returns the bytes written.
    pub fn write(&self, shard: Option<Shard>, file: &mut impl Write) -> io::Result<u64> {
        let preamble = frame::encode(&(MAGIC, VERSION));
        let shard = Frame::encode(&shard.map(|shard| (shard.index(), shard.count())));
        file.write_all(&preamble)?;
        Ok(preamble.len() as u64 + self.frame.write(file)? + shard.write(file)?)
    }
}

impl fmt::Debug for Header {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { config, cut, .. } = self;
        f.debug_struct("Header").field("config", config).field("cut", cut).finish_non_exhaustive()
    }
}
