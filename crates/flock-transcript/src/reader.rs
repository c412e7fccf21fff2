//! The verifier's side.

use flock_field::F128;
use flock_hash::HashKind;

use crate::sponge::Sponge;
use crate::{Challenger, Format, Machine, Round};

/// Why a proof is rejected.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Rejection {
    /// The proof ends before the protocol does.
    #[error("the proof ends early")]
    Truncated,
    /// The proof goes on after the protocol ends.
    #[error("the proof has spare bytes")]
    Trailing,
    /// The named check does not hold.
    #[error("the {0} check fails")]
    Check(&'static str),
}

/// Rejects, in the name of `check`, unless it holds.
pub fn ensure(holds: bool, check: &'static str) -> Result<(), Rejection> {
    if holds { Ok(()) } else { Err(Rejection::Check(check)) }
}

/// All that a sumcheck's verifier needs of a [`Reader`]: field elements, and challenges.
///
/// Another implementation can give such a verifier challenges of its own choice. Whole proofs are
/// verified through a `Reader` only.
pub trait Receiver: Challenger {
    /// Reads and absorbs one message of `N` field elements.
    fn receive<const N: usize>(&mut self) -> Result<[F128; N], Rejection>;
}

impl Receiver for Reader<'_> {
    fn receive<const N: usize>(&mut self) -> Result<[F128; N], Rejection> {
        Reader::receive(self)
    }
}

/// Reads a proof. Every length comes from the caller, never from the proof.
#[derive(Clone, Debug)]
pub struct Reader<'a> {
    sponge: Sponge,
    rest: &'a [u8],
    part: &'static str,
    parts: Vec<(&'static str, usize)>,
}

impl Challenger for Reader<'_> {
    fn absorb(&mut self, bytes: &[u8]) {
        self.sponge.absorb(bytes);
    }

    fn point(&mut self, name: &'static str, len: usize) -> Vec<F128> {
        self.sponge.draw(name, len)
    }

    fn draws(&self) -> &[(&'static str, u32)] {
        &self.sponge.draws
    }
}

impl<'a> Reader<'a> {
    /// Starts reading `proof` in format 1, for the protocol named `domain`.
    pub fn new(domain: &[u8], proof: &'a [u8]) -> Self {
        Self::with_format(Format::One, domain, proof)
    }

    /// The same in any format. Format 2 does not mark where a message ends, so there the `domain`
    /// must fix the length of each.
    pub fn with_format(format: Format, domain: &[u8], proof: &'a [u8]) -> Self {
        let sponge = Sponge::new(format, domain);
        Self { sponge, rest: proof, part: "messages", parts: Vec::new() }
    }

    /// The format of the transcript.
    pub fn format(&self) -> Format {
        self.sponge.format()
    }

    /// Reads and absorbs one message of `len` bytes.
    pub fn receive_bytes(&mut self, len: usize) -> Result<&'a [u8], Rejection> {
        self.take(len).inspect(|message| self.sponge.absorb_fixed(message))
    }

    fn take(&mut self, len: usize) -> Result<&'a [u8], Rejection> {
        let (message, rest) = self.rest.split_at_checked(len).ok_or(Rejection::Truncated)?;
        self.rest = rest;
        match self.parts.iter_mut().find(|(name, _)| *name == self.part) {
            Some((_, bytes)) => *bytes += len,
            None => self.parts.push((self.part, len)),
        }
        Ok(message)
    }

    /// Reads and absorbs one message of `N` bytes, such as a digest.
    pub fn receive_array<const N: usize>(&mut self) -> Result<[u8; N], Rejection> {
        self.receive_bytes(N).map(bytemuck::pod_read_unaligned)
    }

    /// Reads and absorbs one message of `N` field elements.
    pub fn receive<const N: usize>(&mut self) -> Result<[F128; N], Rejection> {
        self.receive_bytes(16 * N).map(bytemuck::pod_read_unaligned)
    }

    /// Reads and absorbs one message of `len` field elements.
    pub fn receive_vec(&mut self, len: usize) -> Result<Vec<F128>, Rejection> {
        self.receive_bytes(len.saturating_mul(16)).map(bytemuck::pod_collect_to_vec)
    }

    /// Reads a nonce and checks that it shows `bits` of work. No work needs no nonce. Format 2
    /// grinds the transcript's own hash, whatever `hash` is, and up to 4 bits takes only the least
    /// nonce.
    pub fn check_grinding(&mut self, hash: HashKind, bits: u32) -> Result<(), Rejection> {
        if bits > 0 {
            let nonce = self.take(self.sponge.nonce_bytes())?;
            let is_late = self.sponge.state.has_smaller_nonce(nonce, bits);
            let work = self.sponge.state.absorb_nonce(hash, nonce);
            ensure(work >= bits, "grinding")?;
            ensure(!is_late, "least nonce")?;
            self.sponge.grinding = bits;
        }
        Ok(())
    }

    /// Counts the bytes read from now on under `part`. This has no effect on challenges.
    pub fn begin(&mut self, part: &'static str) {
        self.part = part;
    }

    /// The bytes read so far, by part.
    pub fn parts(&self) -> &[(&'static str, usize)] {
        &self.parts
    }

    /// Checks that the whole proof was read.
    pub fn finish(&self) -> Result<(), Rejection> {
        if self.rest.is_empty() { Ok(()) } else { Err(Rejection::Trailing) }
    }
}

impl Machine for Reader<'_> {
    type Value = F128;
    type Hidden = F128;

    fn absorb_words(&mut self, words: &[F128]) {
        self.sponge.absorb_words(words);
    }

    fn read_words(&mut self, len: usize) -> Result<Vec<F128>, Rejection> {
        self.take(len.saturating_mul(16)).map(bytemuck::pod_collect_to_vec)
    }

    fn receive_hidden<const N: usize>(&mut self) -> Result<[F128; N], Rejection> {
        self.receive()
    }

    fn draw(&mut self, round: &Round, len: usize) -> Result<Vec<F128>, Rejection> {
        self.check_grinding(HashKind::Blake3, round.grinding())?;
        Ok(self.point(round.name(), len))
    }

    fn multiply(&mut self, a: F128, b: F128) -> Result<F128, Rejection> {
        Ok(a * b)
    }

    fn require_zero(&mut self, value: F128, check: &'static str) -> Result<(), Rejection> {
        ensure(value == F128::ZERO, check)
    }

    fn begin(&mut self, part: &'static str) {
        Reader::begin(self, part);
    }
}
