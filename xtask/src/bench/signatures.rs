//! Valid signatures under different keys, and a bare batch of the hashes that they need.

use std::time::Instant;

use anyhow::{Context, Result};
use flock_circuits::{Claim, Compound};
use flock_pcs::SchemeProver;
use flock_prover::{Config, Fold, Footprint, Job, Prover};
use flock_r1cs::Circuit;
use flock_signatures::{Entry, Scheme, Signatures};
use flock_signer::{Signed, Signer};

use super::{Case, Hash};
use crate::machine;

/// The memory that a segment may take, unless the machine has less than twice that.
const SEGMENT_BYTES: u64 = 8 << 30;

/// The hash that most of a scheme's instances are.
pub(super) fn hash(scheme: Scheme) -> Hash {
    let is_keccak = scheme.is_draft() || scheme.name().contains("shake");
    if is_keccak { Hash::KeccakF } else { Hash::Sha256 }
}

/// `count` signatures on messages of 32 bytes. Where a key names the parameters, they are SHA-256 with
/// n = 32, digits of 4 bits and trees of height 10.
pub(super) fn sign(scheme: Scheme, count: u64) -> Result<Vec<(Entry, Vec<u8>)>> {
    let mut signer = Signer::new(fastrand::u64(..));
    let message = || std::array::from_fn::<_, 32, _>(|_| fastrand::u8(..));
    let all: Box<dyn Iterator<Item = Signed>> = match scheme {
        Scheme::LeanXmssKeccak256 => Box::new(signer.lean(&message())),
        _ => Box::new(std::iter::repeat_with(|| match scheme {
            Scheme::Lms => signer.lms((6, 3), &message()),
            Scheme::Hss => signer.hss(&[(6, 3); 2], &message()),
            Scheme::Xmss => signer.xmss(1, &message()),
            Scheme::XmssMt => signer.xmss_mt(1, &message()),
            _ => signer.slh_dsa(scheme.name(), &message(), b""),
        })),
    };
    let pair =
        |signed: Signed| Ok((Entry::new(scheme, signed.key, signed.message)?, signed.signature));
    all.take(count as usize).map(pair).collect()
}

/// One proof file, and what it took.
pub(super) struct Aggregate {
    /// The seconds of verifying each signature natively.
    pub(super) statement_seconds: f64,
    /// When proving began and ended.
    pub(super) proving: (Instant, Instant),
    pub(super) verify_seconds: f64,
    pub(super) proof_bytes: u64,
    pub(super) segments: u64,
    pub(super) hashes: Vec<(&'static Circuit, u64)>,
}

impl Aggregate {
    pub(super) fn prove(
        case: &Case,
        signed: &[(Entry, Vec<u8>)],
        prover: &Prover,
        dense: &(impl SchemeProver + Sync),
    ) -> Result<Self> {
        let (signed, start) = (signed.to_vec(), Instant::now());
        let (statement, witness) = Signatures::compute(signed)?;
        let (statement_seconds, hashes) = (start.elapsed().as_secs_f64(), witness.hashes());
        let budget = machine::memory().map_or(SEGMENT_BYTES, |all| SEGMENT_BYTES.min(all / 2));
        let config = Config::default().with_profile(case.profile).with_zero_knowledge(case.zk);
        let footprint = Footprint::of_witness(config, &statement, &witness);
        let size = case.segment_size.or(footprint.segment_size(budget));
        let job =
            if case.zk { Job::new(config, &statement) } else { Job::dense(dense, &statement) };
        let job = job.with_segment_size(size.context("too little memory")?).with_fold(Fold::Apart);

        let (mut file, start) = (Vec::new(), Instant::now());
        let segments = job.prove(prover, witness, &mut file)?.segments();
        let proved = Instant::now();
        // As a verifier would, it reads the statement anew.
        let claim = Claim::from_bytes(&statement.claim_bytes())?;
        match case.zk {
            true => flock_verifier::verify(&*claim.compound(None)?, &file[..]),
            false => flock_verifier::verify_dense(dense, &*claim.compound(None)?, &file[..]),
        }?;
        let (verify_seconds, proof_bytes) = (proved.elapsed().as_secs_f64(), file.len() as u64);
        Ok(Self {
            statement_seconds,
            proving: (start, proved),
            verify_seconds,
            proof_bytes,
            segments,
            hashes,
        })
    }
}
