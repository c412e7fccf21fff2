//! Bristol files as other tools write them.

use flock_circuits::{BitOrder, Bristol};

fn table(text: &str) -> Vec<u8> {
    let circuit = Bristol::parse(text).unwrap();
    let inputs = 0..1u8 << circuit.circuit().input_bits();
    inputs.map(|input| circuit.circuit().evaluate(&[input])[0]).collect()
}

#[test]
fn each_gate_has_its_truth_table() {
    let gates = [
        ("2 1 0 1 2 OR", [0, 1, 1, 1]),
        ("2 1 0 1 2 XNOR", [1, 0, 0, 1]),
        ("1 1 0 2 NOT", [1, 0, 1, 0]),
        ("1 1 1 2 COPY", [0, 0, 1, 1]),
    ];
    for (gate, expected) in gates {
        assert_eq!(table(&format!("1 3\n1 1 1\n{gate}")), expected, "{gate}");
    }
}

#[test]
fn a_wire_that_is_set_again_has_its_latest_value() {
    let parity = [0, 1, 1, 0, 1, 0, 0, 1];
    assert_eq!(table("2 4\n1 3\n1 1\n2 1 0 1 3 XOR\n2 1 3 2 3 XOR"), parity);
    assert_eq!(table("2 3\n1 3\n1 1\n2 1 0 1 0 XOR\n2 1 0 2 2 XOR"), parity);
    // Both gates of the line read the old wires, and so swap them.
    assert_eq!(table("1 2\n1 2\n1 2\n4 2 0 1 0 1 1 0 MAND"), [0, 2, 1, 3]);
}

#[test]
fn comments_and_values_of_no_bits_change_nothing() {
    let digest = |text| Bristol::parse(text).unwrap().digest();
    let plain = digest("1 3\n1 2\n1 1\n2 1 0 1 2 AND");
    for text in [
        "# and\n1 3 # sizes\n1 2 // in\n1 1#out\n\n2 1 0 1 2 AND # x/y\n// end\n",
        "1 3\n2 0 1 # old\n2 1 0 1 2 AND\n\nNumber of AND gates: 1\n",
        "1 3\n3 0 2 0\n2 1 0\n2 1 0 1 2 AND",
    ] {
        assert_eq!(digest(text), plain, "{text}");
    }
    let gap = Bristol::parse("1 3\n3 1 0 1\n1 1\n2 1 0 1 2 AND").unwrap();
    assert_eq!((gap.input_widths(), gap.declared_input_widths()), (&[1, 1][..], &[1, 0, 1][..]));
}

#[test]
fn the_bit_order_turns_each_value_around() {
    // The outputs are the first wire of x, a zero, and the first wire of y.
    let text = "3 8\n2 3 2\n2 2 1\n1 1 0 5 EQW\n1 1 0 6 EQ\n1 1 3 7 EQW";
    let [lsb, msb] = [BitOrder::Lsb, BitOrder::Msb].map(|o| Bristol::parse_in(o, text).unwrap());
    let run = |file: &Bristol, row| file.circuit().evaluate(&file.record(row).unwrap())[0];
    assert_eq!([run(&lsb, &["1", "1"]), run(&lsb, &["4", "2"])], [0b101, 0]);
    assert_eq!([run(&msb, &["1", "1"]), run(&msb, &["4", "2"])], [0, 0b110]);
    assert_ne!(lsb.digest(), msb.digest());
}
