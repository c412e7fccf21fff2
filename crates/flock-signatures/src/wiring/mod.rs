//! A small language for verifiers that only hash and move bits.
//!
//! A scheme is written once, as ordinary code on the symbolic [`Bits`] of a [`Draft`]. That records a
//! [`Routine`]: instances of a few [`Unit`]s, calls of other routines, and linear equations between
//! their ports. The same routine then has two readings:
//!
//! | Reader | Gives |
//! |---|---|
//! | [`Layout`] | The rules: each equation is one rule, with a row for each time that the routine runs |
//! | [`Run`] | The native check of a signature, and the records of its instances |

mod bits;
mod draft;
mod equations;
mod layout;
mod routine;
mod run;
mod units;

pub(crate) use bits::Bits;
pub(crate) use draft::{Draft, Input, Instance};
pub(crate) use layout::{Layout, Row};
pub(crate) use routine::{Public, Publics, Routine};
#[cfg(test)]
pub(crate) use routine::{Slot, Target};
pub(crate) use run::{Recorder, Run};
pub(crate) use units::{Fork, Link, Unit};
