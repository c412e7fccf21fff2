//! The gadgets on words, against integers.

use flock_r1cs::{Builder, Wire, Word};

#[test]
fn sums_are_right_and_cheap() {
    let mut rng = fastrand::Rng::with_seed(5);
    let cases: [(usize, &[u32], usize); 8] = [
        (0, &[7, u32::MAX, 9], 0),
        (1, &[], 0),
        (1, &[1 << 8], 22),
        (1, &[3, 5, 1 << 31], 30),
        (2, &[], 31),
        (2, &[1], 61),
        (3, &[], 61),
        (4, &[], 92),
    ];
    for (variables, constants, most_ands) in cases {
        let mut builder = Builder::new(32 * variables);
        let mut operands: Vec<Word> = (0..variables).map(|i| builder.input_word(32 * i)).collect();
        operands.extend(constants.iter().map(|&constant| Word::constant(constant.into())));
        let sum = builder.sum(&operands);
        builder.output(sum);
        let circuit = builder.build().unwrap();
        assert!(circuit.cells() <= 32 * variables + most_ands, "{variables} and {constants:?}");
        for _ in 0..50 {
            let values: Vec<u32> = (0..variables).map(|_| rng.u32(..) | rng.u32(..)).collect();
            let input: Vec<u8> = values.iter().flat_map(|value| value.to_le_bytes()).collect();
            let expected = values.iter().chain(constants).fold(0u32, |a, &b| a.wrapping_add(b));
            assert_eq!(circuit.evaluate(&input), expected.to_le_bytes());
        }
    }
}

#[test]
fn byte_gadgets_match_integers() {
    let mut builder = Builder::new(16);
    let (x, y): (Word<8>, Word<8>) = (builder.input_word(0), builder.input_word(8));
    let either = builder.bitwise([x, y], |builder, [x, y]| builder.or(x, y));
    let less = builder.less_than(x, y);
    for word in [x.rotate_left(11), x.rotate_right(2), x.shift_left(3), x.shift_right(5), either] {
        builder.output(word);
    }
    builder.output([less]);
    let circuit = builder.build().unwrap();
    for [x, y] in (0..=u16::MAX).map(u16::to_le_bytes) {
        let expected =
            [x.rotate_left(11), x.rotate_right(2), x << 3, x >> 5, x | y, (x < y).into()];
        assert_eq!(circuit.evaluate(&[x, y]), expected);
    }
}

#[test]
fn constants_and_turns_may_pass_a_words_width() {
    let wide = Word::<65>::constant(u64::MAX).wires();
    assert_eq!(wide[63..], [Wire::ONE, Wire::ZERO]);
    let byte = Word::<8>::constant(1);
    assert_eq!(byte.rotate_right(usize::MAX), Word::constant(2));
}
