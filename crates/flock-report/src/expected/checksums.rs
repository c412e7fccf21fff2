//! Pairs the lines of a checksum list with the messages of a statement.

use std::borrow::Cow;
use std::collections::{BTreeMap, HashSet};

use flock_circuits::{Claim, Message, Preimages};
use flock_input::checksums::Checksum;
use flock_input::names;
use flock_input::value::Digest;

use crate::words::{counted, quoted};
use crate::{Listener, Source};

/// How many messages with each digest and name no line has claimed yet.
struct Unpaired(BTreeMap<(Digest, Option<String>), usize>);

/// Requires a line for each message and a message for each line, in any order. Where either has no
/// name, the digest alone pairs them. With `ignores_missing`, lines for other files may be left over.
pub(crate) fn checksums(
    claim: &Claim,
    lines: &[Checksum],
    source: &Source,
    ignores_missing: bool,
    listener: &Listener,
) -> Result<(), String> {
    let preimages = &*messages(claim)?;
    let proved = preimages.hash();
    let is_ours = |line: &&Checksum| line.digest.is_some() && line.hash.is_none_or(|h| h == proved);
    let (mut ours, others): (Vec<_>, Vec<_>) = lines.iter().partition(is_ours);
    let other_hash = others.iter().find_map(|line| Some((line.line, line.hash?)));
    if let Some((line, hash)) = other_hash.filter(|_| ours.is_empty()) {
        return Err(format!("it is under {proved}, and line {line} of {source} under {hash}"));
    }

    let mut unpaired = Unpaired::new(preimages.messages());
    let names = HashSet::<_>::from_iter(preimages.messages().iter().filter_map(|m| key(m).1));
    let is_missing =
        |line: &Checksum| !line.name.as_deref().is_some_and(|n| names.contains(&bare(n)));
    // Lines with no name come last, so that they take no message which another line names.
    ours.sort_by_key(|line| line.name.is_none());
    let left = Vec::from_iter(ours.iter().filter(|line| !unpaired.take(line)));
    if let Some(line) = left.iter().find(|line| !(ignores_missing && is_missing(line))) {
        let reason = why_not(preimages, line);
        let advice = if is_missing(line) && left.len() < ours.len() { ADVICE } else { "" };
        return Err(format!("it does not prove {}: {reason}{advice}", place(line, source)));
    }
    if let Some(message) = preimages.messages().iter().find(|m| unpaired.0.contains_key(&key(m))) {
        let name = message.name().map_or_else(|| hex::encode(message.digest()), quoted);
        return Err(format!("it also has the message {name}, which {source} does not list"));
    }

    // A file that is listed only under other algorithms is still a file of the list.
    let listed = HashSet::<_>::from_iter(ours.iter().filter_map(|line| line.name.as_deref()));
    let is_unlisted = |line: &&&Checksum| line.name.as_deref().is_some_and(|n| !listed.contains(n));
    let unproved = others.iter().filter(is_unlisted).find(|line| is_missing(line));
    if let Some(line) = unproved.filter(|_| !ignores_missing) {
        let place = place(line, source);
        return Err(format!("it does not prove {place}, which has no {proved} checksum{ADVICE}"));
    }
    for (count, why) in [(others.len(), "for other algorithms"), (left.len(), "for other files")] {
        if count > 0 {
            listener.note(format!(
                "{source}: skipped {} {why}",
                counted(count as u64, "line", "lines")
            ));
        }
    }
    Ok(())
}

/// Those of `claim`, or of all its members.
fn messages(claim: &Claim) -> Result<Cow<'_, Preimages>, String> {
    let members = claim.members().iter().map(|member| match member {
        Claim::Hash(preimages) => Ok(preimages),
        other => Err(format!("it is about a {}, which has no checksums", other.kind())),
    });
    match &members.collect::<Result<Vec<_>, _>>()?[..] {
        [only] => Ok(Cow::Borrowed(only)),
        all if all.iter().any(|own| own.hash() != all[0].hash()) => {
            Err("its statements are under different hashes".into())
        }
        all => {
            let messages = all.iter().flat_map(|own| own.messages()).cloned().collect();
            Preimages::new(all[0].hash(), messages)
                .map(Cow::Owned)
                .map_err(|error| error.to_string())
        }
    }
}

const ADVICE: &str = ". To pass over files that it lacks, add --ignore-missing";

impl Unpaired {
    fn new(messages: &[Message]) -> Self {
        let mut counts = BTreeMap::new();
        messages.iter().for_each(|message| *counts.entry(key(message)).or_default() += 1);
        Self(counts)
    }

    /// Claims a message for `line`, if one is left.
    fn take(&mut self, line: &Checksum) -> bool {
        let Some(digest) = line.digest else { return false };
        let name = match line.name.as_deref().map(bare) {
            Some(name) => {
                // Release 0.1 recorded U+FFFD for bytes that are not UTF-8.
                let lossy = String::from_utf8_lossy(&names::bytes(&name)).into_owned();
                let names = [Some(name), Some(lossy), None].map(|name| (digest, name));
                names.into_iter().find(|key| self.0.contains_key(key))
            }
            None => self.0.range((digest, None)..).next().map(|(key, _)| key.clone()),
        };
        let Some(key) = name.filter(|key| key.0 == digest) else { return false };
        if let Some(count @ 2..) = self.0.remove(&key) {
            self.0.insert(key, count - 1);
        }
        true
    }
}

fn key(message: &Message) -> (Digest, Option<String>) {
    (message.digest(), message.name().map(bare))
}

/// A name without what `find`, Windows and editors do to it.
fn bare(name: &str) -> String {
    name.replace('\\', "/").trim_start_matches("./").trim_end().into()
}

fn place(line: &Checksum, source: &Source) -> String {
    let name = line.name.as_ref().map_or(String::new(), |name| format!(", {}", quoted(name)));
    format!("line {} of {source}{name}", line.line)
}

fn why_not(preimages: &Preimages, line: &Checksum) -> String {
    let namesake = preimages.messages().iter().find(|m| Some(m.digest()) == line.digest);
    match namesake.map(|message| message.name().zip(line.name.as_deref())) {
        None => "no message has that digest".into(),
        Some(Some((other, name))) if bare(other) != bare(name) => {
            format!("it is named {}", quoted(other))
        }
        Some(_) => "the line is repeated".into(),
    }
}
