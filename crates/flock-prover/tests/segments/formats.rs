//! Format 2's file for a statement of one circuit, and the bits that each format reaches.

use flock_circuits::{Batch, Builder, Records, Statement};
use flock_hash::HashKind;
use flock_pcs::{Parameters, Regime};
use flock_pcs_ligerito::Ligerito;
use flock_prover::{Config, Footprint, Format, Job, Pcs, Profile, Prover};
use flock_ringswitch::RingSwitch;
use flock_verifier::file::Segment;
use flock_verifier::{Error, Header, ProofFile, verify, verify_dense, verify_with};

use crate::{assemble, chain, prove_under, take_apart};

fn config(format: Format) -> Config {
    Config::default().with_format(format)
}

#[test]
fn every_configuration_proves_in_segments() {
    for (&profile, &pcs) in Profile::ALL.iter().flat_map(|p| Pcs::ALL.iter().map(move |s| (p, s))) {
        let ((chain, witness), config) = (chain(1, 3), config(Format::Two));
        let config = config.with_profile(profile).with_pcs(pcs);
        let file = prove_under(config, &chain, witness, 2);
        let summary = verify(&chain, &file[..]).unwrap();
        assert_eq!((summary.config(), summary.segments()), (Some(config), 2));
        assert_eq!((file[8], summary.shortfall()), (2, None));
        let bits = if profile == Profile::Secure { 128.0 } else { 100.0 };
        assert!(summary.security_bits() >= bits);
        let inspection = ProofFile::open(&file[..]).unwrap().inspect(Some(&chain)).unwrap();
        assert!(inspection.is_traced() && *inspection.summary() == summary);
    }
}

#[test]
fn a_file_relabelled_with_the_other_format_is_rejected() {
    for (from, to) in [(Format::One, Format::Two), (Format::Two, Format::One)] {
        let (chain, witness) = chain(1, 3);
        let mut file = prove_under(config(from), &chain, witness, 3);
        let (header, segments) = take_apart(&file);
        file[8] = to.number() as u8;
        assert!(ProofFile::open(&file[..]).is_err());

        // The same with every frame rewritten, and its checksum good.
        let header = Header::new(Some(config(to)), header.cut(), header.statement());
        let segment = Segment::new(0, Vec::new(), segments[0].proof().into());
        let segment = if to == Format::Two { segment.with_sizes(Vec::new()) } else { segment };
        assert_fails!(verify(&chain, &assemble(&header, [&segment])[..]), Error::Rejected { .. });
    }
}

#[test]
fn flags_and_sizes_that_no_feature_uses_are_refused() {
    let (chain, witness) = chain(1, 3);
    let file = prove_under(config(Format::Two), &chain, witness, 3);
    let end = 20 + u64::from_le_bytes(file[12..20].try_into().unwrap()) as usize;
    for flags in [16, 17, 1 << 31] {
        let mut file = file.clone();
        file[20..24].copy_from_slice(&u32::to_le_bytes(flags));
        let checksum = HashKind::Sha256.digest(&file[20..end]);
        file[end..end + 32].copy_from_slice(&checksum);
        assert!(
            matches!(verify(&chain, &file[..]), Err(Error::NewerFlags(found)) if found == flags)
        );
    }
    let (header, segments) = take_apart(&file);
    let hinted = assemble(&header, [&segments[0].clone().with_sizes(vec![0])]);
    assert_fails!(verify(&chain, &hinted[..]), Error::Statement(_));
}

#[test]
fn the_smallest_proofs_of_the_most_instances_are_long_enough_for_the_verifier() {
    let (circuit, count) = (Builder::new(1).build().unwrap(), 1 << 21);
    let batch = Batch::new(&circuit, count).unwrap();
    let witness = Records::new(&circuit, vec![1; count as usize]).unwrap();
    let file = prove_under(config(Format::Two).with_profile(Profile::Slim), &batch, witness, count);
    verify(&batch, &file[..]).unwrap();
}

#[test]
fn format_2_has_a_fifth_more_memory_for_each_word() {
    let (chain, _) = chain(1, 0);
    let batch = Batch::new(chain.circuit(), 1 << 20).unwrap();
    let [one, two] = [Format::One, Format::Two].map(|f| Footprint::new(config(f), &batch));
    let ratio = two.bytes(1 << 20) as f64 / one.bytes(1 << 20) as f64;
    assert!((1.15..=1.2).contains(&ratio), "{ratio}");
}

#[test]
fn custom_parameters_of_128_bits_fall_short_in_format_1_and_say_so() {
    let builder = Parameters::builder().bits(128).regime(Regime::Unique);
    let (prover, statement) = (Prover::new(), chain(1, 3).0);
    let (boolean, mut one) = (RingSwitch::new(Ligerito::new(builder.build().unwrap())), Vec::new());
    let job = Job::custom(&boolean, &statement).with_segment_size(2);
    let shortfall = job.shortfall().unwrap().unwrap();
    let proved = job.prove(&prover, chain(1, 3).1, &mut one).unwrap();
    assert_eq!((shortfall.target, shortfall.reached), (128, proved.security_bits()));
    assert!((120.0..122.0).contains(&shortfall.reached), "{shortfall}");
    assert_eq!(proved.shortfall(), Some(shortfall));
    assert_eq!(verify_with(&boolean, &statement, &one[..]).unwrap().shortfall(), Some(shortfall));

    let dense = Ligerito::new(builder.format(Format::Two).build().unwrap());
    assert_eq!(Job::dense(&dense, &statement).shortfall().unwrap(), None);
    let two = prover.prove_dense(&dense, &statement, chain(1, 3).1).unwrap();
    let summary = verify_dense(&dense, &statement, &two[..]).unwrap();
    assert_eq!((summary.security_bits(), summary.shortfall()), (128.0, None));
    assert_fails!(verify_with(&boolean, &statement, &two[..]), Error::OtherFormat { .. });
    assert_fails!(verify_dense(&dense, &statement, &one[..]), Error::OtherFormat { .. });
    assert_fails!(verify(&statement, &two[..]), Error::CustomScheme);

    // A target below the default is forwarded too, and so is met.
    let modest = RingSwitch::new(Ligerito::new(Parameters::builder().bits(40).build().unwrap()));
    assert_eq!(Job::custom(&modest, &statement).shortfall().unwrap(), None);
}
