//! What the verifier checks before it asks a statement for its rules.

use std::ops::Range;
use std::sync::Mutex;

use flock_circuits::{Circuit, Rule, blake3};
use flock_verifier::file::Segment;
use flock_verifier::segments::{self, Crossing};
use flock_verifier::{Config, Cut, Error, Header, Statement, verify};

/// Instances in segments of at most 640. The rules near the last one are malformed.
struct Watched {
    count: u64,
    asked: Mutex<Vec<Range<u64>>>,
}

impl Watched {
    fn new(count: u64) -> Self {
        Self { count, asked: Mutex::default() }
    }

    /// The verdict on a file with this header and a first proof of `len` zeros.
    fn verdict(&self, cut: Cut, statement: &[u8], len: usize) -> Error {
        let mut file = Vec::new();
        let header = Header::new(Some(Config::default()), cut, statement).write(None, &mut file);
        let segment = Segment::new(0, Vec::new(), vec![0; len]).write(&mut file);
        assert_eq!(header.unwrap() + segment.unwrap(), file.len() as u64);
        verify(self, &file[..]).unwrap_err()
    }

    fn was_asked(&self) -> bool {
        !self.asked.lock().unwrap().is_empty()
    }
}

impl Statement for Watched {
    fn circuit(&self) -> &Circuit {
        blake3::circuit()
    }

    fn count(&self) -> u64 {
        self.count
    }

    fn rules(&self, instances: Range<u64>) -> Vec<Rule> {
        self.asked.lock().unwrap().push(instances.clone());
        Vec::from_iter(instances.contains(&(self.count - 1)).then(|| Rule::new(0, 1)))
    }

    fn to_bytes(&self) -> Vec<u8> {
        b"watched".into()
    }

    fn max_segment(&self) -> u64 {
        640
    }
}

#[test]
fn the_header_must_be_the_statements_own() {
    let statement = Watched::new(1000);
    for (count, bytes) in [(999, &b"watched"[..]), (1000, b"watcher")] {
        let verdict = statement.verdict(Cut::new(count, 640), bytes, 99);
        assert!(matches!(verdict, Error::OtherStatement));
    }
    let long = statement.verdict(Cut::new(1000, 641), b"watched", 99).to_string();
    assert_eq!(long, "641 instances in a segment is past the limit of 640");
    assert!(!statement.was_asked());

    let empty = Watched::new(0).verdict(Cut::new(0, 1), b"watched", 0).to_string();
    assert_eq!(empty, "a statement needs at least one instance");
}

#[test]
fn rules_are_compiled_only_for_a_byte_in_every_32_instances() {
    for (len, is_compiled) in [(0, false), (19, false), (20, true), (21, true)] {
        let statement = Watched::new(1000);
        let verdict = statement.verdict(Cut::new(1000, 640), b"watched", len);
        assert!(matches!(verdict, Error::Rejected { segment: 0, .. }));
        assert_eq!(statement.was_asked(), is_compiled, "{len} bytes");
    }
}

#[test]
fn the_rules_at_a_cut_are_checked_before_their_rows_are_read() {
    assert!(Crossing::zero(&Watched::new(9), 7).is_ok());
    assert!(matches!(Crossing::zero(&Watched::new(9), 8), Err(segments::Error::Statement(_))));
}
