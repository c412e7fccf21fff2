//! What a statement says of one signature.

use crate::schemes::{Set, lean};
use crate::wiring::{Publics, Routine, Row, Run};
use crate::{Invalid, Scheme};

/// A scheme, a public key, a message and a context: all that is public about one signature.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Entry {
    scheme: Scheme,
    public_key: Vec<u8>,
    message: Vec<u8>,
    context: Vec<u8>,
    pub(crate) set: Set,
}

/// What the instances of a valid signature depend on, beside its entry.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Profile {
    pub(crate) shape: u64,
    pub(crate) steps: u64,
}

impl Entry {
    /// The most bytes in a message. One segment hashes all of it.
    pub const MAX_MESSAGE_BYTES: usize = 64 << 20;

    /// An entry with no context. The key is raw, as the scheme's standard writes it.
    pub fn new(
        scheme: Scheme,
        public_key: impl Into<Vec<u8>>,
        message: impl Into<Vec<u8>>,
    ) -> Result<Self, Invalid> {
        let (public_key, message) = (public_key.into(), message.into());
        let set = Set::new(scheme, &public_key)?;
        Invalid::limit("message", Self::MAX_MESSAGE_BYTES, message.len())?;
        if set == Set::Lean {
            Invalid::length("message", lean::MESSAGE_BYTES, message.len())?;
        }
        Ok(Self { scheme, public_key, message, context: Vec::new(), set })
    }

    /// The same with a context, which is at most 255 bytes in SLH-DSA and empty in the other schemes.
    pub fn with_context(self, context: impl Into<Vec<u8>>) -> Result<Self, Invalid> {
        let context = context.into();
        if !context.is_empty() && !matches!(self.set, Set::SlhDsa(_)) {
            return Err(Invalid::Rule("only SLH-DSA has a context"));
        }
        Invalid::limit("context", u8::MAX.into(), context.len()).map(|()| Self { context, ..self })
    }

    /// The scheme.
    pub fn scheme(&self) -> Scheme {
        self.scheme
    }

    /// The raw key.
    pub fn public_key(&self) -> &[u8] {
        &self.public_key
    }

    /// The message.
    pub fn message(&self) -> &[u8] {
        &self.message
    }

    /// The context, which may be empty.
    pub fn context(&self) -> &[u8] {
        &self.context
    }

    /// Verifies `signature`, with no proof.
    pub fn verify(&self, signature: &[u8]) -> Result<(), Invalid> {
        self.profile(signature).map(drop)
    }

    pub(crate) fn profile(&self, signature: &[u8]) -> Result<Profile, Invalid> {
        let shape = self.set.shape(signature)?;
        let routine = self.set.routine(shape);
        Invalid::length("signature", routine.signature_bytes, signature.len())?;
        let mut run = Run::new(signature);
        run.start(&routine, Some(&self.publics(&routine, 0)), Row::default());
        run.faults
            .first()
            .map_or(Ok(Profile { shape, steps: run.steps }), |f| Err(Invalid::Rule(f)))
    }

    /// What stands before the message in the *text*, which is all that is signed.
    fn preamble(&self) -> Vec<u8> {
        match self.set {
            Set::SlhDsa(_) => [&[0, self.context.len() as u8], &self.context[..]].concat(),
            _ => Vec::new(),
        }
    }

    pub(crate) fn text_bytes(&self) -> usize {
        self.preamble().len() + self.message.len()
    }

    pub(crate) fn publics(&self, routine: &Routine, number: u32) -> Publics<'_> {
        Publics::new(
            routine,
            number,
            &self.public_key,
            [&self.preamble()[..], &self.message].concat(),
        )
    }
}
