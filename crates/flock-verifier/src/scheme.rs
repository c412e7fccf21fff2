//! Either format's protocol, under a scheme that is chosen at run time.

use flock_pcs::{Parameters, Scheme};
use flock_r1cs::{Relation, System};
use flock_ringswitch::BooleanScheme;
use flock_transcript::{Format, Ledger};

use crate::protocol::{self, Trace};
use crate::system::{self, Hiding};

/// A segment's protocol, whose scheme's type is forgotten.
pub(crate) trait Protocol {
    fn format(&self) -> Format;
    fn target_bits(&self) -> u32;
    fn ledger(&self, system: System) -> Ledger;
    fn trace(&self, system: System, context: &[u8], proof: &[u8]) -> (Trace, Ledger);
}

/// Format 1, under a scheme that commits to bits.
pub(crate) struct Boolean<'a, S>(pub(crate) &'a S);

/// Format 2, under a dense scheme.
pub(crate) struct Dense<'a, S>(pub(crate) &'a S);

/// Format 2 in zero knowledge, under Ligerito.
pub(crate) struct Masked(pub(crate) Parameters);

fn relation(system: System) -> Relation {
    system.into_relation().expect("a header of format 1 is for one circuit")
}

impl<S: BooleanScheme> Protocol for Boolean<'_, S> {
    fn format(&self) -> Format {
        Format::One
    }

    fn target_bits(&self) -> u32 {
        self.0.target_bits()
    }

    fn ledger(&self, system: System) -> Ledger {
        protocol::ledger(self.0, &relation(system))
    }

    fn trace(&self, system: System, context: &[u8], proof: &[u8]) -> (Trace, Ledger) {
        let relation = relation(system);
        (protocol::trace(self.0, &relation, context, proof), protocol::ledger(self.0, &relation))
    }
}

impl<S: Scheme> Protocol for Dense<'_, S> {
    fn format(&self) -> Format {
        Format::Two
    }

    fn target_bits(&self) -> u32 {
        self.0.target_bits()
    }

    fn ledger(&self, system: System) -> Ledger {
        system::ledger(self.0, &system)
    }

    fn trace(&self, system: System, context: &[u8], proof: &[u8]) -> (Trace, Ledger) {
        (system::trace(self.0, &system, context, proof), system::ledger(self.0, &system))
    }
}

impl Protocol for Masked {
    fn format(&self) -> Format {
        Format::Two
    }

    fn target_bits(&self) -> u32 {
        self.0.bits()
    }

    fn ledger(&self, system: System) -> Ledger {
        Hiding::new(self.0, &system).ledger()
    }

    fn trace(&self, system: System, context: &[u8], proof: &[u8]) -> (Trace, Ledger) {
        let hiding = Hiding::new(self.0, &system);
        (system::trace_hiding(&hiding, context, proof), hiding.ledger())
    }
}
