//! What format 1 fixes of circuits and statements. A transcript binds all of it, so a change here
//! would make stored proofs fail. No expected value in this file may ever change.

use std::ops::Range;

use flock_circuits::{
    Batch, Bristol, Chain, ChainHash, Hash, MerklePaths, MerkleTree, Message, Path, Preimages,
    Scheme, Statement, blake3, keccak, limits, sha256,
};
use flock_r1cs::{Builder, Instances, Port, Rule, Values};
use sha2::{Digest, Sha256};

/// A digest of statements, with their rules for the whole and for some segments.
#[derive(Default)]
struct Pin(Sha256);

impl Pin {
    fn numbers(&mut self, numbers: &[u64]) {
        numbers.iter().for_each(|number| self.0.update(number.to_le_bytes()));
    }

    fn rule(&mut self, rule: &Rule) {
        self.numbers(&[rule.width() as u64, rule.rows(), rule.terms().len() as u64]);
        for term in rule.terms() {
            match term.port() {
                Port::Input(first) => self.numbers(&[0, first as u64]),
                Port::Output(first) => self.numbers(&[1, first as u64]),
            }
            match *term.instances() {
                Instances::Run { start, log_step } => self.numbers(&[0, start, log_step.into()]),
                Instances::List(ref list) => self.numbers(&[&[1], &list[..]].concat()),
                _ => panic!("format 1 has runs and lists"),
            }
        }
        match rule.values() {
            Values::Same(value) => self.0.update([&[0], &value[..]].concat()),
            Values::PerRow(values) => self.0.update([&[1], &values[..]].concat()),
            _ => panic!("format 1 has one value, or one for each row"),
        }
    }

    fn statement(mut self, statement: impl Statement) -> Self {
        let count = statement.count();
        self.0.update(statement.to_bytes());
        self.numbers(&[count, statement.max_segment()]);
        let around =
            |at: u64| -> [Range<u64>; 3] { [1, 33, 200].map(|len| at..count.min(at + len)) };
        let starts = [0, 1, 16, 17, count / 3, count / 2, count.saturating_sub(2)];
        let ranges = starts.into_iter().flat_map(around).chain((count < 3000).then_some(0..count));
        for range in ranges.filter(|range| !range.is_empty()) {
            let rules = statement.rules(range);
            self.numbers(&[rules.len() as u64]);
            rules.iter().for_each(|rule| self.rule(rule));
        }
        self
    }

    fn of(statements: impl IntoIterator<Item = impl Statement>) -> String {
        hex::encode(
            &statements.into_iter().fold(Self::default(), Self::statement).0.finalize()[..8],
        )
    }
}

fn value(seed: u64) -> [u8; 32] {
    Sha256::digest(seed.to_le_bytes()).into()
}

#[test]
fn batches() {
    let mut builder = Builder::new(20);
    builder.output(builder.inputs::<12>(0));
    let circuit = builder.build().unwrap();
    let batch = Batch::new(&circuit, 16).unwrap();
    let inputs = batch.clone().with_public(Port::Input(3), 16, value(1).into()).unwrap();
    let both = inputs.clone().with_public(Port::Output(4), 8, value(2)[..16].into()).unwrap();
    assert_eq!(Pin::of([batch, inputs, both]), "3dca465b93bc37d8");
}

#[test]
fn built_in_circuits() {
    let circuits = [blake3::circuit, sha256::circuit, keccak::circuit];
    let circuits = circuits.into_iter().chain([(|| Scheme::OpenZeppelin.circuit()) as _]);
    let digests = [
        "309d270bb683949ec1bea4d4a663907a94dbb9fb1d357a3b6dbcf971b81f854d",
        "d401b5e699affeabee43cb9a64d0332eedcd4bd0ca8242102e674294dcc2a7dd",
        "1185c21f50d46c909bf5053afb9495be4adc3ae41d011f79573a395634df3200",
        "2add3f168e2dd2f6cc7937451e42a788a790265db6f789902d94706b04d616be",
    ];
    for (circuit, digest) in circuits.zip(digests) {
        assert_eq!(hex::encode(circuit().digest()), digest);
    }
}

#[test]
fn bristol_circuits() {
    // Every gate, then each case that the builder simplifies.
    let text = "15 20\n2 2 2\n2 4 6\n4 2 0 1 2 3 4 5 MAND\n1 1 4 6 INV\n2 1 5 6 7 XOR\n1 1 0 8 EQ\n\
        1 1 1 9 EQ\n2 1 7 0 10 AND\n1 1 7 11 EQW\n2 1 7 7 12 XOR\n2 1 7 7 13 AND\n2 1 7 8 14 XOR\n\
        2 1 8 7 15 AND\n2 1 7 8 16 AND\n2 1 9 7 17 AND\n2 1 7 9 18 AND\n2 1 8 7 19 XOR";
    assert_eq!(
        hex::encode(Bristol::parse(text).unwrap().digest()),
        "1f204af95ac88dcb69077c197dbd51af2410df8bc4531b0a8058686ba9af5544"
    );
}

