//! The bus alone, on tuples of two fields that the verifier can see.

use flock_bus::{Block, Bus, Prints, Side};
use flock_field::{Engine, F128, dot, eq_table};
use flock_transcript::{Budget, Challenger, Format, Ledger, Reader, Rejection, Writer, ensure};

/// For each block: its side, and each leaf's tuple if it is enabled.
type Traffic = Vec<(Side, Vec<Option<[u128; 2]>>)>;

fn bus(traffic: &Traffic, public: &[[u128; 2]]) -> Bus {
    let block = |(side, leaves): &(Side, Vec<_>)| {
        Block::new(*side, leaves.len(), leaves.len().ilog2() as usize)
    };
    Bus::new(
        &traffic.iter().map(block).collect::<Vec<_>>(),
        [public.len(), 0],
        2,
        Budget::new(128, 1.0),
    )
}

fn tables(prints: &Prints<F128>, leaves: &[Option<[u128; 2]>]) -> (Vec<F128>, Vec<F128>) {
    let leaf = |tuple: &Option<[u128; 2]>| {
        (F128::new(tuple.is_some().into()), prints.leaf(7, &tuple.unwrap_or([5, 5]).map(F128::new)))
    };
    leaves.iter().map(leaf).unzip()
}

fn products(prints: &Prints<F128>, public: &[[u128; 2]]) -> [F128; 2] {
    [public.iter().map(|tuple| prints.print(7, &tuple.map(F128::new))).product(), F128::ONE]
}

fn prove(traffic: &Traffic, public: &[[u128; 2]]) -> Option<Vec<u8>> {
    let (bus, mut writer) = (bus(traffic, public), Writer::with_format(Format::Two, b"test"));
    let prints = bus.prove_prints(&mut writer);
    let fill = |block: usize, enabled: &mut [F128], values: &mut [F128]| {
        let tables = tables(&prints, &traffic[block].1);
        enabled.copy_from_slice(&tables.0);
        values.copy_from_slice(&tables.1);
    };
    let proved = bus.prove(&Engine::default(), fill, products(&prints, public), &mut writer);
    proved.ok().map(|_| writer.finish())
}

fn verify(traffic: &Traffic, public: &[[u128; 2]], proof: &[u8]) -> Result<(), Rejection> {
    let (bus, mut reader) =
        (bus(traffic, public), Reader::with_format(Format::Two, b"test", proof));
    let prints = bus.verify_prints(&mut reader)?;
    let claim = bus.verify(products(&prints, public), &mut reader)?;
    let ledger: Ledger = bus.ledger().into_iter().collect();
    assert_eq!((reader.draws(), ledger.security_bits()), (&ledger.draws()[..], 128.0));
    let mut sums = [F128::ZERO; 2];
    for (block, (_, leaves)) in traffic.iter().enumerate() {
        let ((weight, inside), (enabled, values)) =
            (bus.locate(block, &claim.point), tables(&prints, leaves));
        sums[0] += weight * dot(&enabled, &eq_table(inside));
        sums[1] += weight * dot(&values, &eq_table(inside));
    }
    ensure(sums == [claim.enabled, claim.value], "leaves")?;
    reader.finish()
}

/// Blocks of unequal lengths, with idle leaves, a repeated tuple and one that only the public sends.
fn balanced() -> (Traffic, [[u128; 2]; 1]) {
    let [x, y, z, public] = [[1, 2], [2, 1], [3, 0], [9, 9]].map(Some);
    let traffic = vec![
        (Side::Send, vec![x, None]),
        (Side::Receive, vec![None, z, x, public, None, x, y, None]),
        (Side::Send, vec![y, x, None, z]),
    ];
    (traffic, [[9, 9]])
}

#[test]
fn a_balanced_bus_verifies_and_no_word_of_its_proof_can_change() {
    let (traffic, public) = balanced();
    let proof = prove(&traffic, &public).unwrap();
    assert_eq!(verify(&traffic, &public, &proof), Ok(()));
    for word in 0..proof.len() / 16 {
        let mut damaged = proof.clone();
        damaged[16 * word + 15] ^= 1;
        assert!(verify(&traffic, &public, &damaged).is_err(), "word {word}");
    }
}

#[test]
fn a_tuple_sent_twice_does_not_cancel() {
    let (mut traffic, public) = balanced();
    let proof = prove(&traffic, &public).unwrap();
    (traffic[0].1[1], traffic[2].1[2]) = (Some([4, 4]), Some([4, 4]));
    assert_eq!(prove(&traffic, &public), None);
    assert_eq!(verify(&traffic, &public, &proof), Err(Rejection::Check("leaves")));
}

#[test]
fn the_public_tuples_count() {
    let (traffic, public) = balanced();
    let proof = prove(&traffic, &public).unwrap();
    assert_eq!(verify(&traffic, &[[9, 8]], &proof), Err(Rejection::Check("bus balance")));
}
