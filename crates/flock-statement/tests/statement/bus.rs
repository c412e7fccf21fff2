//! Which inputs the bus settles.

use std::ops::Range;

use flock_statement::{
    Builder, Circuit, Compound, Flow, Instances, Part, Port, PortRange, Records, Rule, Secret,
    Tuple, unconstrained_inputs,
};

/// Two parts of three instances, each with an input byte that it outputs, and an enable input.
struct Wired {
    circuit: Circuit,
    flows: Vec<Flow>,
    tuples: Vec<Tuple>,
    rules: Vec<Rule>,
    secrets: Vec<Secret>,
}

const BYTE: Port = Port::Input(0);
const ENABLE: Port = Port::Input(8);

impl Wired {
    fn new(flows: impl Into<Vec<Flow>>) -> Self {
        let mut builder = Builder::new(9);
        builder.output(builder.inputs::<8>(0));
        let enables = [0, 1].map(|part| Secret::new(PortRange::new(ENABLE, 1), 0..3).in_part(part));
        let (circuit, flows) = (builder.build().unwrap(), flows.into());
        Self { circuit, flows, tuples: Vec::new(), rules: Vec::new(), secrets: enables.into() }
    }

    fn with_secret(mut self, instances: Range<u64>) -> Self {
        self.secrets.push(Secret::new(PortRange::new(BYTE, 8), instances));
        self
    }

    /// The parts whose byte is free in some instance.
    fn free(&self) -> Vec<usize> {
        unconstrained_inputs(self).unwrap().iter().map(|free| free.part()).collect()
    }
}

impl Compound for Wired {
    fn parts(&self) -> Vec<Part<'_>> {
        vec![Part::new(&self.circuit, 3); 2]
    }

    fn claim_bytes(&self) -> Vec<u8> {
        b"wired".into()
    }

    fn rules_near(&self, _: Range<u64>) -> Vec<Rule> {
        self.rules.clone()
    }

    fn flows(&self) -> Vec<Flow> {
        self.flows.clone()
    }

    fn tuples(&self, _: u64) -> Vec<Tuple> {
        self.tuples.clone()
    }

    fn secret_inputs(&self) -> Vec<Secret> {
        self.secrets.clone()
    }
}

fn send(part: usize) -> Flow {
    Flow::send(part, 1).field(BYTE, 8)
}

fn receive(part: usize) -> Flow {
    Flow::receive(part, 1).field(BYTE, 8)
}

fn copies() -> Rule {
    Rule::new(8, 3).term(BYTE, Instances::run(0)).term_in(1, Port::Output(0), Instances::run(0))
}

#[test]
fn a_field_is_settled_only_by_a_whole_settled_side() {
    let pair = || Wired::new([send(0), receive(1)]);
    assert_eq!(pair().free(), [0, 1]);
    assert_eq!(pair().with_secret(0..2).free(), [0, 1]);
    assert_eq!(pair().with_secret(0..3).free(), []);
    // A public tuple does not make up for a free sender.
    assert_eq!(Wired { tuples: vec![Tuple::send(1).field(5u8)], ..pair() }.free(), [0, 1]);
    let other_tag = Flow::receive(1, 2).field(BYTE, 8);
    let report = unconstrained_inputs(&Wired::new([send(0), other_tag]).with_secret(0..3)).unwrap();
    assert_eq!(report[0].to_string(), "inputs 0..8 of instances 0..3 of part 1");
}

#[test]
fn a_field_that_is_passed_on_needs_an_origin() {
    assert_eq!(Wired::new([receive(1), send(1)]).with_secret(0..3).free(), [1]);
    assert_eq!(Wired::new([receive(1), send(1), send(0)]).with_secret(0..3).free(), []);
}

#[test]
fn a_flow_with_an_enable_settles_only_instances_that_are_otherwise_idle() {
    let optional = || Wired::new([send(0), receive(1).when(ENABLE)]).with_secret(0..3);
    assert_eq!(optional().free(), []);
    assert_eq!(Wired { rules: vec![copies()], ..optional() }.free(), [1]);
    let mut busy = optional();
    busy.flows.push(Flow::send(1, 2).field(Port::Output(0), 8));
    assert_eq!(busy.free(), [1]);
}

#[test]
fn rules_across_parts_are_solved_and_the_bus_is_not() {
    let mut wired = Wired::new([send(0), receive(1)]).with_secret(0..3);
    let secrets = [0, 0, 0, 1, 1, 1, 7, 8, 9];
    let error = Records::solve_parts(&wired, &secrets).unwrap_err();
    assert!(error.to_string().ends_with("or on the bus"), "{error}");
    let link = Rule::new(8, 3).term(Port::Output(0), Instances::List(vec![2, 0, 1]));
    wired.rules.push(link.term_in(1, BYTE, Instances::run(0)));
    let mut parts = Records::solve_parts(&wired, &secrets).unwrap();
    let records = flock_statement::Witness::next_records(&mut parts[1], 3).unwrap();
    assert_eq!(records, [9, 1, 7, 1, 8, 1]);
}
