//! The proof file: nothing is accepted but the honest files, and claims that need no proof.
//!
//! An input that does not start as a file does is a statement's bytes, which a mutation can then
//! lengthen without also having to mend two lengths around them.

use std::sync::LazyLock;

use flock_circuits::{Chain, ChainHash, Claim, Records, Statement, Witness};
use flock_prover::{Config, HashKind, Job, Pcs, Profile, Prover};
use flock_verifier::file::Segment;
use flock_verifier::segments::Crossing;
use flock_verifier::{Cut, Error, Header, ProofFile};

use crate::claims::{self, CIRCUIT};
use crate::frames::{PREAMBLE, repaired};

static HONEST: LazyLock<Vec<Vec<u8>>> = LazyLock::new(|| {
    let (rows, records) = claims::evaluations();
    let (statement, fast) = (rows.on(&CIRCUIT).unwrap(), Config::default());
    let other = fast.with_profile(Profile::Secure).with_commit_hash(HashKind::Sha256);
    let mut files = Vec::new();
    for (config, size) in [(fast, 2), (fast.with_pcs(Pcs::BaseFold), 3), (other, 3)] {
        let witness = Records::new(CIRCUIT.circuit(), &records).unwrap();
        files.push(prove(config, &statement, witness, size));
    }
    for (pcs, size) in [(Pcs::Ligerito, 2), (Pcs::BaseFold, 3)] {
        let (chain, witness) = Chain::compute(ChainHash::Blake3, &[1; 32], 3).unwrap();
        files.push(prove(fast.with_pcs(pcs), &chain, witness, size));
    }
    files
});

fn prove(config: Config, statement: &dyn Statement, witness: impl Witness, size: u64) -> Vec<u8> {
    let (job, mut file) = (Job::new(config, statement).with_segment_size(size), Vec::new());
    job.prove(&Prover::new(), witness, &mut file).unwrap();
    file
}

pub(crate) fn seeds() -> Vec<Vec<u8>> {
    let mut seeds = HONEST.clone();
    for claim in claims::examples() {
        // A file with a short false proof leaves most mutations to the header.
        let statement = claim.statement(Some(&CIRCUIT)).unwrap();
        let (cut, mut file) = (Cut::new(statement.count(), 2), Vec::new());
        Header::new(Some(Config::default()), cut, &claim.to_bytes())
            .write(None, &mut file)
            .unwrap();
        if cut.segments() > 0 {
            let crossing = Crossing::zero(&*statement, cut.start(1)).unwrap();
            Segment::new(0, crossing.to_bytes(), vec![0; 64]).write(&mut file).unwrap();
        }
        seeds.extend([file, claim.to_bytes()]);
    }
    seeds
}

pub(crate) fn check(bytes: &[u8]) -> bool {
    if !bytes.starts_with(&PREAMBLE[..1])
        && let Ok(claim) = Claim::from_bytes(bytes)
    {
        assert_eq!(claim.to_bytes(), bytes);
        claims::check(&claim);
        return true;
    }
    let file = repaired(bytes);
    let open = || ProofFile::open(&file[..]);
    let Ok(header) = open().map(|file| file.header().clone()) else { return false };
    let claim = header.claim().ok();
    let statement = claim.as_ref().and_then(|claim| claim.statement(Some(&CIRCUIT)).ok());
    let inspection = open().unwrap().inspect(statement.as_deref());
    if let Ok(inspection) = &inspection {
        assert_eq!(inspection.parts().iter().map(|part| part.1).sum::<u64>(), file.len() as u64);
    }
    let Some(statement) = statement else { return false };
    match open().unwrap().verify(&*statement) {
        Ok(summary) if summary.segments() == 0 => {
            let (cut, mut plain) = (Cut::new(statement.count(), 1), Vec::new());
            Header::new(header.config(), cut, &statement.to_bytes())
                .write(None, &mut plain)
                .unwrap();
            assert!(statement.check().is_ok() && plain == file, "a second file for an empty proof");
        }
        Ok(summary) => {
            assert!(HONEST.contains(&file), "a forgery is accepted");
            assert_eq!(inspection.unwrap().summary(), &summary);
        }
        Err(error) => assert!(!matches!(error, Error::Io(_) | Error::Damaged), "{error}"),
    }
    true
}
