//! Makes the witness that a verifier with one fault would accept.
//!
//! A *twist* changes the inputs of some slots during a run, and all that follows is computed from the
//! changed values. The top tree then signs whatever reaches it. So the run ends at the key's root, and
//! only the rule or the flow that the twist goes against can catch it.

use std::cell::{Cell, RefCell};

use flock_signer::{Signed, Signer};
use flock_statement::{Compound, Extent};
use flock_transcript::Rejection;

use super::false_prover::verdict;
use super::{entry, system};
use crate::entry::Profile;
use crate::wiring::{Routine, Row, Run, Slot, Target, Unit};
use crate::{Signatures, segment};

/// The slot whose inputs a twist is given.
pub(super) struct Site<'a> {
    /// The routine's name.
    pub(super) routine: &'a str,
    /// The callee's name, or `link`, `fork` or `hash`.
    pub(super) target: &'a str,
    /// How many earlier slots of the routine have that target.
    pub(super) column: u64,
}

impl Site<'_> {
    pub(super) fn is(&self, routine: &str, target: &str, column: u64) -> bool {
        (self.routine, self.target, self.column) == (routine, target, column)
    }
}

pub(super) type Twist<'a> = &'a dyn Fn(&Site, &mut [u8]);

/// How a forgery ended.
#[derive(Debug, PartialEq)]
pub(super) struct Outcome {
    /// The requirements that the twisted run itself broke.
    pub(super) faults: Vec<&'static str>,
    pub(super) verdict: Result<(), Rejection>,
}

/// Twists the bottom layer of what `sign` makes, and FORS. In HSS, which starts at the top, it twists
/// what comes before any layer.
pub(super) fn forge(sign: impl Fn(&mut Signer) -> Signed, twist: Twist) -> (Signed, Outcome) {
    let mut signer = Signer::new(1);
    let (layers, inputs) = (Cell::new(0), RefCell::new(Vec::new()));
    let first = sign(&mut signer.clone());
    let (entry, is_hss) = (entry(&first).unwrap(), first.scheme == "hss");
    let tamper = |routine: &Routine, slot: &Slot, bytes: &mut [u8]| {
        let target = match &routine.targets[slot.target].0 {
            Target::Call(callee) => callee.name,
            Target::Unit(Unit::Link(_)) => "link",
            Target::Unit(Unit::Fork(_)) => "fork",
            _ => "hash",
        };
        if target.ends_with("layer") || target == "LMS tree" {
            layers.set(layers.get() + 1);
            // The arguments are a place, whose key has 16 or 32 bytes, and then the input.
            let input = &bytes[if is_hss { 33 } else { 49 }..][..entry.set.family().n];
            inputs.borrow_mut().push(input.to_vec());
        }
        if layers.get() <= usize::from(!is_hss) {
            twist(&Site { routine: routine.name, target, column: slot.column }, bytes);
        }
    };
    let start = |signature| {
        layers.set(0);
        let mut run = Run::new(signature);
        run.tamper = Some(&tamper);
        run
    };
    let shape = entry.set.shape(&first.signature).unwrap();
    let routine = entry.set.routine(shape);
    start(&first.signature).start(&routine, Some(&entry.publics(&routine, 0)), Row::default());
    signer.top_input = if is_hss { inputs.take().first().cloned() } else { inputs.take().pop() };
    let signed = sign(&mut signer);
    let outcome = prove(&signed, &signed, || start(&signed.signature));
    (signed, outcome)
}

/// Offers the records that `start` makes of `signed`, as a proof of `claimed`.
pub(super) fn prove<'a>(claimed: &Signed, signed: &Signed, start: impl Fn() -> Run<'a>) -> Outcome {
    let [claimed, own] =
        [claimed, signed].map(|s| Signatures::new(vec![entry(s).unwrap()]).unwrap());
    let (entry, mut run) = (&own.entries()[0], start());
    let shape = entry.set.shape(&signed.signature).unwrap();
    let routine = entry.set.routine(shape);
    run.start(&routine, Some(&entry.publics(&routine, 0)), Row::default());

    let hints = segment::hints(own.entries(), [Profile { shape, steps: run.steps }].into_iter());
    let (mut segment, mut records) =
        (own.segment(0..1, &hints).unwrap(), vec![Vec::new(); own.parts().len()]);
    segment.allocate(own.units(), &mut records);
    segment.record(0, entry.set.family(), start(), &mut records);
    let sizes = [segment.layout.counts(), &hints].concat();
    let extent = Extent::whole(&claimed).unwrap().with_sizes(&sizes);
    let verdict = match extent.and_then(|extent| system(&extent)) {
        Ok(system) => verdict(&system, &Vec::from_iter(records.iter().map(Vec::as_slice))),
        Err(_) => Err(Rejection::Check("sizes")),
    };
    Outcome { faults: run.faults, verdict }
}
