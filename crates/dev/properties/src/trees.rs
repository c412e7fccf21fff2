//! What the frames of a folded file hold: a tree has one encoding, and a shape is valid or refused.

use flock_circuits::{Flow, Instances, Port, Rule};
use flock_fold::{Link, Outline, Pattern, Shape, Tap, Tree};
use flock_r1cs::System;
use flock_statement::encoding::Writer;

use crate::claims::CIRCUIT;

pub(crate) fn seeds() -> Vec<Vec<u8>> {
    let mut system = System::new();
    system.part(CIRCUIT.circuit(), 3).unwrap();
    let pin = Rule::new(2, 1).term(Port::Input(1), Instances::run(2));
    let pattern = Pattern::new(vec![(pin, vec![Tap::Start(1), Tap::End(0), Tap::Number])]).unwrap();
    let patterned = Shape::new(&system).with_pattern(pattern).unwrap();
    system.flow(Flow::send(0, 7).when(Port::Input(0)).field(Port::Output(0), 1)).unwrap();

    let mut node = Writer::new("node");
    node.bytes(&[1; 32]).number(1).fixed(&[2; 32]).bytes(&[3; 16]).fixed(&[0]).bytes(b"note");
    vec![patterned.to_bytes(), Shape::new(&system).to_bytes(), node.bytes(&[4; 16]).finish()]
}

pub(crate) fn check(bytes: &[u8]) -> bool {
    if let Ok(tree) = Tree::from_bytes(bytes) {
        assert_eq!(tree.to_bytes(), bytes);
        return true;
    }
    let Ok(outline) = Outline::from_bytes(bytes) else { return false };
    let Ok(shape) = outline.shape() else { return false };
    let again = Outline::from_bytes(&shape.to_bytes()).unwrap();
    assert_eq!(again.shape().unwrap().to_bytes(), shape.to_bytes());
    assert_eq!(
        shape.regular([&Link::new(u64::MAX, Vec::new()); 2]).is_ok(),
        shape.pattern().is_some()
    );
    true
}
