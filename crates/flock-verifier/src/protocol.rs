//! The protocol for one [`Relation`], under any commitment scheme (the paper's appendix A).

use flock_r1cs::{Relation, glue, lincheck};
use flock_ringswitch::BooleanScheme;
use flock_sumcheck::zerocheck;
use flock_transcript::{Challenger, Ledger, Reader, Rejection};

/// The protocol's name and version, which start every transcript.
#[doc(hidden)]
pub const DOMAIN: &[u8] = b"flock 1";

/// Verifies a proof of `relation`.
///
/// The `context` is any further public data that the proof is bound to, such as the statement
/// from which the relation was compiled.
pub fn verify(
    scheme: &impl BooleanScheme,
    relation: &Relation,
    context: &[u8],
    proof: &[u8],
) -> Result<(), Rejection> {
    run(scheme, relation, context, &mut Reader::new(DOMAIN, proof))
}

/// What a verifier saw of a proof, up to where it stopped.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Trace {
    /// What [`verify`] returns.
    pub verdict: Result<(), Rejection>,
    /// The bytes read, by part.
    pub parts: Vec<(&'static str, usize)>,
    /// The name of each draw of challenges, and the work that came before it.
    pub draws: Vec<(&'static str, u32)>,
}

/// Runs [`verify`], and also reports what it read and drew.
pub fn trace(
    scheme: &impl BooleanScheme,
    relation: &Relation,
    context: &[u8],
    proof: &[u8],
) -> Trace {
    let mut transcript = Reader::new(DOMAIN, proof);
    let verdict = run(scheme, relation, context, &mut transcript);
    Trace { verdict, parts: transcript.parts().to_vec(), draws: transcript.draws().to_vec() }
}

/// Absorbs all that is public: every parameter, the relation and the context.
#[doc(hidden)]
pub fn bind(
    scheme: &impl BooleanScheme,
    relation: &Relation,
    context: &[u8],
    transcript: &mut impl Challenger,
) {
    transcript.absorb(&scheme.description(relation.cube()));
    relation.bind(transcript);
    transcript.absorb(context);
}

fn run(
    scheme: &impl BooleanScheme,
    relation: &Relation,
    context: &[u8],
    transcript: &mut Reader,
) -> Result<(), Rejection> {
    let cube = relation.cube();
    bind(scheme, relation, context, transcript);

    transcript.begin("commitment");
    let commitment = scheme.read_commitment(cube, transcript)?;

    transcript.begin("glue and zerocheck");
    let mut glue = glue::Verifier::start(relation, transcript)?;
    let claims = zerocheck::verify(cube, glue.as_mut().map(glue::Verifier::rider), transcript)?;
    let ports =
        glue.map(|glue| glue.finish(&claims.product_point.instance, transcript)).transpose()?;

    transcript.begin("lincheck");
    let on_cells = lincheck::verify(relation, &claims, ports.as_ref(), transcript)?;

    transcript.begin("opening messages");
    scheme.verify(cube, commitment, &on_cells, transcript)?;
    transcript.finish()
}

/// Every challenge that [`verify`] draws, with its error.
///
/// The commitment has no out-of-domain sample, so each error before the opening is multiplied by
/// the number of witnesses that it may stand for.
pub fn ledger(scheme: &impl BooleanScheme, relation: &Relation) -> Ledger {
    let (cube, has_glue) = (relation.cube(), !relation.rules().is_empty());
    let outer = [glue::ledger(relation), zerocheck::ledger(cube, has_glue), lincheck::ledger(cube)];
    let list_size = scheme.list_size(cube);
    let outer = outer.into_iter().flatten().map(|round| round.among(list_size));
    outer.chain(scheme.ledger(cube, 2)).collect()
}
