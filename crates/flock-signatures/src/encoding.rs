//! The bytes of a list of entries.
//!
//! They are most of a folded proof's file. So an entry states its scheme and its lengths only where
//! they differ from those of the entry before, and otherwise takes four bytes beside its strings.

use flock_statement::Error;
use flock_statement::encoding::{Reader, Writer};

use crate::{Entry, Invalid, Scheme, Signatures};

pub(crate) fn write(writer: &mut Writer, entries: &[Entry]) {
    let (mut scheme, mut lengths) = (None, [None; 3]);
    writer.number(entries.len() as u64);
    for entry in entries {
        let name = changed(&mut scheme, entry.scheme()).map(|scheme| scheme.name().as_bytes());
        writer.option(name, Writer::bytes);
        let strings = [entry.public_key(), entry.message(), entry.context()];
        for (length, string) in lengths.iter_mut().zip(strings) {
            writer.option(changed(length, string.len() as u64), Writer::number).fixed(string);
        }
    }
}

pub(crate) fn read(reader: &mut Reader) -> Result<Vec<Result<Entry, Invalid>>, Error> {
    let count = reader.number()?;
    Error::limit("signatures", count, Signatures::MAX_ENTRIES)?;
    let (mut scheme, mut lengths) = (None, [None; 3]);
    let entry = |_| {
        let scheme = current(&mut scheme, reader.option(read_scheme)?)?;
        let [key, message, context] = lengths.each_mut().map(|length| {
            let stated = reader.option(Reader::number)?;
            reader.take(current(length, stated)?)
        });
        let (key, message, context) = (key?, message?, context?);
        Ok(Entry::new(scheme, key, message).and_then(|entry| entry.with_context(context)))
    };
    (0..count).map(entry).collect()
}

fn read_scheme(reader: &mut Reader) -> Result<Scheme, Error> {
    let name = reader.text()?;
    let scheme = Scheme::ALL.iter().copied().find(|scheme| scheme.name() == name);
    scheme.ok_or_else(|| Error::unknown("signature scheme", name))
}

/// Makes `value` the last one, and returns it if it must be stated.
fn changed<T: Copy + Eq>(last: &mut Option<T>, value: T) -> Option<T> {
    (last.replace(value) != Some(value)).then_some(value)
}

/// Undoes [`changed`], and refuses what that never gives.
fn current<T: Copy + Eq>(last: &mut Option<T>, stated: Option<T>) -> Result<T, Error> {
    match stated {
        Some(value) => changed(last, value)
            .ok_or(Error::Malformed("an entry repeats the scheme or a length of the one before")),
        None => last.ok_or(Error::Malformed("the first entry lacks its scheme or a length")),
    }
}
