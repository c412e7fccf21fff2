//! Ranges of ports, and their names. A name is for people: no digest or transcript has it.

use std::fmt;
use std::ops::Range;

use crate::{Builder, Circuit, Error, Port, Wire};

/// Consecutive inputs, or consecutive outputs.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct PortRange {
    first: Port,
    width: usize,
}

impl PortRange {
    /// The `width` ports from `first` on.
    pub const fn new(first: Port, width: usize) -> Self {
        Self { first, width }
    }

    /// The first port.
    pub const fn first(self) -> Port {
        self.first
    }

    /// The number of ports.
    pub const fn width(self) -> usize {
        self.width
    }

    /// Whether these are inputs.
    pub const fn is_input(self) -> bool {
        matches!(self.first, Port::Input(_))
    }

    /// Their numbers among the inputs, or among the outputs.
    pub const fn bits(self) -> Range<usize> {
        let (Port::Input(first) | Port::Output(first)) = self.first;
        first..first.saturating_add(self.width)
    }
}

impl fmt::Display for PortRange {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} {:?}", if self.is_input() { "inputs" } else { "outputs" }, self.bits())
    }
}

/// Named ranges, in the order that they were named.
pub(crate) type Names = Vec<(String, PortRange)>;

/// Checks that no name is given twice, and that each is of ports that exist.
pub(crate) fn check_names(names: &Names, inputs: usize, outputs: usize) -> Result<(), Error> {
    let mut seen = std::collections::HashSet::new();
    for (name, ports) in names {
        let refuse = |reason| Err(Error::PortName { name: name.clone(), reason });
        if !seen.insert(name) {
            return refuse("is given twice");
        }
        if ports.width == 0 || ports.bits().end > if ports.is_input() { inputs } else { outputs } {
            return refuse("is of no port, or passes the last one");
        }
    }
    Ok(())
}

impl Builder {
    /// Names any range of ports. [`build`](Self::build) refuses a name that is given twice.
    pub fn name(&mut self, name: &str, ports: PortRange) {
        self.names.push((name.into(), ports));
    }

    /// The `N` input bits from `first` on, which it names.
    ///
    /// # Panics
    /// If the circuit has no such inputs.
    pub fn named_inputs<const N: usize>(&mut self, name: &str, first: usize) -> [Wire; N] {
        self.name(name, PortRange::new(Port::Input(first), N));
        self.inputs(first)
    }

    /// Appends output bits, and names them.
    pub fn named_output(&mut self, name: &str, wires: impl IntoIterator<Item = Wire>) {
        let first = self.outputs.len();
        self.output(wires);
        self.name(name, PortRange::new(Port::Output(first), self.outputs.len() - first));
    }
}

impl Circuit {
    /// Every name, with its ports.
    pub fn port_names(&self) -> impl Iterator<Item = (&str, PortRange)> {
        self.names.iter().map(|(name, ports)| (name.as_str(), *ports))
    }

    /// The ports with this name.
    ///
    /// # Panics
    /// If there are none. Look in [`port_names`](Self::port_names) for a name that may be absent.
    #[track_caller]
    pub fn ports(&self, name: &str) -> PortRange {
        let Some((_, ports)) = self.port_names().find(|(own, _)| *own == name) else {
            let names = Vec::from_iter(self.port_names().map(|(name, _)| name));
            panic!("no ports are named {name:?}; the names are {names:?}");
        };
        ports
    }

    /// `ports` for a message, with the names that they have: ``inputs 256..320 (`block`[0..64])``.
    pub fn describe(&self, ports: PortRange) -> String {
        let part = |(name, named): (&str, PortRange)| {
            let (asked, own) = (ports.bits(), named.bits());
            let shared = asked.start.max(own.start)..asked.end.min(own.end);
            if named.is_input() != ports.is_input() || shared.is_empty() {
                None
            } else if shared == own {
                Some(format!("`{name}`"))
            } else {
                Some(format!("`{name}`[{}..{}]", shared.start - own.start, shared.end - own.start))
            }
        };
        match Vec::from_iter(self.port_names().filter_map(part)).join(", ").as_str() {
            "" => ports.to_string(),
            names => format!("{ports} ({names})"),
        }
    }
}
