//! Reads a proof file as a stream.

use std::io::Read;
use std::ops::Range;

use flock_transcript::Format;

use super::frame::{Frame, read_array};
use super::{Branch, MAGIC, Room, Segment};
use crate::{Error, Fold, Header, Shard};

/// A proof file, or one part of it, being read. It holds the header and one segment at a time.
#[derive(Debug)]
pub struct ProofFile<R> {
    reader: R,
    header: Header,
    shard: Option<Shard>,
    due: Range<u64>,
    position: u64,
}

impl<R: Read> ProofFile<R> {
    /// Reads up to the first segment.
    pub fn open(mut reader: R) -> Result<Self, Error> {
        let mut magic = Vec::new();
        reader.by_ref().take(MAGIC.len() as u64).read_to_end(&mut magic)?;
        if magic != MAGIC {
            return Err(Error::NotAProof);
        }
        let number = u32::from_le_bytes(read_array(&mut reader)?);
        let format = Format::ALL.iter().copied().find(|format| format.number() == number);
        let format = format.ok_or(if number == 0 {
            Error::NotAProof
        } else {
            Error::NewerFormat(number)
        })?;
        let (header, shard) = (Frame::read(&mut reader)?, Frame::read(&mut reader)?);
        let preamble = (MAGIC.len() + size_of_val(&number)) as u64;
        let position = preamble + header.file_bytes() + shard.file_bytes();
        let header = Header::decode(format, header)?;
        let shard = shard.decode::<Option<(u64, u64)>>()?.map(|(index, count)| {
            Shard::new(index, count).ok_or(Error::Malformed("there is no such shard"))
        });
        let shard = shard.transpose()?;
        Ok(Self { reader, due: header.share(shard), header, shard, position })
    }

    /// What the file claims.
    pub fn header(&self) -> &Header {
        &self.header
    }

    /// Which part this is, unless it is a whole proof.
    pub fn shard(&self) -> Option<Shard> {
        self.shard
    }

    /// The bytes of the header and of the segments returned so far.
    pub fn position(&self) -> u64 {
        self.position
    }

    /// The next segment, unverified. After the last, this checks that the file ends.
    pub fn next_segment(&mut self) -> Result<Option<Segment>, Error> {
        if self.header.fold() != Fold::Apart {
            return Err(Error::IsFolded(true));
        }
        let Some(frame) = self.next_frame()? else { return Ok(None) };
        let segment = Segment::decode(self.header.format(), &frame)?;
        self.pass(&frame, segment.index()..segment.index().saturating_add(1))?;
        Ok(Some(segment))
    }

    /// What a folded file has before its trees. Call it once, first.
    pub fn room(&mut self) -> Result<Room, Error> {
        if self.header.fold() == Fold::Apart {
            return Err(Error::IsFolded(false));
        }
        let frame = Frame::read(&mut self.reader)?;
        self.position += frame.file_bytes();
        Room::decode(&frame, self.shard.is_some())
    }

    /// The next tree of a folded file, unverified. After the last, this checks that the file ends.
    pub fn next_branch(&mut self) -> Result<Option<Branch>, Error> {
        let Some(frame) = self.next_frame()? else { return Ok(None) };
        let branch = Branch::decode(&frame)?;
        self.pass(&frame, branch.span().leaves())?;
        Ok(Some(branch))
    }

    fn next_frame(&mut self) -> Result<Option<Frame>, Error> {
        if !self.due.is_empty() {
            return Frame::read(&mut self.reader).map(Some);
        }
        match self.reader.by_ref().take(1).read_to_end(&mut Vec::new())? {
            0 => Ok(None),
            _ => Err(Error::Malformed("bytes follow its end")),
        }
    }

    /// Moves past a `frame` that stands for these `segments`, if they are due.
    fn pass(&mut self, frame: &Frame, segments: Range<u64>) -> Result<(), Error> {
        if segments.start != self.due.start {
            return Err(Error::Misplaced { expected: self.due.start, found: segments.start });
        }
        if segments.is_empty() || segments.end > self.due.end {
            return Err(Error::Malformed("a tree has no segment, or more than are left"));
        }
        self.due.start = segments.end;
        self.position += frame.file_bytes();
        Ok(())
    }

    /// Fails unless every segment of the proof is still to come.
    pub(crate) fn check_whole(&self) -> Result<(), Error> {
        match (self.shard, self.due.start) {
            (Some(shard), _) => Err(Error::Part(shard)),
            (None, 0) => Ok(()),
            (None, found) => Err(Error::Misplaced { expected: 0, found }),
        }
    }
}
