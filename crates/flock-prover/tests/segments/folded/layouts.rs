//! The built-in statements' regular segments, which the verifier takes on trust, and the trees' layout.

use std::ops::Range;

use flock_circuits::conformance::check_ranged_rules;
use flock_circuits::{
    Chain, ChainHash, Circuit, Compound, Entries, Excerpt, Extent, Hash, ItemWitness, MerkleTree,
    Message, Preimages, Relation, Rule, Scheme, Statement, unconstrained_inputs,
};
use flock_prover::{Cut, Fold};
use flock_verifier::folded::{Arranged, Leaves};
use flock_verifier::{Error, Header, verify};

use super::{assemble, config, fold, take_apart};

/// The same rules as a user's own statement, each of whose regular segments is compared with the first.
struct Untrusted<'a>(&'a dyn Statement);

impl Statement for Untrusted<'_> {
    fn circuit(&self) -> &Circuit {
        self.0.circuit()
    }

    fn count(&self) -> u64 {
        self.0.count()
    }

    fn rules(&self, instances: Range<u64>) -> Vec<Rule> {
        self.0.rules(instances)
    }

    fn regular_segments(&self, size: u64) -> Vec<Range<u64>> {
        self.0.regular_segments(size)
    }

    fn to_bytes(&self) -> Vec<u8> {
        self.0.to_bytes()
    }
}

/// Checks the regular segments of this size, plain and sealed, and returns how many there are.
fn regular(statement: &dyn Compound, size: u64) -> u64 {
    let cut = Cut::new(statement.items(), size);
    let counts = [false, true].map(|hides| {
        let header = Header::folded(config().with_zero_knowledge(hides), Fold::Folded, cut, b"");
        let leaves =
            Leaves::new(&header, statement, (&[size, 16 * u64::from(hides)], [0; 2])).unwrap();
        leaves.check_regular().unwrap();
        cut.segments() - leaves.listed().count() as u64
    });
    let declared = statement.regular(size).iter().map(|range| range.end - range.start).sum::<u64>();
    assert_eq!(counts, [declared; 2], "segments of {size}");
    declared
}

#[test]
fn every_regular_segment_of_a_built_in_statement_has_the_pattern() {
    let sizes = || (1..=9).chain([31, 32, 33]);
    let check = |statement: &dyn Statement| {
        sizes().map(|size| regular(&Untrusted(statement), size)).sum::<u64>()
    };
    for &hash in ChainHash::ALL {
        let value = vec![1; hash.value_bytes()];
        assert!(check(&Chain::new(hash, &value, 133, &value).unwrap()) > 300);
    }
    for (hash, block) in [(Hash::Sha256, 64), (Hash::Keccak256, 136)] {
        // The ends of the messages and of the passages fall on both sides of a block's end.
        for spare in [0, 1, 55, 56, block - 1] {
            let lengths = [12 * block + spare, 0, 70 * block + spare, 3 * block];
            assert!(
                check(
                    &Preimages::new(hash, lengths.map(|len| Message::new(len, [1; 32])).into())
                        .unwrap()
                ) > 100
            );
            let shown = [
                40 * block..41 * block + spare,
                8 * block - 1..8 * block + spare,
                9 * block..9 * block,
            ];
            let message = vec![7; (90 * block + spare) as usize];
            assert!(check(&Excerpt::read(hash, &message[..], &shown).unwrap()) > 100);
        }
    }
    let entries = [(20, None), (0, None), (70, Some([1; 32])), (1, Some([2; 32])), (13, None)];
    assert!(check(&Entries::compute([0; 32], entries).unwrap().0) > 100);
}

/// Checks the layout of a true `statement` in segments of `size`, if it has one. Returns its records.
fn laid_out(
    statement: &dyn Statement,
    mut witness: impl ItemWitness,
    size: u64,
) -> Option<Vec<u8>> {
    let arranged = Arranged::new(statement, size);
    let (layout, mut records) = (arranged.layout()?, Vec::new());
    assert_eq!((layout.segment_size(), arranged.cut(size).segment_size()), (size, size));
    Extent::whole(layout).unwrap().read(&mut *layout.witness(&mut witness), &mut records).unwrap();
    let relation = Relation::new(layout.circuit(), layout.count(), layout.rules(0..layout.count()));
    flock_r1cs::System::from(relation.unwrap()).check(&[&records[0]]).unwrap();

    // Beside the original's secrets, the prover chooses each root in the crown. That is an input of its
    // absorber and of its parent, which in Bitcoin's scheme may take it twice.
    let free = |statement: &dyn Compound| -> u64 {
        let free = unconstrained_inputs(statement).unwrap().into_iter();
        free.map(|own| own.instances().count() as u64 * own.ports().width() as u64).sum()
    };
    let subtrees = regular(layout, size) + 2;
    let more = free(layout) - free(&Untrusted(statement)) - 512 * subtrees;
    assert!(more == 0 || (more == 256 && size.is_multiple_of(3)), "{more} more inputs are free");
    records.pop()
}

