//! The batch lincheck (section 4.1): from claims on `a`, `b` and the ports to a claim on the cells.
//!
//! All three are linear in one instance's cells and in the constant one, so after folding over
//! instances the argument has the size of one instance. The constant is not committed: the
//! verifier supplies it for exactly the live instances, which excludes the all-zero witness.

#[cfg(feature = "prover")]
mod prover;

use flock_field::{Backend, F128, dot, eq_table};
use flock_sumcheck::zerocheck::{Claims, QuirkyPoint};
use flock_sumcheck::{Cube, SliceClaim, product};
use flock_transcript::{Receiver, Rejection, Round, Value, ensure};
#[cfg(feature = "prover")]
pub use prover::prove;

use crate::backward_walk::Form;
use crate::glue::PortClaim;
use crate::{Circuit, Relation};

const MIX: &str = "lincheck batching";
const ROUND: &str = "lincheck round";

/// The form that gives `a + mix[0]·b + mix[1]·ports` from one instance's cells.
fn form(
    backend: Backend,
    circuit: &Circuit,
    point: &QuirkyPoint,
    ports: Option<&PortClaim>,
    mix: &[F128],
) -> Form {
    let (on_bits, on_words) = (point.bit_weights(), eq_table(point.word()));
    let on_rows = |factor: F128| {
        let mut on_rows = vec![F128::ZERO; circuit.cells()];
        for (on_word, &word) in on_rows.chunks_mut(128).zip(&on_words) {
            backend.add_scaled(on_word, &on_bits, factor * word);
        }
        on_rows
    };
    let mut on_ports = vec![F128::ZERO; 1 << circuit.log_ports()];
    if let Some(ports) = ports {
        backend.add_scaled(&mut on_ports, &eq_table(ports.point()), mix[1]);
    }
    circuit.walk_backward(&on_rows(F128::ONE), &on_rows(mix[0]), &on_ports)
}

/// For each bit of a word, the extension of `cells` at `word`.
fn fold_words(backend: Backend, cells: &[F128], word: &[F128]) -> [F128; 128] {
    let mut values = [F128::ZERO; 128];
    for (cells, weight) in cells.chunks(128).zip(eq_table(word)) {
        backend.add_scaled(&mut values, cells, weight);
    }
    values
}

/// Verifies the zerocheck's three values and the glue's, and returns the two claims on the cells
/// that the commitment must still open.
pub fn verify(
    relation: &Relation,
    claims: &Claims,
    ports: Option<&PortClaim>,
    transcript: &mut impl Receiver,
) -> Result<[SliceClaim; 2], Rejection> {
    let (backend, instance) = (Backend::detect(), claims.product_point.instance.clone());
    let mix = transcript.point(MIX, 2);
    let form = form(backend, relation.circuit(), &claims.product_point, ports, &mix);
    let mut claim = claims.a
        + dot(&mix, &[claims.b, ports.map_or(F128::ZERO, PortClaim::value)])
        + form.on_one * F128::below(relation.count() as u64, &instance);

    let word = product::verify(ROUND, relation.cube().log_words(), &mut claim, transcript)?;
    let (values, z_values) = (transcript.receive()?, transcript.receive()?);
    ensure(claim == dot(&fold_words(backend, &form.on_cells, &word), &values), "lincheck")?;
    // The c side is z itself, so its claim needs no walk.
    ensure(claims.z == dot(&claims.z_point.bit_weights(), &z_values), "c claim")?;
    Ok([SliceClaim { instance, word, values }, z_claim(claims, z_values)])
}

fn z_claim(claims: &Claims, values: [F128; 128]) -> SliceClaim {
    let point = &claims.z_point;
    SliceClaim { instance: point.instance.clone(), word: point.word().to_vec(), values }
}

/// The ledger's rows.
pub fn ledger(cube: Cube) -> Vec<Round> {
    std::iter::once(Round::degree(MIX, 1.0))
        .chain(product::ledger(ROUND, cube.log_words()))
        .collect()
}
