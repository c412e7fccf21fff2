//! Stored files, inspected and altered.

use std::io;

use flock_verifier::file::Segment;
use flock_verifier::{Error, HashKind, Inspection, Pcs, Profile, ProofFile, Summary};

fn stored(name: &str) -> Vec<u8> {
    std::fs::read(format!("{}/tests/format_1/proofs/{name}.proof", env!("CARGO_MANIFEST_DIR")))
        .unwrap()
}

fn verify(file: &[u8]) -> Result<Summary, Error> {
    let file = ProofFile::open(file)?;
    let claim = file.header().claim()?;
    file.verify(&*claim.statement(None)?)
}

fn inspect(file: &[u8], with_statement: bool) -> Inspection {
    let file = ProofFile::open(file).unwrap();
    let claim = file.header().claim().unwrap();
    file.inspect(claim.statement(None).ok().as_deref().filter(|_| with_statement)).unwrap()
}

#[test]
fn inspection_accounts_for_every_byte() {
    let file = stored("hash-in-segments");
    let (traced, plain) = (inspect(&file, true), inspect(&file, false));
    assert_eq!((traced.is_traced(), traced.summary()), (true, &verify(&file).unwrap()));
    let proofs = [
        ("commitment", 96),
        ("glue and zerocheck", 9840),
        ("lincheck", 12_960),
        ("opening messages", 1896),
        ("columns", 64_768),
        ("paths", 86_976),
        ("residual", 24_576),
    ];
    let (statement, rest) = ([("statement", 145)], [("crossing values", 128), ("envelope", 352)]);
    assert_eq!(traced.parts(), [&statement[..], &proofs, &rest].concat());
    assert_eq!(plain.parts(), [&statement[..], &[("proofs", 201_112)], &rest].concat());
    assert!(!plain.is_traced());
    for inspection in [traced, plain] {
        assert_eq!(inspection.parts().iter().map(|part| part.1).sum::<u64>(), file.len() as u64);
    }
    assert!(!inspect(&stored("part-with-no-segment"), true).is_traced());
}

#[test]
fn the_summary_has_the_weakest_round() {
    let file = stored("hash-in-segments");
    assert_eq!(verify(&file).unwrap().security_bits().floor(), 100.0);
}

#[test]
fn a_proof_with_a_spare_byte_is_rejected_and_not_traced() {
    let (file, mut longer) = (stored("tree-bitcoin"), Vec::new());
    let mut file = ProofFile::open(&file[..]).unwrap();
    file.header().write(None, &mut longer).unwrap();
    let proof = [file.next_segment().unwrap().unwrap().proof(), &[0]].concat();
    Segment::new(0, Vec::new(), proof).write(&mut longer).unwrap();
    let error = verify(&longer).unwrap_err();
    assert_eq!(error.to_string(), "in segment 0, the proof has spare bytes");
    let inspection = inspect(&longer, true);
    assert!(!inspection.is_traced() && inspection.parts().contains(&("proofs", 1)));
}

#[test]
fn a_proof_that_ends_after_a_message_is_not_traced() {
    let (file, mut empty) = (stored("tree-bitcoin"), Vec::new());
    ProofFile::open(&file[..]).unwrap().header().write(None, &mut empty).unwrap();
    Segment::new(0, Vec::new(), vec![0; 32]).write(&mut empty).unwrap();
    assert!(!inspect(&empty, true).is_traced());
}

#[test]
fn each_fault_of_the_envelope_is_named() {
    let file = stored("hash-in-segments");
    let changed = |at: usize, byte| {
        let mut file = file.clone();
        file[at] = byte;
        verify(&file).unwrap_err()
    };
    assert!(matches!([changed(1, b'f'), changed(8, 0)], [Error::NotAProof, Error::NotAProof]));
    assert!(matches!(changed(9000, !file[9000]), Error::Damaged));
    for len in [10, 9000, file.len() - 1] {
        assert!(matches!(verify(&file[..len]), Err(Error::Truncated)));
    }
    assert!(matches!(verify(&stored("part-with-no-segment")), Err(Error::Part(_))));

    let mut begun = ProofFile::open(&file[..]).unwrap();
    let claim = begun.header().claim().unwrap();
    begun.next_segment().unwrap();
    let verdict = begun.verify(&*claim.statement(None).unwrap());
    assert!(matches!(verdict, Err(Error::Misplaced { expected: 0, found: 1 })));
    assert!(matches!(Error::from(io::Error::other("gone")), Error::Io(_)));
}

#[test]
fn a_configuration_is_shown_by_its_names() {
    let header = ProofFile::open(&stored("chain-keccak-f")[..]).unwrap().header().clone();
    let config = header.config().unwrap();
    assert_eq!((config.profile(), config.pcs()), (Profile::Slim, Pcs::BaseFold));
    assert_eq!(config.commit_hash(), HashKind::Sha256);
    assert_eq!(format!("{} {}", config.profile(), config.pcs()), "slim basefold");
    assert!(format!("{header:?}").contains("BaseFold"));
    let unknown = "fastest".parse::<Profile>().unwrap_err();
    assert_eq!(unknown.to_string(), "this version of Flock knows no profile \"fastest\"");
}
