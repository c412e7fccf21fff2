//! The canonical binary form: numbers are 8 bytes, little-endian, and byte strings follow their length.

use crate::Error;

/// Writes the [bytes](crate::Statement::to_bytes) of a statement, so that no two have the same.
#[derive(Debug)]
pub struct Writer(Vec<u8>);

impl Writer {
    /// Starts a statement of this kind.
    pub fn new(kind: &str) -> Self {
        let mut writer = Self(Vec::new());
        writer.bytes(kind.as_bytes());
        writer
    }

    /// Bytes whose length the reader knows.
    pub fn fixed(&mut self, bytes: &[u8]) -> &mut Self {
        self.0.extend_from_slice(bytes);
        self
    }

    /// A number.
    pub fn number(&mut self, number: u64) -> &mut Self {
        self.fixed(&number.to_le_bytes())
    }

    /// Bytes after their length.
    pub fn bytes(&mut self, bytes: &[u8]) -> &mut Self {
        self.number(bytes.len() as u64).fixed(bytes)
    }

    /// A flag, and then the item if there is one.
    pub fn option<T>(
        &mut self,
        item: Option<T>,
        write: impl FnOnce(&mut Self, T) -> &mut Self,
    ) -> &mut Self {
        match item {
            None => self.fixed(&[0]),
            Some(item) => write(self.fixed(&[1]), item),
        }
    }

    /// The number of items, and then each.
    pub fn list<T>(
        &mut self,
        items: &[T],
        write: impl for<'w> Fn(&'w mut Self, &T) -> &'w mut Self,
    ) -> &mut Self {
        items.iter().fold(self.number(items.len() as u64), write)
    }

    /// All that was written.
    pub fn finish(&mut self) -> Vec<u8> {
        std::mem::take(&mut self.0)
    }
}

/// Reads what a [`Writer`] wrote, from bytes that nobody vouches for.
#[derive(Debug)]
pub struct Reader<'a>(&'a [u8]);

impl<'a> Reader<'a> {
    const SHORT: Error = Error::Malformed("its bytes end early");

    /// Starts before the kind, which is a [`text`](Self::text).
    pub fn new(bytes: &'a [u8]) -> Self {
        Self(bytes)
    }

    /// The next `N` bytes.
    pub fn fixed<const N: usize>(&mut self) -> Result<[u8; N], Error> {
        let (head, rest) = self.0.split_first_chunk().ok_or(Self::SHORT)?;
        self.0 = rest;
        Ok(*head)
    }

    /// A number.
    pub fn number(&mut self) -> Result<u64, Error> {
        self.fixed().map(u64::from_le_bytes)
    }

    /// The next `len` bytes.
    pub fn take(&mut self, len: u64) -> Result<&'a [u8], Error> {
        let len = usize::try_from(len).map_err(|_| Self::SHORT)?;
        self.0.split_off(..len).ok_or(Self::SHORT)
    }

    /// Bytes after their length.
    pub fn bytes(&mut self) -> Result<&'a [u8], Error> {
        let len = self.number()?;
        self.take(len)
    }

    /// Bytes that are UTF-8.
    pub fn text(&mut self) -> Result<&'a str, Error> {
        str::from_utf8(self.bytes()?).map_err(|_| Error::Malformed("a name is not UTF-8"))
    }

    /// A flag, and then the item if there is one.
    pub fn option<T>(
        &mut self,
        read: impl FnOnce(&mut Self) -> Result<T, Error>,
    ) -> Result<Option<T>, Error> {
        match self.fixed()? {
            [0] => Ok(None),
            [1] => read(self).map(Some),
            _ => Err(Error::Malformed("a flag is neither 0 nor 1")),
        }
    }

    /// A list of at most `limit` of `what`. It grows as items are read, whatever length it claims.
    pub fn list<T>(
        &mut self,
        what: &'static str,
        limit: u64,
        read: impl Fn(&mut Self) -> Result<T, Error>,
    ) -> Result<Vec<T>, Error> {
        let len = self.number()?;
        Error::limit(what, len, limit)?;
        (0..len).map(|_| read(self)).collect()
    }

    /// Refuses bytes that were not read.
    pub fn finish(self) -> Result<(), Error> {
        if self.0.is_empty() { Ok(()) } else { Err(Error::Malformed("bytes follow its end")) }
    }
}
