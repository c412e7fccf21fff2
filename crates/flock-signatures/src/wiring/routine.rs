//! What a [`Draft`](super::Draft) records.
//!
//! A routine's *memory* has a *slot* for each instance that it makes and each call: the inputs, the
//! outputs and, for a call, the result. A byte lies between any two of those, so that no piece of a
//! string runs from one into the next. Slot 0 is the *frame*, whose first inputs are the arguments.
//! The ports of a call's slot are those of the callee's frame.

use std::collections::HashMap;
use std::fmt::Debug;
use std::ops::Range;
use std::sync::{Arc, LazyLock, Mutex, PoisonError};

use super::Unit;
use super::equations::{Equation, Term};
use crate::parts::Hash;

/// What a slot is an instance of.
#[derive(Clone, Debug)]
pub(crate) enum Target {
    Unit(Unit),
    Call(Arc<Routine>),
    /// The last block of the message's hash. It is no instance of its own, and has only outputs.
    LastBlock(Unit),
}

impl Target {
    /// The circuit whose ports the slot has.
    pub(crate) fn unit(&self) -> Unit {
        match self {
            Self::Unit(unit) | Self::LastBlock(unit) => *unit,
            Self::Call(callee) => callee.targets[0].0.unit(),
        }
    }

    pub(super) fn is(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::Unit(a), Self::Unit(b)) => a == b,
            (Self::Call(a), Self::Call(b)) => Arc::ptr_eq(a, b),
            _ => false,
        }
    }
}

/// One instance, or one call. The ranges are bytes of memory.
#[derive(Clone, Debug)]
pub(crate) struct Slot {
    /// The place of its target in the routine's list.
    pub(crate) target: usize,
    /// How many earlier slots have that target.
    pub(crate) column: u64,
    pub(super) inputs: Range<usize>,
    pub(super) outputs: Range<usize>,
    pub(super) result: Range<usize>,
}

/// A value of the statement, which differs from one signature to the next.
#[derive(Clone, Debug)]
pub(crate) enum Public {
    /// Four bytes that no other signature of the segment has.
    Number,
    /// These bytes of the key.
    Key(Range<usize>),
    /// These bytes of the text.
    Text(Range<usize>),
}

/// The statement's values for one signature.
#[derive(Debug)]
pub(crate) struct Publics<'a> {
    number: [u8; 4],
    key: &'a [u8],
    /// What is signed, with the padding of its hash.
    text: Vec<u8>,
}

impl<'a> Publics<'a> {
    pub(crate) fn new(routine: &Routine, number: u32, key: &'a [u8], mut text: Vec<u8>) -> Self {
        if let Some(tail) = &routine.tail {
            text.extend(tail.hash.padding(tail.prefix + text.len()));
        }
        Self { number: number.to_le_bytes(), key, text }
    }

    pub(super) fn get(&self, public: &Public) -> &[u8] {
        match public {
            Public::Number => &self.number,
            Public::Key(bytes) => &self.key[bytes.clone()],
            Public::Text(bytes) => &self.text[bytes.clone()],
        }
    }

    /// The blocks of the message's hash that hold nothing secret.
    pub(super) fn blocks(&self, tail: &Tail) -> std::slice::Chunks<'_, u8> {
        self.text[tail.hash.rest_of_block(tail.prefix)..].chunks(tail.hash.block())
    }
}

/// The end of the message's hash, which has as many blocks as each message needs.
#[derive(Debug)]
pub(super) struct Tail {
    pub(super) hash: Hash,
    /// The number of bytes that are hashed before the text.
    pub(super) prefix: usize,
    /// The state after the blocks that hold them.
    pub(super) state: Term,
}

/// One step of running a routine. Addresses are in bytes, but for `XorBits`.
#[derive(Debug)]
pub(super) enum Op {
    Copy {
        from: Range<usize>,
        to: usize,
    },
    XorBits {
        from: Range<usize>,
        to: usize,
    },
    /// Copies from the signature.
    Read {
        from: Range<usize>,
        to: usize,
    },
    Public {
        value: Public,
        to: usize,
    },
    /// Finds this fault unless the bytes are zero.
    Require {
        zero: Range<usize>,
        fault: &'static str,
    },
    Evaluate {
        slot: usize,
        unit: Unit,
    },
    /// The callee reads the signature from `cursor` on.
    Call {
        slot: usize,
        callee: Arc<Routine>,
        cursor: usize,
    },
    /// Finds what a chain's link receives, by running `step` until the chain ends.
    Walk {
        slot: usize,
        step: Arc<Routine>,
    },
    /// Hashes the tail.
    Finish {
        state: usize,
        to: usize,
    },
}

/// A straight-line program, and the equations that hold between its slots.
#[derive(Debug, Default)]
pub(crate) struct Routine {
    #[cfg_attr(not(test), expect(dead_code, reason = "tests find their slots by it"))]
    pub(crate) name: &'static str,
    /// The memory at the start, which has every constant.
    pub(super) image: Vec<u8>,
    /// Each with its number of slots.
    pub(crate) targets: Vec<(Target, u64)>,
    pub(super) slots: Vec<Slot>,
    pub(super) ops: Vec<Op>,
    pub(super) equations: Vec<Equation>,
    pub(super) publics: Vec<(Term, usize, Public)>,
    pub(super) tail: Option<Tail>,
    /// The bytes of arguments.
    pub(super) arguments: usize,
    /// The result's bytes of memory.
    pub(super) result: Range<usize>,
    /// The length of the longest path of calls below it.
    pub(super) height: usize,
    /// The bytes of the signature that it reads, with its callees.
    pub(crate) signature_bytes: usize,
    /// The most steps that its chains and its callees' can take.
    pub(crate) most_steps: u64,
}

impl Routine {
    pub(crate) fn named(self, name: &'static str) -> Self {
        Self { name, ..self }
    }

    /// The one routine that `build` makes under this `name` for these `parameters`.
    pub(crate) fn shared(
        name: &'static str,
        parameters: impl Debug,
        build: impl FnOnce() -> Self,
    ) -> Arc<Self> {
        static ALL: LazyLock<Mutex<HashMap<String, Arc<Routine>>>> = LazyLock::new(Mutex::default);
        let all = || ALL.lock().unwrap_or_else(PoisonError::into_inner);
        let key = format!("{name} {parameters:?}");
        let known = all().get(&key).cloned();
        known.unwrap_or_else(|| {
            let routine = Arc::new(build().named(name));
            all().entry(key).or_insert(routine).clone()
        })
    }

    /// Calls `count` with each unit and a number of its instances, until it has had all that `runs`
    /// runs make, but for their steps and their tails.
    pub(crate) fn tally(&self, runs: u64, count: &mut impl FnMut(Unit, u64)) {
        for (target, slots) in &self.targets {
            match target {
                Target::Unit(unit) => count(*unit, runs * slots),
                Target::Call(callee) => callee.tally(runs * slots, count),
                Target::LastBlock(_) => {}
            }
        }
    }

    /// The unit of the tail, and its blocks for a text of `len` bytes.
    pub(crate) fn tail_blocks(&self, len: usize) -> Option<(Unit, u64)> {
        let Tail { hash, prefix, .. } = *self.tail.as_ref()?;
        Some((hash.unit(), (hash.blocks(prefix + len) - prefix.div_ceil(hash.block())) as u64))
    }
}