#[test]
fn chains() {
    for (hash, pinned) in [
        (ChainHash::Sha256, "a4d6647cd5d4124e"),
        (ChainHash::Blake3, "223225cf4abd8bab"),
        (ChainHash::Keccak256, "f3de7ec1040c5018"),
        (ChainHash::Sha3_256, "abec150cd4e298de"),
        (ChainHash::KeccakF, "315c3d9ddc9ffab0"),
    ] {
        let [start, end] = [1, 2].map(|seed| value(seed).repeat(7)[..hash.value_bytes()].to_vec());
        let chain = |steps| Chain::new(hash, &start, steps, &end).unwrap();
        assert_eq!(Pin::of([0, 1, 2, 31, 32, 33, limits::INSTANCES].map(chain)), pinned, "{hash}");
    }
}

#[test]
fn messages() {
    let edges = [0, 1, 55, 56, 64, 64, 119, 120, 135, 136, 137, 272, 1023, 1024, 1025, 2048, 3073];
    let lists = [&edges[..], &[7168], &[23_000, 5], &[9; 40], &[limits::MESSAGE_BYTES]];
    for (hash, pinned) in [
        (Hash::Sha256, "c6f3c8bfc9f67aee"),
        (Hash::Blake3, "4bca2c1eebc9a01c"),
        (Hash::Keccak256, "1a958f900e3a5d70"),
        (Hash::Sha3_256, "1f6263bcc6f721e3"),
    ] {
        let message = |(seed, &length)| match Message::new(length, value(seed)) {
            first if seed == 0 => first.with_name("caf\u{e9}"),
            other => other,
        };
        let statement = |lengths| Preimages::new(hash, (0..).zip(lengths).map(message).collect());
        assert_eq!(Pin::of(lists.map(|lengths| statement(lengths).unwrap())), pinned, "{hash}");
    }
}

#[test]
fn paths() {
    for (scheme, pinned) in [
        (Scheme::Sha256, "c43bcdbe82d0cb32"),
        (Scheme::Blake3, "6c6bd13c9ff39e48"),
        (Scheme::Keccak256, "a02d2fbe9a58ed64"),
        (Scheme::Rfc6962, "a5703ec3e005a1cd"),
        (Scheme::Bitcoin, "13ffa12a1d394492"),
        (Scheme::OpenZeppelin, "cf3c1836b5bd081f"),
    ] {
        // In a tree of 21 leaves the last five are nearer the root, except under Bitcoin's scheme.
        let [near, nearest] = if scheme == Scheme::Bitcoin { [5, 5] } else { [4, 2] };
        let of_21 = [(20, nearest), (3, 5), (17, near), (2, 5), (3, 5), (9, 5), (15, 5)];
        let cases: [(_, &[_]); 5] = [
            (Some(1), &[(0, 0)]),
            (Some(21), &of_21),
            (Some(1 << 40), &[(0, 40), (0x98_7654_3210, 40)]),
            (None, &[(5, 3), (2, 2), (0, 0), (4, 3), (77, 7), (5, 3)]),
            (None, &[(u64::MAX, 64), (1 << 63, 64)]),
        ];
        let statement = |(size, places): (_, &[_])| {
            let path = |(seed, &(index, depth))| Path::new(value(seed), index, depth);
            MerklePaths::new(scheme, value(0), size, (0..).zip(places).map(path).collect()).ok()
        };
        assert_eq!(Pin::of(cases.into_iter().filter_map(statement)), pinned, "{scheme}");
    }
}

#[test]
fn paths_at_one_place_are_ordered_by_their_leaves() {
    let paths = [9, 3, 5].map(|byte| Path::new([byte; 32], 0, 1));
    let statement = MerklePaths::new(Scheme::Blake3, value(0), None, paths.into()).unwrap();
    let leaves = Values::PerRow([[3; 32], [5; 32], [9; 32]].concat());
    assert!(statement.rules(0..1).iter().any(|rule| *rule.values() == leaves));
}

#[test]
fn paths_keep_their_rows_when_a_segment_starts_inside_a_node() {
    let paths = vec![Path::new(value(1), 0, 1)];
    let statement = MerklePaths::new(Scheme::Sha256, value(0), None, paths).unwrap();
    let root = Rule::new(256, 1).term(Port::Output(0), Instances::run(1)).equals(value(0));
    assert!(statement.rules(1..2).contains(&root));
}

#[test]
fn trees() {
    for (scheme, pinned) in [
        (Scheme::Sha256, "6d25f432def63518"),
        (Scheme::Blake3, "b5dd096dc073baea"),
        (Scheme::Keccak256, "a286c34bfbdd53ae"),
        (Scheme::Rfc6962, "27b6052728ee058e"),
        (Scheme::Bitcoin, "65512f5496a06540"),
    ] {
        let tree = |leaves| MerkleTree::new(scheme, leaves, value(0)).unwrap();
        let sizes = [1, 2, 3, 6, 13, 131, 256, limits::LEAVES - 77];
        assert_eq!(Pin::of(sizes.map(tree)), pinned, "{scheme}");
    }
}
