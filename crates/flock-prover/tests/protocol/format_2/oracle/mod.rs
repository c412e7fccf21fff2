//! Format 2's plain prover: whole tables, textbook sumchecks, and no kernel above the commitment.
//!
//! When honest it makes the same bytes as the real prover. It proves whatever traces it is given,
//! and keeps the verifier's running claims, so it can choose a value to pass the next check.

mod binding;
mod bus;
mod glue;
mod part;
mod switch;

use flock_field::{F128, log2_ceil};
use flock_hash::HashKind;
use flock_pcs::SchemeProver;
use flock_r1cs::System;
use flock_r1cs::reduction::Reduction;
use flock_ringswitch::Packing;
use flock_transcript::{Challenger, Round, Sender, Writer};

use crate::forced::Force;
use crate::oracle::Trace;

/// Changes a message before it is sent. It gets the message's name and its part or layer, and a
/// copy of the transcript with which to guess the challenges that an unchanged message would lead to.
pub(crate) type Lie<'a> = &'a dyn Fn((&str, usize), &mut [F128], Writer);

/// A value that is chosen so that a check holds, which passes the error on to a later one.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Fit {
    /// This entry of the bus's first so many pairs.
    Pairs { entry: usize, count: usize },
    /// A part's `v_a`, so that the `v_z` that the verifier derives is true.
    A(usize),
    /// A part's `v_p`.
    Ports(usize),
    /// One of a part's 128 values.
    Values(usize),
}

#[derive(Clone)]
pub(crate) struct Oracle<'a> {
    pub(crate) system: &'a System<'a>,
    /// The system that the transcript binds, if not the one above.
    pub(crate) claimed: Option<&'a System<'a>>,
    /// For each part: one for each instance, and more for any dead ones that are not all zero. Where
    /// `z` is longer than `a`, the rest of it is committed and takes no part in the zerocheck.
    pub(crate) traces: Vec<Vec<Trace>>,
    /// What to commit to, if not the traces' cells.
    pub(crate) committed: Option<Vec<Vec<Trace>>>,
    pub(crate) lie: Lie<'a>,
    pub(crate) fits: Vec<Fit>,
    pub(crate) force: Force<'a>,
    /// The row of the ledger before which one bit of work is missing.
    pub(crate) short_nonce: Option<usize>,
    /// Whether to stop after the ring switch's draw.
    pub(crate) skips_opening: bool,
}

impl<'a> Oracle<'a> {
    pub(crate) fn new(system: &'a System<'a>, inputs: &[impl AsRef<[u8]>]) -> Self {
        let parts = system.parts().iter().zip(inputs);
        let traces = parts.map(|(part, inputs)| Trace::batch(part, inputs.as_ref()));
        Self::on_traces(system, traces.collect())
    }

    pub(crate) fn on_traces(system: &'a System<'a>, traces: Vec<Vec<Trace>>) -> Self {
        Self {
            system,
            claimed: None,
            traces,
            committed: None,
            lie: &|_, _, _| {},
            fits: Vec::new(),
            force: &|_, _| {},
            short_nonce: None,
            skips_opening: false,
        }
    }

    /// The same prover, with one more value chosen.
    pub(crate) fn fitting(&self, fit: Fit) -> Self {
        Self { fits: [&self.fits[..], &[fit]].concat(), ..self.clone() }
    }

    pub(crate) fn prove(&self, scheme: &impl SchemeProver, context: &[u8]) -> Vec<u8> {
        let packing =
            Packing::new(&Reduction::cubes(self.system), |words| scheme.max_lanes(words), 0);
        let (bits, dense) = (scheme.target_bits(), scheme.description(packing.shape()));
        let claimed = self.claimed.unwrap_or(self.system);
        let transcript = binding::start(claimed, &packing.description(&dense), bits, context);
        let list = scheme.list_size(packing.shape()).ceil() as usize;
        let mut run = Run { oracle: self, transcript, bits, list };

        let polynomial =
            switch::polynomial(&packing, self.committed.as_ref().unwrap_or(&self.traces));
        let committed = run.commit(scheme, &packing, &polynomial);
        let mut shares = run.glue().into_iter();
        let points =
            Vec::from_iter((0..self.traces.len()).map(|part| run.part(part, shares.next())));
        let weight = run.switch(&packing, &points);
        if !self.skips_opening {
            run.open(scheme, committed, &packing, [&weight, &polynomial]);
        }
        run.transcript.finish()
    }
}

/// A proof in the making.
struct Run<'a> {
    oracle: &'a Oracle<'a>,
    transcript: Writer,
    bits: u32,
    list: usize,
}

impl Run<'_> {
    /// Returns the message as it was sent.
    fn send<const N: usize>(&mut self, name: (&str, usize), message: &[F128]) -> [F128; N] {
        let mut message: [F128; N] = message.try_into().unwrap();
        (self.oracle.lie)(name, &mut message, self.transcript.clone());
        self.transcript.send(&message);
        message
    }

    /// Draws `len` elements, of which `bad` are bad for each witness in the list.
    fn draw(&mut self, bad: usize, len: usize) -> Vec<F128> {
        let work = (log2_ceil(self.list * bad) as u32 + self.bits).saturating_sub(128);
        let (row, transcript) = (self.transcript.draws().len(), &mut self.transcript);
        let mut point = if self.oracle.short_nonce == Some(row) {
            let nonce = (0..u64::MAX).find(|&n| transcript.work(HashKind::Blake3, n) == work - 1);
            transcript.send_nonce(nonce.unwrap());
            transcript.point("", len)
        } else {
            transcript.draw(&Round::new("", 0.0).after_grinding(work), len)
        };
        (self.oracle.force)(row, &mut point);
        point
    }

    fn fits(&self, fit: Fit) -> bool {
        self.oracle.fits.contains(&fit)
    }
}

/// The claim after a round that leaves out the factor `eq(r, X)`.
fn next_weighted(claim: F128, r: F128, [c1, c2]: [F128; 2], x: F128) -> F128 {
    let c0 = claim + r * (c1 + c2);
    c0 + c1 * x + c2 * x * x
}
