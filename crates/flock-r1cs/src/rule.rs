//! Rules: the linear relations between ports that a statement compiles to.

use std::ops::Range;

use crate::{Circuit, Error, PortRange, Relation};

/// The first bit of a range of ports.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Port {
    /// The range starts at this input bit.
    Input(usize),
    /// The range starts at this output bit.
    Output(usize),
}

impl Port {
    /// The port so many `bits` further on.
    #[must_use]
    pub const fn plus(self, bits: usize) -> Self {
        match self {
            Self::Input(first) => Self::Input(first.saturating_add(bits)),
            Self::Output(first) => Self::Output(first.saturating_add(bits)),
        }
    }
}

/// The instance that a term names in each row of its rule.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Instances {
    /// Row `j` names instance `start + (j << log_step)`. Costs the verifier O(log K).
    Run {
        /// The instance of row 0.
        start: u64,
        /// The logarithm of the distance between rows.
        log_step: u32,
    },
    /// Row `j` names entry `j`. Costs the verifier its length.
    List(Vec<u64>),
}

impl Instances {
    /// Consecutive instances from `start`.
    pub const fn run(start: u64) -> Self {
        Self::Run { start, log_step: 0 }
    }

    /// The instance named in `row`.
    ///
    /// # Panics
    /// If a list has no such row.
    pub fn at(&self, row: u64) -> u64 {
        match self {
            Self::Run { start, log_step } => start + (row << log_step),
            Self::List(list) => list[row as usize],
        }
    }
}

/// One operand of a rule: a range of ports, in one instance for each row.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Term {
    part: usize,
    port: Port,
    instances: Instances,
}

impl Term {
    /// The part that the instances are in. A [`Relation`](crate::Relation) has only part 0.
    pub fn part(&self) -> usize {
        self.part
    }

    /// Where the range starts. Its width is the rule's.
    pub fn port(&self) -> Port {
        self.port
    }

    /// The instance in each row.
    pub fn instances(&self) -> &Instances {
        &self.instances
    }
}

/// The public side of a rule. A value has `width.div_ceil(8)` bytes, lowest bit first, and its
/// spare bits are zero.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Values {
    /// One value for all rows.
    Same(Vec<u8>),
    /// One value for each row, concatenated.
    PerRow(Vec<u8>),
}

/// In each row, the XOR of the terms' port ranges equals a public value.
///
/// ```
/// use flock_r1cs::{Instances, Port, Rule};
///
/// // The output of each of 100 instances is the input of the next.
/// let links = Rule::new(256, 99)
///     .term(Port::Output(0), Instances::run(0))
///     .term(Port::Input(0), Instances::run(1));
/// assert_eq!(links.value(7), [0; 32]);
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Rule {
    width: usize,
    rows: u64,
    terms: Vec<Term>,
    values: Values,
}

impl Rule {
    /// A rule on ranges of `width` bits, with no terms yet and the value zero.
    pub fn new(width: usize, rows: u64) -> Self {
        let zero = vec![0; width.min(Circuit::MAX_PORTS).div_ceil(8)];
        Self { width, rows, terms: Vec::new(), values: Values::Same(zero) }
    }

    /// In each of `instances`, `ports` are zero, or what [`equals`](Self::equals) or
    /// [`equals_each`](Self::equals_each) goes on to say.
    pub fn pin(ports: PortRange, instances: Range<u64>) -> Self {
        let rows = instances.end.saturating_sub(instances.start);
        Self::new(ports.width(), rows).term(ports.first(), Instances::run(instances.start))
    }

    /// The ports `from` in each of `instances` equal the ports `to` in as many instances from `first` on.
    ///
    /// # Panics
    /// If the two ranges differ in width.
    #[track_caller]
    pub fn link((from, instances): (PortRange, Range<u64>), (to, first): (PortRange, u64)) -> Self {
        assert_eq!(from.width(), to.width(), "a link between ranges of one width");
        Self::pin(from, instances).term(to.first(), Instances::run(first))
    }

    /// Adds a term.
    #[must_use]
    pub fn term(self, port: Port, instances: Instances) -> Self {
        self.term_in(0, port, instances)
    }

    /// Adds a term on the instances of one `part` of a [`System`](crate::System).
    #[must_use]
    pub fn term_in(mut self, part: usize, port: Port, instances: Instances) -> Self {
        self.terms.push(Term { part, port, instances });
        self
    }

    /// The same rule with every term in `part`.
    #[must_use]
    pub fn in_part(self, part: usize) -> Self {
        self.with_parts(|_| part)
    }

    /// The same rule with the part of each term renumbered.
    #[must_use]
    pub fn with_parts(mut self, renumber: impl Fn(usize) -> usize) -> Self {
        self.terms.iter_mut().for_each(|term| term.part = renumber(term.part));
        self
    }

