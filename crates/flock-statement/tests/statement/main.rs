//! The tools for writing a statement, on a circuit small enough to follow by hand.

mod bus;
mod lint;
mod witness;

use std::ops::Range;
use std::sync::LazyLock;

use flock_statement::{Builder, Circuit, PortRange, Rule, Secret, Statement};

/// Inputs: a byte `x`, 100 bits `key`, and 4 with no name. Outputs: `y`, which is `x` plus the key's low byte.
static CIRCUIT: LazyLock<Circuit> = LazyLock::new(|| {
    let mut builder = Builder::new(112);
    let (_, _) = (builder.named_inputs::<8>("x", 0), builder.named_inputs::<100>("key", 8));
    let y = builder.sum::<8>(&[builder.input_word(0), builder.input_word(8)]);
    builder.named_output("y", y);
    builder.build().unwrap()
});

const SPARE: PortRange = PortRange::new(flock_statement::Port::Input(108), 4);

fn ports(name: &str) -> PortRange {
    CIRCUIT.ports(name)
}

#[derive(Clone)]
struct Plain {
    count: u64,
    rules: Vec<Rule>,
    secrets: Vec<Secret>,
}

impl Plain {
    /// Adds one secret key five times to 7. The key is chosen in the last instance, against the order of the rows.
    fn sums() -> Self {
        let rules = vec![
            Rule::pin(ports("x"), 0..1).equals([7]),
            Rule::link((ports("y"), 0..4), (ports("x"), 1)),
            Rule::link((ports("key"), 0..4), (ports("key"), 1)),
            Rule::pin(SPARE, 0..5).equals([9]),
            Rule::pin(ports("y"), 4..5).equals([22]),
        ];
        Self { count: 5, rules, secrets: vec![Secret::new(ports("key"), 4..5)] }
    }
}

impl Statement for Plain {
    fn circuit(&self) -> &Circuit {
        &CIRCUIT
    }

    fn count(&self) -> u64 {
        self.count
    }

    fn rules(&self, _: Range<u64>) -> Vec<Rule> {
        self.rules.clone()
    }

    fn secrets(&self) -> Vec<Secret> {
        self.secrets.clone()
    }

    fn to_bytes(&self) -> Vec<u8> {
        b"plain".into()
    }
}

#[test]
fn names_are_distinct_and_of_real_ports_and_change_no_digest() {
    let build = |names: &[(&str, PortRange)]| {
        let mut builder = Builder::new(112);
        names.iter().for_each(|&(name, ports)| builder.name(name, ports));
        builder.build().map(|circuit| circuit.digest()).map_err(|error| error.to_string())
    };
    assert_eq!(build(&[("a", SPARE), ("b", SPARE)]).unwrap(), build(&[]).unwrap());
    assert_eq!(
        build(&[("a", SPARE), ("a", ports("x"))]).unwrap_err(),
        "the name \"a\" is given twice"
    );
    for absent in [ports("y"), PortRange::new(SPARE.first(), 5), PortRange::new(SPARE.first(), 0)] {
        assert!(build(&[("a", absent)]).unwrap_err().contains("passes the last one"));
    }
}

#[test]
#[should_panic = "no ports are named \"z\"; the names are [\"x\", \"key\", \"y\"]"]
fn an_unknown_name_lists_the_known_ones() {
    ports("z");
}
