//! The stored files.

use flock_circuits::Batch;
use flock_pcs::{Parameters, Regime};
use flock_pcs_ligerito::Ligerito;
use flock_r1cs::Port;
use flock_ringswitch::RingSwitch;
use flock_verifier::{Error, ProofFile, Shard, verify, verify_with};

use crate::cases::{self, Case};

pub(crate) fn read(name: &str) -> Vec<u8> {
    std::fs::read(format!("{}/tests/format_1/proofs/{name}.proof", env!("CARGO_MANIFEST_DIR")))
        .unwrap()
}

#[test]
fn a_custom_scheme_verifies() {
    let parameters = Parameters::builder().bits(24).log_inv_rate(3).regime(Regime::Unique);
    let scheme = RingSwitch::new(Ligerito::new(parameters.later_folds(2).build().unwrap()));
    let bristol = cases::bristol();
    let batch = Batch::compute(bristol.circuit(), &[1; 38 * 5], &[(Port::Output(0), 2)]).unwrap();
    let summary = verify_with(&scheme, &batch, &read("custom-scheme")[..]).unwrap();
    assert_eq!((summary.config(), summary.segments()), (None, 2));
}

#[test]
fn a_part_opens() {
    let file = read("part-with-no-segment");
    let part = ProofFile::open(&file[..]).unwrap();
    assert_eq!(part.shard(), Shard::new(0, 4));
    assert_eq!(part.header(), ProofFile::open(&read("hash-in-segments")[..]).unwrap().header());
    assert_eq!(part.inspect(None).unwrap().summary().file_bytes(), file.len() as u64);
}

#[test]
fn a_newer_format_is_called_that() {
    let mut file = read("chain-of-no-steps");
    file[8] = 200;
    let error = ProofFile::open(&file[..]).unwrap_err();
    assert!(matches!(error, Error::NewerFormat(200)));
    assert!(error.to_string().starts_with("the file has format 200, from a newer version"));
}

#[test]
fn every_stored_proof_verifies() {
    let bristol = cases::bristol();
    for Case { name, config, segments, claim } in cases::all() {
        let (file, claim) = (read(name), claim());
        let stored = ProofFile::open(&file[..]).unwrap().header().claim().unwrap();
        assert_eq!(stored, claim, "{name}");
        let summary = verify(&*claim.statement(Some(&bristol)).unwrap(), &file[..]).expect(name);
        assert_eq!((summary.config(), summary.segments()), (Some(config), segments), "{name}");
        assert_eq!(summary.file_bytes(), file.len() as u64, "{name}");
        assert!(summary.security_bits() >= config.parameters().bits().into(), "{name}");
    }
}
