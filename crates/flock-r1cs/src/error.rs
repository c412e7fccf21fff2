//! The crate's error.

/// Why a circuit, a relation or a witness is refused.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// Something is larger than its stated limit.
    #[error("{found} {what} is past the limit of {limit}")]
    Limit {
        /// What was counted.
        what: &'static str,
        /// How many there are.
        found: u64,
        /// How many there may be.
        limit: u64,
    },
    /// A gate or an output names a wire that is past this builder's own, and so another's.
    #[error("a wire does not belong to this circuit")]
    ForeignWire,
    /// A batch needs an instance.
    #[error("a batch needs at least one instance")]
    NoInstances,
    /// A rule does not fit the circuit or the batch.
    #[error("rule {rule} is malformed: {reason}")]
    MalformedRule {
        /// The rule's index.
        rule: usize,
        /// What is wrong with it.
        reason: &'static str,
    },
    /// A flow does not fit its part, or the other flows.
    #[error("flow {flow} is malformed: {reason}")]
    #[non_exhaustive]
    MalformedFlow {
        /// The flow's index.
        flow: usize,
        /// What is wrong with it.
        reason: &'static str,
    },
    /// A public tuple does not fit the flows.
    #[error("public tuple {tuple} is malformed: {reason}")]
    #[non_exhaustive]
    MalformedTuple {
        /// The tuple's index.
        tuple: usize,
        /// What is wrong with it.
        reason: &'static str,
    },
    /// The witness does not balance the bus.
    #[error("the bus does not balance: {0}")]
    Unmatched(Box<crate::Unmatched>),
    /// The inputs are not one list for each part.
    #[error("expected the inputs of {expected} parts, found those of {found}")]
    #[non_exhaustive]
    InputParts {
        /// The number of parts.
        expected: usize,
        /// The number of lists given.
        found: usize,
    },
    /// The inputs are not one record for each instance.
    #[error("expected {expected} bytes of inputs, found {found}")]
    InputLength {
        /// The instance count times the record length.
        expected: u64,
        /// The length given.
        found: u64,
    },
    /// The witness does not satisfy a rule.
    #[error("the inputs break row {row} of rule {rule}")]
    BrokenRule {
        /// The rule's index.
        rule: usize,
        /// The first broken row.
        row: u64,
    },
    /// The witness does not satisfy a rule, and this is how.
    #[error("{0}")]
    Mismatch(Box<crate::Mismatch>),
    /// A name for ports is refused.
    #[error("the name {name:?} {reason}")]
    #[non_exhaustive]
    PortName {
        /// The name.
        name: String,
        /// What is wrong with it.
        reason: &'static str,
    },
}

impl Error {
    /// The same error with no value of the witness in it.
    #[must_use]
    pub fn without_secrets(mut self) -> Self {
        match &mut self {
            Self::Mismatch(row) => (row.found, row.expected) = Default::default(),
            Self::Unmatched(tuple) => tuple.fields.clear(),
            _ => {}
        }
        self
    }

    pub(crate) fn limit(what: &'static str, found: u64, limit: u64) -> Result<(), Self> {
        if found > limit { Err(Self::Limit { what, found, limit }) } else { Ok(()) }
    }
}