    /// Sets one value for all rows.
    #[must_use]
    pub fn equals(self, value: impl Into<Vec<u8>>) -> Self {
        Self { values: Values::Same(value.into()), ..self }
    }

    /// Sets a value for each row, concatenated.
    #[must_use]
    pub fn equals_each(self, values: impl Into<Vec<u8>>) -> Self {
        Self { values: Values::PerRow(values.into()), ..self }
    }

    /// Sets each row's value to its number, counted from `first`. A number that does not fit the
    /// width makes the rule malformed.
    ///
    /// These are ordinary values for each row, so no cut of the rule can renumber them.
    #[must_use]
    pub fn equals_numbers(self, first: u64) -> Self {
        let (len, end) = (self.value_bytes(), u128::from(first) + u128::from(self.rows));
        if self.rows > Relation::MAX_COUNT || end > 1 << self.width.min(127) {
            return self.equals([]);
        }
        let bytes =
            |number: u128| number.to_le_bytes().into_iter().chain(std::iter::repeat(0)).take(len);
        self.equals_each((u128::from(first)..end).flat_map(bytes).collect::<Vec<_>>())
    }

    fn value_bytes(&self) -> usize {
        self.width.min(Circuit::MAX_PORTS).div_ceil(8)
    }

    /// The number of bits in each range.
    pub fn width(&self) -> usize {
        self.width
    }

    /// The number of rows.
    pub fn rows(&self) -> u64 {
        self.rows
    }

    /// The terms.
    pub fn terms(&self) -> &[Term] {
        &self.terms
    }

    /// The public values.
    pub fn values(&self) -> &Values {
        &self.values
    }

    /// The public value of `row`.
    ///
    /// # Panics
    /// If there is none for that row.
    pub fn value(&self, row: u64) -> &[u8] {
        let len = self.width.div_ceil(8);
        match &self.values {
            Values::Same(value) => value,
            Values::PerRow(values) => &values[row as usize * len..][..len],
        }
    }

    /// Checks that this, rule `index`, names only ports of `circuit` and instances below `count`.
    pub fn validate(&self, index: usize, circuit: &Circuit, count: u64) -> Result<(), Error> {
        self.validate_in(index, |part| (part == 0).then_some((circuit, count)))
    }

    /// The same, where `parts` gives each part's circuit and count.
    pub fn validate_in<'a>(
        &self,
        index: usize,
        parts: impl Fn(usize) -> Option<(&'a Circuit, u64)>,
    ) -> Result<(), Error> {
        let require = |holds: bool, reason| {
            if holds { Ok(()) } else { Err(Error::MalformedRule { rule: index, reason }) }
        };
        require(self.width > 0, "its width is zero")?;
        require(!self.terms.is_empty(), "it has no terms")?;
        for term in &self.terms {
            let Some((circuit, count)) = parts(term.part) else {
                return require(false, "a term names a part that does not exist");
            };
            let (offset, ports) = match term.port {
                Port::Input(offset) => (offset, circuit.input_bits()),
                Port::Output(offset) => (offset, circuit.output_bits()),
            };
            require(offset.saturating_add(self.width) <= ports, "a range passes the last port")?;
            let live = match &term.instances {
                Instances::Run { start, log_step } => {
                    require(*log_step < u64::BITS, "a run's step is too large")?;
                    let span = u128::from(self.rows.saturating_sub(1)) << log_step;
                    self.rows == 0 || u128::from(*start) + span < u128::from(count)
                }
                Instances::List(list) => {
                    require(list.len() as u64 == self.rows, "a list is not one entry a row")?;
                    list.iter().all(|&instance| instance < count)
                }
            };
            require(live, "it names an instance past the batch")?;
        }
        let len = self.width.div_ceil(8);
        let (bytes, values) = match &self.values {
            Values::Same(bytes) => (bytes, 1),
            Values::PerRow(bytes) => (bytes, self.rows),
        };
        let expected = values.checked_mul(len as u64);
        require(Some(bytes.len() as u64) == expected, "its values have the wrong length")?;
        let spare = !(u8::MAX >> (8 * len - self.width));
        require(bytes.chunks(len).all(|v| v[len - 1] & spare == 0), "a value is too wide")
    }

    /// The integers and the values that a transcript binds. `locate` writes where a term starts.
    pub(crate) fn encode(&self, locate: impl Fn(&Term, &mut Vec<u64>)) -> (Vec<u64>, &[u8]) {
        let (per_row, values) = match &self.values {
            Values::Same(value) => (0, value),
            Values::PerRow(values) => (1, values),
        };
        let mut numbers = vec![self.width as u64, self.rows, per_row];
        for term in &self.terms {
            locate(term, &mut numbers);
            match &term.instances {
                Instances::Run { start, log_step } => {
                    numbers.extend([0, *start, (*log_step).into()])
                }
                Instances::List(list) => numbers.extend(std::iter::once(&1).chain(list)),
            }
        }
        (numbers, values)
    }
}
