//! Claims of every kind, and what must hold of any claim that a reader returns.

use std::sync::LazyLock;

use flock_circuits::{
    Bristol, Chain, ChainHash, Claim, Entries, Entry, Evaluations, Hash, MerklePaths, MerkleTree,
    Message, Path, Preimages, Scheme,
};
use flock_verifier::file::Segment;
use flock_verifier::segments::{self, Crossing};
use flock_verifier::{Config, Cut, Error, HashKind, Header, verify};

/// The circuit of every claim of the kind `circuit`.
pub(crate) static CIRCUIT: LazyLock<Bristol> =
    LazyLock::new(|| Bristol::parse(crate::bristol::EVERY_GATE).unwrap());

/// A true claim about [`CIRCUIT`], and its input records.
pub(crate) fn evaluations() -> (Evaluations, Vec<u8>) {
    let rows = [["3", "2", "1b"], ["1", "1", "0"], ["0", "3", "11"]];
    let records = rows.map(|row| CIRCUIT.record(&row).unwrap()).concat();
    (Evaluations::compute(&CIRCUIT, &records, &[0, 2]).unwrap(), records)
}

/// Well-formed claims, under every hash and scheme. Most are false.
pub(crate) fn examples() -> Vec<Claim> {
    let mut claims = vec![evaluations().0.into()];
    for &hash in ChainHash::ALL {
        let value = vec![1; hash.value_bytes()];
        claims.extend([0, 5].map(|steps| Chain::new(hash, &value, steps, &value).unwrap().into()));
    }
    let entries = [(40, None), (0, None), (3, Some([6; 32]))];
    let entries = entries.map(|(steps, mixin)| Entry::new(steps, mixin, [7; 32]));
    claims.push(Entries::new([1; 32], entries.into()).unwrap().into());
    for &hash in Hash::ALL {
        let messages = vec![Message::new(5000, [2; 32]).with_name("a"), Message::new(0, [3; 32])];
        claims.push(Preimages::new(hash, messages).unwrap().into());
    }
    for &scheme in Scheme::ALL {
        claims.push(MerkleTree::new(scheme, 11, [4; 32]).unwrap().into());
        // Not every scheme has paths both with a size and without.
        for size in [None, Some(7)] {
            let paths = [2, 3, 5].map(|index| Path::new([index as u8; 32], index, 3));
            claims.extend(MerklePaths::new(scheme, [5; 32], size, paths.into()).map(Claim::from));
        }
    }
    claims
}

/// Both forms of `claim` read back, any of its segments compiles, and zeros do not prove it.
pub(crate) fn check(claim: &Claim) {
    let (bytes, json) = (claim.to_bytes(), serde_json::to_string(claim).unwrap());
    assert_eq!(&Claim::from_bytes(&bytes).unwrap(), claim);
    assert_eq!(&serde_json::from_str::<Claim>(&json).unwrap(), claim);
    let Ok(statement) = claim.statement(Some(&CIRCUIT)) else { return };
    if statement.check().is_err() || statement.count() == 0 {
        return;
    }

    let [size, pick @ ..] = *HashKind::Blake3.digest(&bytes).first_chunk::<9>().unwrap();
    let cut = Cut::new(statement.count(), u64::from(size % 32));
    let crossing = |segment| Crossing::zero(&*statement, cut.start(segment)).unwrap();
    for index in [u64::from_le_bytes(pick) % cut.segments(), cut.segments() - 1] {
        let relation = segments::relation(&*statement, &crossing(index), &crossing(index + 1));
        assert_eq!(relation.unwrap().count() as u64, cut.start(index + 1) - cut.start(index));
    }

    let mut file = Vec::new();
    Header::new(Some(Config::default()), cut, &bytes).write(None, &mut file).unwrap();
    Segment::new(0, crossing(1).to_bytes(), vec![0; 4096]).write(&mut file).unwrap();
    let verdict = verify(&*statement, &file[..]);
    assert!(matches!(verdict, Err(Error::Rejected { segment: 0, .. })), "{verdict:?}");
}
