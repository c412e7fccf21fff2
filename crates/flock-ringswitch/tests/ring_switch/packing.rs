//! Where format 2 commits each word.

use std::collections::BTreeSet;

use fastrand::Rng;
use flock_ringswitch::Packing;
use flock_sumcheck::Cube;

/// A system's limits.
const MAX_COUNT: u64 = 1 << 28;
const MAX_CELLS: u64 = 1 << 38;
const MAX_CIRCUIT: usize = 1 << 23;

/// Each part's `q` and `g`, as the transcript binds them.
fn splits(packing: &Packing) -> Vec<(usize, usize)> {
    let description = packing.description(b"");
    description[12..].chunks(8).map(|numbers| (numbers[0].into(), numbers[4].into())).collect()
}

/// Checks that the pieces cover each cube, and are aligned and apart. Returns the words committed.
fn check_pieces(cubes: &[Cube], max_lanes: usize) -> u64 {
    let packing = Packing::new(cubes, |_| max_lanes, 0);
    let (shape, mut spans) = (packing.shape(), Vec::new());
    assert!(shape.lanes() <= max_lanes);
    for (part, (cube, (q, g))) in cubes.iter().zip(splits(&packing)).enumerate() {
        assert!((9..=cube.log_instances()).contains(&q) && g <= cube.word_variables());
        for instance in (0..cube.count()).step_by(1 << q) {
            for word in (0..cube.words()).step_by(1 << g) {
                let (lane, start) = packing.address(part, instance, word).unwrap();
                let (_, last) =
                    packing.address(part, instance + (1 << q) - 1, word + (1 << g) - 1).unwrap();
                assert!(start % (1 << (q + g)) == 0 && last + 1 == start + (1 << (q + g)));
                assert!(lane < shape.lanes() && last < 1 << shape.log_len());
                spans.push((start, last, part, lane));
            }
        }
    }
    // Two pieces share indices only if they are of one part, at one place, in different lanes.
    spans.sort_unstable();
    for pair in spans.windows(2) {
        let ((start, last, part, lane), next) = (pair[0], pair[1]);
        assert!(last < next.0 || ((start, part) == (next.0, next.2) && lane < next.3), "{cubes:?}");
    }
    (shape.lanes() as u64) << shape.log_len()
}

#[test]
fn no_two_words_share_an_address() {
    let cubes = [(600, 3), (1, 1), (5000, 7), (513, 20)]
        .map(|(count, words)| Cube::new(count, 128 * words));
    let (packing, mut addresses) = (Packing::new(&cubes, |_| 8, 0), BTreeSet::new());
    for (part, cube) in cubes.iter().enumerate() {
        for (instance, word) in
            (0..cube.count()).flat_map(|i| (0..cube.words()).map(move |w| (i, w)))
        {
            assert!(addresses.insert(packing.address(part, instance, word).unwrap()));
        }
        assert_eq!(packing.address(part, 1 << cube.log_instances(), 0), None);
        assert_eq!(packing.address(part, 0, 1 << cube.word_variables()), None);
    }
}

#[test]
fn random_systems_of_1_to_17_parts_are_packed_with_little_padding() {
    let mut rng = Rng::with_seed(1);
    for parts in (1..=17).flat_map(|parts| [parts; 6]) {
        let cube = |_| {
            let (log_cells, log_count) = (rng.u32(..=23), rng.u32(..=28));
            let cells = rng.usize(..=1 << log_cells);
            let most = (MAX_CELLS / cells.max(1) as u64).min(MAX_COUNT) / parts;
            Cube::new(rng.u64(1..=1 << log_count).min(most) as usize, cells)
        };
        let cubes = Vec::from_iter((0..parts).map(cube));
        let in_tiles =
            |cube: &Cube| cube.count().next_multiple_of(512) as u64 * cube.words() as u64;
        let committed = check_pieces(&cubes, [8, 16, 32, 64][rng.usize(..4)]);
        // A small part still takes a place in every lane.
        assert!(
            committed <= 2 * cubes.iter().map(in_tiles).sum::<u64>() + 512 * 64 * parts,
            "{cubes:?}"
        );
    }
}

#[test]
fn systems_at_the_limits_fit_even_the_fewest_lanes() {
    for cells in [1, 1025, 1153, 128 * 129 + 1, (1 << 22) + 1, MAX_CIRCUIT] {
        let most = (MAX_CELLS / cells as u64).min(MAX_COUNT) as usize;
        for parts in [1, 2, 3, 9, 16, 17] {
            let even = vec![Cube::new(most / parts, cells); parts];
            let mut lopsided = vec![Cube::new(1, cells); parts];
            lopsided[parts - 1] = Cube::new(most - (parts - 1), cells);
            for (cubes, max_lanes) in [(&even, 8), (&even, 64), (&lopsided, 8), (&lopsided, 64)] {
                assert!(check_pieces(cubes, max_lanes) <= 1 << 32);
            }
        }
    }
    check_pieces(&[Cube::new(1 << 20, 1025); 3], 1024);
}

#[test]
fn packings_are_pinned() {
    let systems: [&[(usize, usize)]; 6] = [
        &[(1, 1)],
        &[(24_576, 313)],
        &[(65_536, 88), (10, 178)],
        &[(32_768, 178), (10, 88)],
        &[(24_576, 313), (10, 178)],
        &[(32_768, 88), (16_384, 178), (6000, 313)],
    ];
    let found = systems.map(|parts| {
        let cubes =
            Vec::from_iter(parts.iter().map(|&(count, words)| Cube::new(count, 128 * words)));
        let packing = Packing::new(&cubes, |_| 64, 0);
        format!(
            "{} of 2^{}, {:?}",
            packing.shape().lanes(),
            packing.shape().log_len(),
            splits(&packing)
        )
    });
    assert_eq!(
        found,
        [
            "1 of 2^9, [(9, 0)]",
            "60 of 2^17, [(13, 4)]",
            "45 of 2^17, [(11, 0), (9, 2)]",
            "46 of 2^17, [(12, 0), (9, 1)]",
            "60 of 2^17, [(11, 0), (9, 0)]",
            "60 of 2^17, [(14, 0), (14, 0), (11, 4)]"
        ]
    );
}
