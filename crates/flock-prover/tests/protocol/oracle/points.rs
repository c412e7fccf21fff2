//! The zerocheck's fixed points, from their definitions.

use std::sync::LazyLock;

use flock_field::{F8, F128};
use flock_sumcheck::Cube;
use flock_sumcheck::zerocheck::QuirkyPoint;
use flock_transcript::Challenger;

/// The Lagrange weights at `x` for the bytes 0 to 63.
pub(super) fn lagrange(x: F128) -> Vec<F128> {
    fn vanishing(k: u8, x: F128) -> F128 {
        (0..64).filter(|&other| other != k).map(|other| x + F8::new(other).embed()).product()
    }
    static SCALES: LazyLock<Vec<F128>> =
        LazyLock::new(|| (0..64).map(|k| vanishing(k, F8::new(k).embed()).inverse()).collect());
    (0..64).zip(&*SCALES).map(|(k, &scale)| vanishing(k, x) * scale).collect()
}

/// The point that weighs the rows, with its seven pinned coordinates.
pub(super) fn draw_point(cube: Cube, transcript: &mut impl Challenger) -> QuirkyPoint {
    let pinned =
        |g: F128, len| (0..len).map(move |i| g.pow(1 << i)).map(|u| u * (F128::ONE + u).inverse());
    let mut instance = transcript.point("", cube.log_instances() + cube.log_words() - 6);
    let free = instance.split_off(cube.log_instances() - 3);
    instance.splice(6..6, pinned(F8::ALPHA.embed(), 3));
    let position = pinned(F128::GAMMA, 4).chain(free).collect();
    QuirkyPoint { skip: F128::ZERO, position, instance }
}
