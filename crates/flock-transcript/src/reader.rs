//! The verifier's side.

use flock_field::F128;
use flock_hash::HashKind;

use crate::Challenger;
use crate::sponge::Sponge;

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
    /// Starts reading `proof`, for the protocol named `domain`.
    pub fn new(domain: &[u8], proof: &'a [u8]) -> Self {
        Self { sponge: Sponge::new(domain), rest: proof, part: "messages", parts: Vec::new() }
    }

    /// Reads and absorbs one message of `len` bytes.
    pub fn receive_bytes(&mut self, len: usize) -> Result<&'a [u8], Rejection> {
        let (message, rest) = self.rest.split_at_checked(len).ok_or(Rejection::Truncated)?;
        self.rest = rest;
        self.sponge.absorb(message);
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
        let bytes = self.receive_bytes(len.saturating_mul(16))?;
        Ok(bytes.chunks_exact(16).map(bytemuck::pod_read_unaligned).collect())
    }

    /// Reads a nonce and checks that it shows `bits` of work. No work needs no nonce.
    pub fn check_grinding(&mut self, hash: HashKind, bits: u32) -> Result<(), Rejection> {
        if bits > 0 {
            let seed = self.sponge.grinding_seed();
            let nonce = u64::from_le_bytes(self.receive_array()?);
            ensure(hash.work(&seed, nonce) >= bits, "grinding")?;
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
