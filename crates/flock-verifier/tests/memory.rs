//! What a short file can make the verifier allocate. The count is of the whole process, so this
//! program has one test.

use std::alloc::{GlobalAlloc, Layout, System};
use std::sync::atomic::AtomicUsize;
use std::sync::atomic::Ordering::Relaxed;

use flock_circuits::{
    Chain, ChainHash, Claim, Entries, Entry, Hash, MerklePaths, MerkleTree, Message, Path,
    Preimages, Scheme, limits,
};
use flock_fold::{Sizes, Tree};
use flock_statement::encoding::Writer;
use flock_verifier::file::{Branch, Room, Segment};
use flock_verifier::folded::Arranged;
use flock_verifier::segments::Crossing;
use flock_verifier::{Config, Cut, Error, Fold, Format, Header, ProofFile};

static HELD: AtomicUsize = AtomicUsize::new(0);
static PEAK: AtomicUsize = AtomicUsize::new(0);

struct Counting;

#[global_allocator]
static ALLOCATOR: Counting = Counting;

// SAFETY: every call goes on to the system's allocator unchanged.
unsafe impl GlobalAlloc for Counting {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        PEAK.fetch_max(HELD.fetch_add(layout.size(), Relaxed) + layout.size(), Relaxed);
        // SAFETY: the caller's promise.
        unsafe { System.alloc(layout) }
    }

    unsafe fn dealloc(&self, pointer: *mut u8, layout: Layout) {
        HELD.fetch_sub(layout.size(), Relaxed);
        // SAFETY: the caller's promise.
        unsafe { System.dealloc(pointer, layout) }
    }
}

/// The largest claim of each kind that takes few bytes to state.
fn huge_claims() -> Vec<Claim> {
    let mut claims = Vec::new();
    for &hash in ChainHash::ALL {
        let value = vec![1; hash.value_bytes()];
        claims.push(Chain::new(hash, &value, limits::INSTANCES, &value).unwrap().into());
    }
    for &hash in Hash::ALL {
        let message = Message::new(limits::MESSAGE_BYTES - 1, [2; 32]);
        claims.push(Preimages::new(hash, vec![message]).unwrap().into());
    }
    let entry = Entry::new(limits::INSTANCES / 2000, Some([6; 32]), [7; 32]);
    claims.push(Entries::new([1; 32], vec![entry; 500]).unwrap().into());
    for &scheme in Scheme::ALL {
        claims.push(MerkleTree::new(scheme, limits::LEAVES - 1, [3; 32]).unwrap().into());
        // The paths part near the root, so each has nearly all its nodes to itself.
        let paths = (0..1000u64).map(|i| Path::new([4; 32], i.reverse_bits() >> 1, 63)).collect();
        let size = (scheme == Scheme::Rfc6962).then_some(1 << 63);
        claims.push(MerklePaths::new(scheme, [5; 32], size, paths).unwrap().into());
    }
    claims
}

#[test]
fn a_short_file_with_a_huge_claim_is_rejected_in_256_mib() {
    for claim in huge_claims() {
        // The longest segment allowed, with the shortest proof for which its rules are compiled.
        let statement = claim.statement(None).unwrap();
        let (cut, mut file) = (Cut::new(statement.count(), statement.max_segment()), Vec::new());
        let proof = vec![0; cut.segment_size().min(limits::LISTED_SEGMENT) as usize / 32];
        let crossing = Crossing::zero(&*statement, cut.start(1)).unwrap();
        Header::new(Some(Config::default()), cut, &claim.to_bytes())
            .write(None, &mut file)
            .unwrap();
        Segment::new(0, crossing.to_bytes(), proof).write(&mut file).unwrap();
        assert!(file.len() < 128 << 10);

        PEAK.store(0, Relaxed);
        let file = ProofFile::open(&file[..]).unwrap();
        let read = file.header().claim().unwrap();
        let verdict = file.verify(&*read.statement(None).unwrap());
        let (peak, kind) = (PEAK.load(Relaxed) >> 20, claim.kind());
        assert!(matches!(verdict, Err(Error::Rejected { segment: 0, .. })), "{kind}: {verdict:?}");
        assert!(peak < 256, "{kind}, {cut:?}: {peak} MiB");
    }
    huge_claims().iter().for_each(a_short_folded_file);
}

/// It claims the largest leaves and the largest nodes, and has a state of zeros.
fn a_short_folded_file(claim: &Claim) {
    let statement = claim.compound(None).unwrap();
    let (arranged, mut file) = (Arranged::new(&*statement, statement.max_items()), Vec::new());
    let (config, cut) =
        (Config::default().with_format(Format::Two), arranged.cut(statement.max_items()));
    let room =
        Room::new(vec![cut.segment_size(), 0], [0; 2], Sizes::new([1 << 17, 1 << 21, 22]).unwrap());
    let top = Writer::new("node").bytes(&[0; 2048]).number(0).bytes(&[]).finish();
    Header::folded(config, Fold::Folded, cut, &claim.to_bytes()).write(None, &mut file).unwrap();
    room.write(&mut file).unwrap();
    Branch::new(0..cut.segments(), Tree::from_bytes(&top).unwrap()).write(&mut file).unwrap();

    PEAK.store(0, Relaxed);
    let verdict = flock_verifier::verify(&*statement, &file[..]);
    let (peak, kind) = (PEAK.load(Relaxed) >> 20, claim.kind());
    assert!(matches!(verdict, Err(Error::Folding(_))), "{kind}: {verdict:?}");
    assert!(peak < 256, "{kind}, {cut:?}, folded: {peak} MiB");
}
