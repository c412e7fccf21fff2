//! Zero knowledge across cuts, shards and resumed runs.

use std::collections::HashSet;
use std::io::{Read, Seek, Write};

use flock_circuits::{
    Compound, Excerpt, Extent, Hash, Part, Passage, Preimages, Records, Statement, Witness,
};
use flock_pcs_ligerito::Ligerito;
use flock_prover::{
    Config, Error, Fold, HashKind, Job, JobKey, Pcs, Profile, Prover, Shard, merge,
};
use flock_r1cs::{Builder, Circuit, Flow, Port, Rule, Tuple};
use flock_segments::{Crossing, seal_records};
use flock_verifier::file::Segment;
use flock_verifier::{Header, ProofFile, verify};

fn config() -> Config {
    Config::default().with_zero_knowledge(true)
}

fn message(len: usize) -> Vec<u8> {
    let mut rng = fastrand::Rng::with_seed(len as u64);
    (0..len).map(|_| rng.u8(..)).collect()
}

fn prove(job: &Job, witness: impl Witness) -> Result<Vec<u8>, Error> {
    let mut file = Vec::new();
    job.prove(&Prover::new(), witness, &mut file).map(|_| file)
}

fn segments(file: &[u8]) -> Vec<Segment> {
    let mut file = ProofFile::open(file).unwrap();
    std::iter::from_fn(|| file.next_segment().unwrap()).collect()
}

/// Checks that no two of the segments have a word in common, nonces aside.
fn assert_unrelated<'a>(segments: impl IntoIterator<Item = &'a Segment>) {
    let mut seen = HashSet::new();
    for segment in segments {
        let words: HashSet<_> =
            segment.proof().chunks(16).filter(|word| word[8..] != [0; 8]).collect();
        assert!(words.into_iter().all(|word| seen.insert(word)), "segment {}", segment.index());
    }
}

/// Under BLAKE3 several rows cross each cut, and some only pass over a segment. A sponge's last row
/// is longer than a block.
#[test]
fn no_crossing_value_is_in_the_file() {
    for (hash, len, size) in
        [(Hash::Blake3, 5000, 18), (Hash::Keccak256, 280, 1), (Hash::Sha256, 130, 2)]
    {
        let messages = [message(len)];
        let (statement, _) = Preimages::compute(hash, &messages).unwrap();
        let run = |config| {
            let job = Job::new(config, &statement).with_segment_size(size).with_fold(Fold::Apart);
            prove(&job, Preimages::compute(hash, &messages).unwrap().1).unwrap()
        };
        let (plain, [first, second]) = (run(Config::default()), [(); 2].map(|()| run(config())));
        assert!(verify(&statement, &first[..]).unwrap().is_zero_knowledge());
        assert!(!verify(&statement, &plain[..]).unwrap().is_zero_knowledge());
        assert_eq!(first.len(), second.len());

        let plain = segments(&plain);
        let values: HashSet<_> =
            plain.iter().flat_map(|segment| segment.crossing().windows(8)).collect();
        assert!(!values.is_empty() && first.windows(8).all(|window| !values.contains(window)));
        let both = [segments(&first), segments(&second)].concat();
        assert_unrelated(&both);
        let seals: HashSet<_> =
            both.iter().map(Segment::crossing).filter(|seal| !seal.is_empty()).collect();
        assert_eq!(seals.len(), both.len() - 2, "each cut of each run has a salt of its own");
    }
}

/// The first half of a message, and the second half of another, each proved honestly.
#[test]
fn neighbours_that_disagree_on_a_hidden_value_are_rejected() {
    let (ours, theirs) = ([message(100)], [vec![1; 100]]);
    let (statement, _) = Preimages::compute(Hash::Sha256, &theirs).unwrap();
    let records = |messages: &[Vec<u8>; 1]| {
        let mut records = vec![0; 2 * 96];
        Preimages::compute(Hash::Sha256, messages).unwrap().1.fill(&mut records).unwrap();
        records
    };
    let header =
        Job::new(config(), &statement).with_segment_size(1).with_fold(Fold::Apart).header().clone();
    let cut = |records: &[u8]| {
        let mut cut = Crossing::zero(&statement, 1).unwrap();
        cut.values_mut().for_each(|(_, value)| value.copy_from_slice(&records[96..128]));
        cut.sealed(&[9; 32])
    };
    let (start, end) = (Crossing::default(), Crossing::zero(&statement, 2).unwrap());
    let segment = |index: u64, records: &[u8], ends: [&Crossing; 2], hashed: [&Crossing; 2]| {
        let extent = Extent::new(&statement, index..index + 1).unwrap();
        let system = flock_segments::system(&extent, ends[0], ends[1]).unwrap();
        let (context, seals) = (header.context_of(index, ends, &[]), seal_records(hashed));
        let inputs = [&records[96 * index as usize..][..96], &seals];
        let proof = Prover::new().prove_hiding(config().parameters(), &system, &context, &inputs);
        proof.map(|proof| Segment::new(index, ends[1].to_bytes(), proof).with_sizes(Vec::new()))
    };
    let verdict = |segments: [Segment; 2]| {
        let mut file = Vec::new();
        header.write(None, &mut file).unwrap();
        segments.iter().for_each(|segment| _ = segment.write(&mut file).unwrap());
        verify(&statement, &file[..]).map(drop).map_err(|error| error.to_string())
    };
    let [(ours, our_cut), (theirs, their_cut)] =
        [&ours, &theirs].map(|m| (records(m), cut(&records(m))));
    let first = |records, cut| segment(0, records, [&start, cut], [&start, cut]).unwrap();
    let second = segment(1, &theirs, [&their_cut, &end], [&their_cut, &end]).unwrap();
    assert_eq!(verdict([first(&theirs, &their_cut), second.clone()]), Ok(()));
    assert!(verdict([first(&ours, &our_cut), second]).unwrap_err().contains("segment 1"));
    // Under the first half's seal, the second breaks a rule whichever message it hashes.
    for hashed in [&our_cut, &their_cut] {
        assert!(segment(1, &theirs, [&our_cut, &end], [hashed, &end]).is_err());
    }
}

