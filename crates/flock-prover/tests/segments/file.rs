//! The envelope: every byte counts, and no claim in it costs more than the bytes behind it.

use flock_circuits::{Chain, ChainHash, Claim, Hash, Message, Preimages, Statement, limits};
use flock_pcs_ligerito::Ligerito;
use flock_prover::{Config, HashKind, Pcs, Profile, Prover};
use flock_ringswitch::RingSwitch;
use flock_transcript::Rejection;
use flock_verifier::file::Segment;
use flock_verifier::{Cut, Error, Header, ProofFile, verify, verify_with};

use crate::{assemble, chain, prove, take_apart};

fn verify_as_claimed(file: &[u8]) -> Result<Claim, Error> {
    let file = ProofFile::open(file)?;
    let claim = file.header().claim()?;
    file.verify(&*claim.statement(None)?)?;
    Ok(claim)
}

fn named(name: &str) -> Preimages {
    Preimages::new(Hash::Blake3, vec![Message::of(Hash::Blake3, b"abc").with_name(name)]).unwrap()
}

#[test]
fn any_changed_missing_or_appended_byte_fails() {
    for steps in [0, 2] {
        let (chain, witness) = chain(1, steps);
        let mut file = prove(&chain, witness, 2);
        assert_eq!(verify_as_claimed(&file).unwrap(), chain.into());
        let len = file.len();
        for at in (0..len).filter(|&at| at < 400 || at + 50 > len || at % 997 == 0) {
            assert!(verify_as_claimed(&file[..at]).is_err(), "{at} bytes");
            file[at] ^= 1 << (at % 8);
            assert!(verify_as_claimed(&file).is_err(), "byte {at}");
            file[at] ^= 1 << (at % 8);
        }
        assert_fails!(verify_as_claimed(&[&file[..], &[0]].concat()), Error::Malformed(_));
        file[8] = 3;
        assert_fails!(verify_as_claimed(&file), Error::NewerFormat(3));
    }
}

#[test]
fn a_proof_is_bound_to_its_names_and_its_configuration() {
    let statement = named("a.txt");
    let file = prove(&statement, statement.witness(|_| Ok(&b"abc"[..])), 1);
    let (header, segments) = take_apart(&file);
    let relabel = |config, statement: &Preimages| {
        let header = Header::new(Some(config), header.cut(), &statement.to_bytes());
        verify_as_claimed(&assemble(&header, &segments))
    };
    let config = Config::default();
    assert!(relabel(config, &statement).is_ok());
    assert_fails!(verify(&named("b.txt"), &file[..]), Error::OtherStatement);
    assert_fails!(relabel(config, &named("b.txt")), Error::Rejected { .. });
    let others = [
        config.with_profile(Profile::Slim),
        config.with_profile(Profile::Secure),
        config.with_pcs(Pcs::BaseFold),
        config.with_commit_hash(HashKind::Sha256),
    ];
    for other in others {
        assert_fails!(relabel(other, &statement), Error::Rejected { .. });
    }
}

#[test]
fn only_the_caller_can_supply_a_custom_scheme() {
    let (scheme, (statement, witness)) = (RingSwitch::new(Ligerito::default()), chain(1, 3));
    let custom = Prover::new().prove_with(&scheme, &statement, witness).unwrap();
    assert_eq!(verify_with(&scheme, &statement, &custom[..]).unwrap().config(), None);
    assert_fails!(verify(&statement, &custom[..]), Error::CustomScheme);
    let other = RingSwitch::new(Ligerito::new(Profile::Slim.parameters()));
    assert_fails!(verify_with(&other, &statement, &custom[..]), Error::Rejected { .. });
    let built_in = prove(&statement, chain(1, 3).1, 3);
    assert_fails!(verify_with(&scheme, &statement, &built_in[..]), Error::BuiltInScheme);
}

#[test]
fn claims_that_no_bytes_back_are_refused_before_any_rule_is_compiled() {
    let claim = |statement: &[u8], cut, segments: &[Segment]| {
        verify_as_claimed(&assemble(
            &Header::new(Some(Config::default()), cut, statement),
            segments,
        ))
    };
    let long = Chain::new(ChainHash::Sha256, &[0; 32], 1 << 40, &[1; 32]).unwrap().to_bytes();
    assert_fails!(claim(&long, Cut::new(1 << 40, 1 << 20), &[]), Error::Truncated);
    assert_fails!(claim(&long, Cut::new(1 << 40, 1 << 40), &[]), Error::Statement(_));
    let mut longer = long.clone();
    longer[long.len() - 48..][..8].copy_from_slice(&(1u64 << 60).to_le_bytes());
    assert_fails!(claim(&longer, Cut::new(1 << 60, 1 << 20), &[]), Error::Statement(_));

    let message = Message::new(limits::MESSAGE_BYTES, [0; 32]);
    let huge = Preimages::new(Hash::Blake3, vec![message]).unwrap();
    let (cut, junk) =
        (|size| Cut::new(huge.count(), size), [Segment::new(0, vec![], vec![0; 999])]);
    assert_fails!(
        claim(&huge.to_bytes(), cut(limits::LISTED_SEGMENT), &junk),
        Error::Rejected { segment: 0, reason: Rejection::Truncated }
    );
    assert_fails!(
        claim(&huge.to_bytes(), cut(limits::LISTED_SEGMENT + 1), &junk),
        Error::Statement(_)
    );

    let endless = [&b"\x89FLOCK\r\n\x01\0\0\0"[..], &[0xff; 100]].concat();
    assert_fails!(verify_as_claimed(&endless), Error::Truncated);
    let no_steps = Chain::new(ChainHash::Sha256, &[0; 32], 0, &[1; 32]).unwrap().to_bytes();
    assert_fails!(claim(&no_steps, Cut::new(0, 1), &[]), Error::Statement(_));
}