#[test]
fn a_tree_of_any_size_near_a_multiple_has_a_sound_layout() {
    let mut rng = fastrand::Rng::with_seed(1);
    for &scheme in Scheme::ALL {
        let [small, large] =
            [4, 8].map(|leaves| MerkleTree::new(scheme, leaves, [0; 32]).unwrap().count());
        let node = (large - small).div_ceil(4);
        for (items, count) in
            [2, 4, 8].into_iter().flat_map(|c| (2 * c - 1..=5 * c + 1).map(move |n| (c, n)))
        {
            let leaves = Vec::from_iter((0..count).map(|_| std::array::from_fn(|_| rng.u8(..))));
            let (tree, witness) = MerkleTree::compute(scheme, &leaves).unwrap();
            let size = items * node;
            let is_due = count >= items * if scheme == Scheme::OpenZeppelin { 4 } else { 2 };
            assert!(
                laid_out(&tree, witness, size).is_some() || !is_due,
                "{scheme}: {count} by {items}"
            );
            if let Some(layout) =
                Arranged::new(&tree, size).layout().filter(|_| items == 4 && count % 3 == 0)
            {
                check_ranged_rules(layout).unwrap();
            }
        }
    }
    for (chunks, subtrees, spare) in
        (0..24).map(|i| ([2, 4][i % 2], [2, 3, 4][i / 2 % 3], [0, 1, 1024, 2047][i / 6]))
    {
        let message = [Vec::from_iter((0..1024 * chunks * subtrees + spare).map(|_| rng.u8(..)))];
        let (statement, witness) = Preimages::compute(Hash::Blake3, &message).unwrap();
        laid_out(&statement, witness, 17 * chunks as u64).unwrap();
        if spare == 1 && chunks == 2 {
            check_ranged_rules(Arranged::new(&statement, 34).layout().unwrap()).unwrap();
        }
    }
}

/// The subtrees are of one tree, and the crown is of another, whose root is claimed.
#[test]
fn a_false_root_in_the_crown_breaks_the_last_row() {
    for scheme in [Scheme::Blake3, Scheme::OpenZeppelin] {
        let [(_, true_records), (claim, false_records)] = [0, 1].map(|change| {
            let leaves = Vec::from_iter((0..16).map(|i| [i + change * u8::from(i == 5); 32]));
            let (tree, witness) = MerkleTree::compute(scheme, &leaves).unwrap();
            let records = laid_out(&tree, witness, 4).unwrap();
            (tree, records)
        });
        let (arranged, crown) = (Arranged::new(&claim, 4), 16 * claim.circuit().input_bytes());
        let forged = [&true_records[..crown], &false_records[crown..]].concat();
        let (layout, mut broken) = (arranged.layout().unwrap(), Vec::new());
        for rule in layout.rules(0..layout.count()) {
            let relation =
                Relation::new(layout.circuit(), layout.count(), vec![rule.clone()]).unwrap();
            broken.extend(
                flock_r1cs::System::from(relation).check(&[&forged]).is_err().then_some(rule),
            );
        }
        assert!(
            matches!(&broken[..], [rule] if rule.rows() == 1 && rule.terms()[0].instances().at(0) == 12)
        );
    }
}

#[test]
fn a_long_message_folds_sealed_and_only_in_whole_subtrees() {
    let message = [vec![5; 4 * 2048 + 70]];
    let (statement, witness) = Preimages::compute(Hash::Blake3, &message).unwrap();
    let config = config().with_zero_knowledge(true);
    let file = fold(config, &statement, witness, 60);
    assert_eq!(verify(&statement, &file[..]).unwrap().segments(), 5);
    let (header, room, top) = take_apart(&file);
    assert_eq!((header.cut().segment_size(), top.tree().notes().len()), (34, 3));
    let recut = Header::folded(
        config,
        Fold::Folded,
        Cut::new(header.cut().instances(), 35),
        header.statement(),
    );
    assert_fails!(verify(&statement, &assemble(&recut, &room, &top)[..]), Error::OtherStatement);
}
