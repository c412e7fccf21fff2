//! The planners' output. A scheme's description holds every number that its verifier follows.

use flock_pcs::{Parameters, Regime, Scheme, Shape};
use flock_pcs_basefold::BaseFold;
use flock_pcs_ligerito::Ligerito;
use flock_ringswitch::{BooleanScheme, RingSwitch};
use flock_sumcheck::Cube;
use flock_verifier::{HashKind, Profile};

fn pin(descriptions: impl Iterator<Item = Vec<u8>>) -> String {
    hex::encode(&HashKind::Sha256.digest(&descriptions.collect::<Vec<_>>().concat())[..8])
}

/// Every length of lane, with every number of lane variables that a profile uses.
fn of_every_shape(scheme: impl Scheme) -> String {
    let with_lanes = |log_len| [1, 2, 3, 8, 9, 32, 44].map(|lanes| Shape::new(lanes, log_len));
    let shapes = (Shape::MIN_LOG_LEN..=Shape::MAX_LOG_LEN).flat_map(with_lanes);
    pin(shapes.map(|shape| scheme.description(shape)))
}

/// The three profiles, and settings at both ends of each range.
fn parameters() -> [Parameters; 5] {
    let builder = Parameters::builder();
    let low = builder.bits(8).regime(Regime::Unique).later_folds(1).extra_grinding(8);
    let high = builder.bits(128).log_inv_rate(3).later_folds(6).hash(HashKind::Sha256);
    let [fast, slim, secure] =
        [Profile::Fast, Profile::Slim, Profile::Secure].map(Profile::parameters);
    [fast, slim, secure, low.build().unwrap(), high.build().unwrap()]
}

#[test]
fn basefolds_plans() {
    let pinned = [
        "966784672160904b",
        "171fe9ff62e0015d",
        "523c6561fc501c19",
        "402e9ef33892f3fd",
        "0394f09e8a2219f2",
    ];
    for (parameters, pinned) in parameters().into_iter().zip(pinned) {
        assert_eq!(of_every_shape(BaseFold::new(parameters)), pinned, "{parameters:?}");
    }
}

#[test]
fn layouts() {
    let counts = (8..=24).flat_map(|log| [(1 << log) - 1, 1 << log, (1 << log) + 1, 3 << log]);
    let cubes = counts.flat_map(|count| [1, 11_194, 23_039, 40_000].map(|n| Cube::new(count, n)));
    let scheme = RingSwitch::new(BaseFold::default());
    assert_eq!(pin(cubes.map(|cube| scheme.description(cube))), "31d226b071da71ac");
}

#[test]
fn ligeritos_plans() {
    let pinned = [
        "ee0dc08b38d3a74c",
        "323e9c2cd239e212",
        "b61949febb917c08",
        "d34a8eb4dec24dd2",
        "de1fd477f6937893",
    ];
    for (parameters, pinned) in parameters().into_iter().zip(pinned) {
        assert_eq!(of_every_shape(Ligerito::new(parameters)), pinned, "{parameters:?}");
    }
}
