//! `merge`: what it writes is a whole file, with exactly the segments of the parts.
//!
//! An input is the parts, with [`SEPARATOR`] between them.

use flock_prover::{Config, Shard, merge};
use flock_verifier::file::Segment;
use flock_verifier::{Cut, Header, ProofFile};

use crate::frames::repaired;

/// No seed has this byte, once its checksums are blanked.
const SEPARATOR: u8 = 0xfe;

pub(crate) fn seeds() -> Vec<Vec<u8>> {
    let seed = |(config, instances, shards): (_, _, u64)| {
        let header = Header::new(config, Cut::new(instances, 2), b"statement");
        let part = |index| {
            let (shard, mut part) = (Shard::new(index, shards), Vec::new());
            header.write(shard, &mut part).unwrap();
            for index in header.cut().share(shard) {
                Segment::new(index, vec![1; 2], vec![2; 5]).write(&mut part).unwrap();
            }
            part.iter().map(|&byte| if byte == SEPARATOR { 0 } else { byte }).collect::<Vec<_>>()
        };
        Vec::from_iter((0..shards).rev().map(part)).join(&SEPARATOR)
    };
    let config = Some(Config::default());
    [(config, 0, 1), (config, 3, 1), (config, 7, 2), (None, 9, 3), (config, 3, 4)].map(seed).into()
}

fn take_apart(file: &[u8]) -> (Header, Option<Shard>, Vec<Segment>) {
    let mut file = ProofFile::open(file).unwrap();
    let segments = std::iter::from_fn(|| file.next_segment().unwrap()).collect();
    (file.header().clone(), file.shard(), segments)
}

pub(crate) fn check(bytes: &[u8]) -> bool {
    let parts = Vec::from_iter(bytes.split(|&byte| byte == SEPARATOR).map(repaired));
    let (mut file, mut again) = (Vec::new(), Vec::new());
    let merged = merge(parts.len(), |i| Ok(&parts[i][..]), &mut file);
    let reversed = merge(parts.len(), |i| Ok(&parts[parts.len() - 1 - i][..]), &mut again);
    assert_eq!(merged.is_ok(), reversed.is_ok());
    let Ok(header) = merged else { return false };
    assert!(file == again, "the order of the parts matters");

    let mut segments = Vec::new();
    for (theirs, shard, share) in parts.iter().map(|part| take_apart(part)) {
        assert_eq!((&theirs, shard.map(Shard::count)), (&header, Some(parts.len() as u64)));
        segments.extend(share);
    }
    segments.sort_by_key(Segment::index);
    assert_eq!(take_apart(&file), (header, None, segments));
    true
}
