//! The Bristol reader: a circuit that it takes computes what the file's lines say.

use std::collections::HashMap;

use flock_circuits::{BitOrder, Bristol, Evaluations, Statement};
use flock_verifier::HashKind;

/// Inputs of 2, 2 and 5 bits, and outputs of 2 and 5.
pub(crate) const EVERY_GATE: &str = "6 16\n3 2 2 5\n2 2 5\n\n4 2 0 1 2 3 9 10 MAND\n\
    1 1 4 11 INV\n2 1 5 6 12 XOR\n2 1 7 8 13 AND\n1 1 1 14 EQ\n1 1 4 15 EQW\n";

pub(crate) fn seeds() -> Vec<Vec<u8>> {
    let old =
        "4 8\r\n2 2 2\r\n\r\n2 1 0 2 4 AND\r\n2 1 1 3 5 XOR\r\n2 1 0 2 6 XOR\r\n2 1 4 5 7 XOR";
    let full_adder = "5 8\n1 3\n1 2\n2 1 0 2 3 XOR\n2 1 1 2 4 XOR\n2 1 3 4 5 AND\n\
        2 1 3 1 6 XOR\n2 1 5 2 7 XOR\n";
    let dialect = "7 6 # gates, wires\n3 3 0 1\n1 3\n2 1 0 1 0 OR // again\n2 1 0 2 4 XNOR\n\
        1 1 4 1 NOT\n2 1 1 3 2 OR\n2 1 2 0 3 AND\n1 1 1 5 COPY\n4 2 3 4 5 3 3 4 MAND\nThe end";
    [EVERY_GATE, dialect, old, full_adder, "0 130\n1 130\n1 129\n"].map(Vec::from).into()
}

fn bit(bytes: &[u8], index: usize) -> bool {
    bytes[index / 8] >> (index % 8) & 1 == 1
}

/// Runs the lines of a well-formed file, with no simplification, and returns its last wires.
fn interpret(text: &str, inputs: &[bool], outputs: usize) -> Vec<bool> {
    let lines = text.lines().filter_map(|line| line.split('#').next()?.split("//").next());
    let mut lines = lines.map(|line| Vec::from_iter(line.split_whitespace()));
    let count: usize = lines.find(|words| !words.is_empty()).unwrap()[1].parse().unwrap();
    let mut wires: HashMap<_, _> = inputs.iter().copied().enumerate().collect();
    for words in lines {
        let numbers = Vec::from_iter(words.iter().map_while(|word| word.parse::<usize>().ok()));
        let Some(&name) = words.get(numbers.len()).filter(|_| !numbers.is_empty()) else {
            continue;
        };
        let (from, to) = numbers[2..].split_at(numbers[0]);
        let before = Vec::from_iter(from.iter().map(|wire| wires.get(wire).copied()));
        for (i, &wire) in to.iter().enumerate() {
            let get = |i: usize| before[i].unwrap_or_else(|| wires[&from[i]]);
            let value = match name {
                "EQ" => from[0] == 1,
                "EQW" | "COPY" => get(0),
                "INV" | "NOT" => !get(0),
                "XOR" => get(0) != get(1),
                "XNOR" => get(0) == get(1),
                "OR" => get(0) | get(1),
                _ => get(i) & get(to.len() + i),
            };
            wires.insert(wire, value);
        }
    }
    (count - outputs..count).map(|wire| wires[&wire]).collect()
}

/// The bits of `record` as the file's wires have them.
fn wires(record: &[u8], widths: &[usize], order: BitOrder) -> Vec<bool> {
    let mut bits = Vec::new();
    for &width in widths {
        let start = bits.len();
        bits.extend((start..start + width).map(|i| bit(record, i)));
        if order == BitOrder::Msb {
            bits[start..].reverse();
        }
    }
    bits
}

pub(crate) fn check(bytes: &[u8]) -> bool {
    let text = String::from_utf8_lossy(bytes);
    let order = BitOrder::ALL[bytes.len() % 2];
    let Ok(bristol) = Bristol::parse_in(order, &text) else { return false };
    let circuit = bristol.circuit();
    let (inputs, outputs) = (circuit.input_bits(), circuit.output_bits());
    assert_eq!(bristol.input_widths().iter().sum::<usize>(), inputs);
    assert_eq!(bristol.output_widths().iter().sum::<usize>(), outputs);
    if inputs > 4096 {
        return true;
    }

    let noise = HashKind::Blake3.digest(bytes);
    let record = Vec::from_iter(noise.into_iter().cycle().take(circuit.input_bytes()));
    let found = wires(&circuit.evaluate(&record), bristol.output_widths(), order);
    assert_eq!(found, interpret(&text, &wires(&record, bristol.input_widths(), order), outputs));

    // The claim's outputs come from another evaluator than the one that checks its rules.
    let rows = Evaluations::compute(&bristol, &record, &[0]).unwrap();
    rows.on(&bristol).unwrap().relation().unwrap().unwrap().check(&record).unwrap();
    true
}