#[test]
fn shards_and_resumed_runs_agree_under_a_job_key_and_share_no_mask() {
    let messages = [message(250)];
    let witness = || Preimages::compute(Hash::Sha256, &messages).unwrap().1;
    let (statement, _) = Preimages::compute(Hash::Sha256, &messages).unwrap();
    let job = |key: Option<u8>| {
        let job = Job::new(config(), &statement).with_segment_size(2).with_fold(Fold::Apart);
        key.into_iter().fold(job, |job, key| job.with_job_key(JobKey::new(&[key; 32]).unwrap()))
    };
    let shard = |key, index| prove(&job(key).with_shard(Shard::new(index, 2)), witness());
    let merged = |parts: [&[u8]; 2]| {
        let mut file = Vec::new();
        merge(2, |part| Ok(parts[part]), &mut file).map(|_| file)
    };
    let [first, second, foreign] =
        [(1, 0), (1, 1), (2, 1)].map(|(key, index)| shard(Some(key), index).unwrap());
    let whole = merged([&first, &second]).unwrap();
    verify(&statement, &whole[..]).unwrap();
    assert!(matches!(merged([&first, &foreign]), Err(Error::ForeignPart { what: "job key", .. })));
    assert!(matches!(shard(None, 0), Err(Error::JobKeyMissing)));
    assert!(matches!(JobKey::new(&[1; 31]), Err(Error::ShortJobKey { .. })));

    // Only the same key keeps the segments of a draft.
    let resumed = |from: &[u8], key| {
        let (mut draft, mut file) = (tempfile::tempfile().unwrap(), Vec::new());
        draft.write_all(&from[..from.len() - 10]).unwrap();
        job(key).resume(&Prover::new(), witness(), &draft).unwrap();
        draft.rewind().and_then(|()| draft.read_to_end(&mut file)).unwrap();
        verify(&statement, &file[..]).unwrap();
        segments(&file)
    };
    let (earlier, kept) = (segments(&whole), resumed(&whole, Some(1)));
    assert_eq!(kept[..2], earlier[..2]);
    let keyless = prove(&job(None), witness()).unwrap();
    let others = [resumed(&whole, Some(2)), resumed(&keyless, None), segments(&keyless)].concat();
    assert_unrelated(earlier.iter().chain(&kept[2..]).chain(&others));
}

#[test]
fn a_file_does_not_verify_under_the_other_flag() {
    let messages = [message(10)];
    for profile in Profile::ALL {
        let configs =
            [true, false].map(|hides| config().with_profile(*profile).with_zero_knowledge(hides));
        let (statement, witness) = Preimages::compute(Hash::Blake3, &messages).unwrap();
        let job = Job::new(configs[0], &statement);
        let proof = prove(&job, witness).unwrap();
        let summary = verify(&statement, &proof[..]).unwrap();
        assert!(summary.security_bits() >= f64::from(configs[0].parameters().bits()));
        let mut relabelled = Vec::new();
        Header::new(Some(configs[1]), job.header().cut(), &statement.to_bytes())
            .write(None, &mut relabelled)
            .unwrap();
        segments(&proof)[0].write(&mut relabelled).unwrap();
        assert!(verify(&statement, &relabelled[..]).is_err());
    }
}

