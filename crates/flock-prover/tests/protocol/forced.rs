//! The verifier's own steps, under challenges that a test chooses.

use flock_field::F128;
use flock_r1cs::{Relation, glue, lincheck};
use flock_ringswitch::BooleanScheme;
use flock_sumcheck::zerocheck;
use flock_transcript::{Challenger, Machine, Reader, Receiver, Rejection, Round};
use flock_verifier::protocol::{DOMAIN, bind};

/// Changes the challenges of a draw, given its row in the ledger.
pub(crate) type Force<'a> = &'a dyn Fn(usize, &mut [F128]);

/// A transcript whose challenges are changed after they are drawn.
pub(crate) struct Forced<'a, T>(pub(crate) &'a mut T, pub(crate) Force<'a>);

impl<T: Challenger> Challenger for Forced<'_, T> {
    fn absorb(&mut self, bytes: &[u8]) {
        self.0.absorb(bytes);
    }

    fn draws(&self) -> &[(&'static str, u32)] {
        self.0.draws()
    }

    fn point(&mut self, name: &'static str, len: usize) -> Vec<F128> {
        let (row, mut point) = (self.0.draws().len(), self.0.point(name, len));
        self.1(row, &mut point);
        point
    }
}

impl Receiver for Forced<'_, Reader<'_>> {
    fn receive<const N: usize>(&mut self) -> Result<[F128; N], Rejection> {
        self.0.receive()
    }
}

impl Machine for Forced<'_, Reader<'_>> {
    type Value = F128;
    type Hidden = F128;

    fn absorb_words(&mut self, words: &[F128]) {
        self.0.absorb_words(words);
    }

    fn read_words(&mut self, len: usize) -> Result<Vec<F128>, Rejection> {
        self.0.read_words(len)
    }

    fn receive_hidden<const N: usize>(&mut self) -> Result<[F128; N], Rejection> {
        self.0.receive_hidden()
    }

    fn draw(&mut self, round: &Round, len: usize) -> Result<Vec<F128>, Rejection> {
        let (row, mut point) = (self.0.draws().len(), self.0.draw(round, len)?);
        self.1(row, &mut point);
        Ok(point)
    }

    fn multiply(&mut self, a: F128, b: F128) -> Result<F128, Rejection> {
        self.0.multiply(a, b)
    }

    fn require_zero(&mut self, value: F128, check: &'static str) -> Result<(), Rejection> {
        self.0.require_zero(value, check)
    }

    fn begin(&mut self, _: &'static str) {}
}

/// The steps of `protocol::verify`, with `force` on every draw before the opening.
pub(crate) fn verify(
    scheme: &impl BooleanScheme,
    relation: &Relation,
    proof: &[u8],
    force: Force,
) -> Result<(), Rejection> {
    verify_as_if(scheme, relation, relation, proof, force)
}

/// The same, with `absorbed` in the transcript in the place of `relation`.
pub(crate) fn verify_as_if(
    scheme: &impl BooleanScheme,
    absorbed: &Relation,
    relation: &Relation,
    proof: &[u8],
    force: Force,
) -> Result<(), Rejection> {
    let (cube, mut reader) = (relation.cube(), Reader::new(DOMAIN, proof));
    bind(scheme, absorbed, b"", &mut reader);
    let commitment = scheme.read_commitment(cube, &mut reader)?;
    let forced = &mut Forced(&mut reader, force);
    let mut glue = glue::Verifier::start(relation, forced)?;
    let claims = zerocheck::verify(cube, glue.as_mut().map(glue::Verifier::rider), forced)?;
    let ports = glue.map(|glue| glue.finish(&claims.product_point.instance, forced)).transpose()?;
    let on_cells = lincheck::verify(relation, &claims, ports.as_ref(), forced)?;
    scheme.verify(cube, commitment, &on_cells, &mut reader)?;
    reader.finish()
}
