//! What instances put on the bus: wiring that depends on the witness.

use flock_bus::Side;
use flock_field::F128;

use crate::{Circuit, Port};

/// Each instance of one part sends, or receives, one tuple. A [`System`](crate::System) holds only
/// if the tuples sent and the tuples received are equal as multisets.
///
/// A tuple is its *tag* and its *fields*. Give each purpose a tag of its own, so that no tuple can
/// serve another. Where instances both receive and send, make something rise on the way through,
/// or some of them can feed each other in a cycle.
///
/// ```
/// use flock_r1cs::{Flow, Port};
///
/// // Instances of part 1 whose first input is set send their 256 output bits, as two fields.
/// let digests = Flow::send(1, 7).when(Port::Input(0)).field(Port::Output(0), 256);
/// assert_eq!(digests.fields().len(), 2);
/// ```
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Flow {
    part: usize,
    side: Side,
    tag: u64,
    enable: Option<Port>,
    fields: Vec<(Port, usize)>,
}

impl Flow {
    /// The most fields in a tuple.
    pub const MAX_FIELDS: usize = 256;

    /// Every instance of `part` sends a tuple with this `tag`, and no fields yet.
    pub fn send(part: usize, tag: u64) -> Self {
        Self { part, side: Side::Send, tag, enable: None, fields: Vec::new() }
    }

    /// Every instance of `part` receives one.
    pub fn receive(part: usize, tag: u64) -> Self {
        Self { side: Side::Receive, ..Self::send(part, tag) }
    }

    /// Only the instances in which this port is 1 do.
    #[must_use]
    pub fn when(self, enable: Port) -> Self {
        Self { enable: Some(enable), ..self }
    }

    /// Appends `width` consecutive ports: one field for each 128, lowest bit first.
    #[must_use]
    pub fn field(mut self, first: Port, width: usize) -> Self {
        // A width of zero, or past every limit, leaves something for `check` to refuse.
        for at in (0..width.clamp(1, 128 * Self::MAX_FIELDS + 1)).step_by(128) {
            self.fields.push((first.plus(at), (width - at).min(128)));
        }
        self
    }

    /// The same flow from another part.
    #[must_use]
    pub fn with_part(self, part: usize) -> Self {
        Self { part, ..self }
    }

    /// The part.
    pub fn part(&self) -> usize {
        self.part
    }

    /// Whether it sends or receives.
    pub fn side(&self) -> Side {
        self.side
    }

    /// The tag.
    pub fn tag(&self) -> u64 {
        self.tag
    }

    /// The port that enables an instance, unless all are enabled.
    pub fn enable(&self) -> Option<Port> {
        self.enable
    }

    /// Each field's first port, and its width.
    pub fn fields(&self) -> &[(Port, usize)] {
        &self.fields
    }

    /// Why this is no flow of `circuit`, if it is not.
    pub(crate) fn check(&self, circuit: &Circuit) -> Result<(), &'static str> {
        let exists = |&(port, width): &(Port, usize)| match port {
            Port::Input(bit) => bit.saturating_add(width) <= circuit.input_bits(),
            Port::Output(bit) => bit.saturating_add(width) <= circuit.output_bits(),
        };
        if self.fields.len() > Self::MAX_FIELDS {
            Err("it has too many fields")
        } else if self.fields.iter().any(|&(_, width)| width == 0) {
            Err("a field's width is zero")
        } else if !self.fields.iter().chain(&self.enable.map(|port| (port, 1))).all(exists) {
            Err("it passes the last port")
        } else {
            Ok(())
        }
    }
}

/// A tuple that the statement itself sends or receives.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Tuple {
    side: Side,
    tag: u64,
    fields: Vec<u128>,
}

impl Tuple {
    /// A tuple that is sent, with no fields yet.
    pub fn send(tag: u64) -> Self {
        Self { side: Side::Send, tag, fields: Vec::new() }
    }

    /// A tuple that is received.
    pub fn receive(tag: u64) -> Self {
        Self { side: Side::Receive, ..Self::send(tag) }
    }

    /// Appends one field, whose lowest bit stands for the first port.
    #[must_use]
    pub fn field(mut self, value: impl Into<u128>) -> Self {
        self.fields.push(value.into());
        self
    }

    /// Appends the fields that [`Flow::field`] makes of ports that carry `bytes`.
    #[must_use]
    pub fn bytes(self, bytes: &[u8]) -> Self {
        let word = |bytes: &[u8]| bytes.iter().rfold(0, |high, &byte| high << 8 | u128::from(byte));
        bytes.chunks(16).map(word).fold(self, Self::field)
    }

    /// Whether it is sent or received.
    pub fn side(&self) -> Side {
        self.side
    }

    /// The tag.
    pub fn tag(&self) -> u64 {
        self.tag
    }

    /// The fields.
    pub fn fields(&self) -> &[u128] {
        &self.fields
    }

    pub(crate) fn elements(&self) -> Vec<F128> {
        self.fields.iter().copied().map(F128::new).collect()
    }
}