#[test]
fn a_scheme_that_cannot_hide_is_refused() {
    let excerpt = Excerpt::read(Hash::Blake3, &b"secret"[..], &[0..1, 2..3]).unwrap();
    let (witness, scheme) = (|| excerpt.witness(|| Ok(&b"secret"[..])), Ligerito::default());
    let configs =
        [config().with_pcs(Pcs::BaseFold), Config::default().with_commit_hash(HashKind::Sha256)];
    for job in configs
        .map(|config| Job::new(config, &excerpt))
        .into_iter()
        .chain([Job::dense(&scheme, &excerpt)])
    {
        let message = prove(&job, witness()).unwrap_err().to_string();
        assert!(message.contains("zero knowledge needs"), "{message}");
    }
}

#[test]
fn excerpts_hold_under_every_hash_and_no_byte_can_change() {
    let bytes = message(1100);
    let ranges = [1020..1030, 0..1, 60..140, 100..101, 7..7, 1099..1100];
    for &hash in Hash::ALL {
        let excerpt = Excerpt::read(hash, &bytes[..], &ranges).unwrap();
        let shown = |range: &std::ops::Range<u64>| {
            Passage::new(range.start, &bytes[range.start as usize..range.end as usize])
        };
        assert_eq!(excerpt.passages(), ranges.each_ref().map(shown));
        flock_statement::conformance::check_ranged_rules(&excerpt).unwrap();
        let job = Job::new(Config::default(), &excerpt)
            .with_segment_size(excerpt.count() / 2)
            .with_fold(Fold::Apart);
        let proof = prove(&job, excerpt.witness(|| Ok(&bytes[..]))).unwrap();
        assert!(verify(&excerpt, &proof[..]).unwrap().is_zero_knowledge());

        let whole = excerpt.message();
        for at in ranges.iter().flat_map(Clone::clone) {
            let mut passages = excerpt.passages().to_vec();
            let range = ranges.iter().position(|range| range.contains(&at)).unwrap();
            let mut changed = passages[range].bytes().to_vec();
            changed[(at - ranges[range].start) as usize] ^= 0x80;
            passages[range] = Passage::new(ranges[range].start, changed);
            let other = Excerpt::new(hash, whole.length(), whole.digest(), passages).unwrap();
            assert!(
                flock_statement::check_witness(&other, other.witness(|| Ok(&bytes[..]))).is_err(),
                "{hash} {at}"
            );
        }
    }
    let refusal =
        |range| Excerpt::read(Hash::Sha256, &bytes[..], &[range]).unwrap_err().to_string();
    assert!(refusal(1000..1101).contains("1100 bytes") && refusal(0..u64::MAX).contains("limit"));
}

#[test]
fn a_false_witness_is_reported_without_its_values() {
    let bytes = message(100);
    let whole = flock_circuits::Message::of(Hash::Sha256, &bytes);
    let excerpt =
        Excerpt::new(Hash::Sha256, 100, whole.digest(), vec![Passage::new(64, [0; 8])]).unwrap();
    let error =
        prove(&Job::new(config(), &excerpt), excerpt.witness(|| Ok(&bytes[..]))).unwrap_err();
    assert!(error.is_false_claim() && error.to_string().contains("instance 1"), "{error}");
    let (all, secret) = (format!("{error} {error:?}"), &bytes[64..72]);
    assert!(!all.contains(&hex::encode(secret)) && !all.contains(&format!("{secret:?}")), "{all}");
}

/// Each of three items sends a public byte, and takes at most two instances to receive it.
struct Mailboxes(Circuit);

impl Compound for Mailboxes {
    fn parts(&self) -> Vec<Part<'_>> {
        vec![Part::elastic(&self.0, 6)]
    }

    fn claim_bytes(&self) -> Vec<u8> {
        b"mailboxes".into()
    }

    fn rules_near(&self, _: std::ops::Range<u64>) -> Vec<Rule> {
        Vec::new()
    }

    fn flows(&self) -> Vec<Flow> {
        vec![Flow::receive(0, 1).when(Port::Input(8)).field(Port::Input(0), 8)]
    }

    fn tuples(&self, item: u64) -> Vec<Tuple> {
        vec![Tuple::send(1).field(item)]
    }

    fn items(&self) -> u64 {
        3
    }
}

#[test]
fn an_elastic_part_must_be_padded() {
    let statement = Mailboxes(Builder::new(9).build().unwrap());
    let prove = |config, records: &[u8]| {
        Prover::new().prove(config, &statement, Records::new(&statement.0, records).unwrap())
    };
    let needed = [2, 1, 0, 1, 1, 1];
    assert!(prove(Config::default(), &needed).is_ok());
    assert!(prove(config(), &needed).unwrap_err().to_string().contains("padded to its worst case"));
    let proof = prove(config(), &[needed, [0; 6]].concat()).unwrap();
    assert_eq!(segments(&proof)[0].sizes(), [6]);
    verify(&statement, &proof[..]).unwrap();
}
