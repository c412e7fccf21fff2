//! The fields, the tower and bit matrices, against their definitions.

use fastrand::Rng;
use flock_field::{
    BitMatrix, ByteTable, Engine, F8, F128, SplitEq, WideF8, WideF128, dot, eq_table, log2_ceil,
    tower,
};

fn random(rng: &mut Rng) -> F128 {
    F128::new(rng.u128(..))
}

fn shift_and_add(x: F128, y: F128) -> F128 {
    (0..128).rev().fold(F128::ZERO, |product, bit| {
        product.times_gamma() + F128::new(x.bits() * (y.bits() >> bit & 1))
    })
}

#[test]
fn products_match_shift_and_add() {
    let mut rng = Rng::with_seed(1);
    assert_eq!(F128::new(1 << 127).times_gamma(), F128::new(0x87));
    let mut pairs = vec![(F128::new(u128::MAX), F128::new(u128::MAX))];
    pairs.extend((0..500).map(|_| (random(&mut rng), random(&mut rng))));
    let (mut deferred, mut sum) = (WideF128::default(), F128::ZERO);
    for (x, y) in pairs {
        assert_eq!(x * y, shift_and_add(x, y));

        assert_eq!(x * x.inverse(), F128::ONE);
        assert_eq!(x.pow(5), x * x * x * x * x);
        deferred += x.mul_wide(y);
        sum += x * y;
    }
    assert_eq!(deferred.reduce(), sum);
    assert_eq!(F128::ZERO.inverse(), F128::ZERO);
}

#[test]
fn the_aes_field_embeds() {
    assert_eq!(F8::new(0x57) * F8::new(0x83), F8::new(0xc1), "FIPS 197, section 4.2");
    for x in (1..=255).map(F8::new) {
        assert_eq!(x * x.inverse(), F8::ONE);
        let (mut deferred, mut sum) = (WideF8::default(), F8::ZERO);
        for y in (0..199).map(F8::new) {
            assert_eq!((x * y).embed(), x.embed() * y.embed());
            deferred += x.mul_wide(y * y * y);
            sum += x * y * y * y;
        }
        assert_eq!(deferred.reduce(), sum);
    }
}

#[test]
fn tower_coordinates_show_the_subfields() {
    assert_eq!(tower::CANTOR[0], F128::ONE);
    for (i, &beta) in tower::CANTOR[..64].iter().enumerate() {
        let bytes = (i / 8 + 1).next_power_of_two();
        assert!(tower::coordinates(beta)[bytes..].iter().all(|&byte| byte == 0));
    }
    let mut rng = Rng::with_seed(2);
    for _ in 0..100 {
        let (x, small) = (random(&mut rng), F8::new(rng.u8(..)));
        assert_eq!(tower::element(tower::coordinates(x)), x);
        let scaled = tower::coordinates(x).map(|byte| (F8::new(byte) * small).bits());
        assert_eq!(tower::coordinates(x * small.embed()), scaled);
    }
}

#[test]
fn bit_matrices_transpose_and_invert() {
    let mut rng = Rng::with_seed(3);
    let mut columns = std::array::from_fn(|_| random(&mut rng));
    let matrix = BitMatrix::new(columns);
    for (u, column) in matrix.transpose().columns().iter().enumerate() {
        assert!((0..128).all(|v| column.bits() >> v & 1 == columns[v].bits() >> u & 1));
    }
    let x = random(&mut rng);
    let apply = |map: &BitMatrix, x: F128| -> F128 {
        (0..128).filter(|i| x.bits() >> i & 1 == 1).map(|i| map.columns()[i]).sum()
    };
    assert_eq!(ByteTable::new(&columns).apply(&x.bits().to_le_bytes()), apply(&matrix, x));
    assert_eq!(apply(&tower::BASIS, apply(&tower::BASIS.inverse().unwrap(), x)), x);
    columns[77] = columns[3] + columns[100];
    assert_eq!(BitMatrix::new(columns).inverse(), None);
}

#[test]
fn multilinear_tables_follow_their_definitions() {
    let (one, [x, y, z]) = (F128::ONE, [3, 10, 77].map(F128::new));
    let table = [(one + x) * (one + y), x * (one + y), (one + x) * y, x * y];
    assert_eq!(eq_table(&[x, y]), table);
    assert_eq!(dot(&table, &[z, one]), table[0] * z + table[1]);
    let split = SplitEq::balanced(&[x, y, z]);
    assert_eq!((split.low(), split.high()), (&table[..], &[one + z, z][..]));
    assert_eq!([0, 1, 2, 8, 9].map(log2_ceil), [0, 0, 1, 3, 4]);
    assert_eq!(format!("{z:?}"), format!("0x{}4d", "0".repeat(30)));
}

#[test]
fn the_engine_reuses_aligned_memory() {
    let engine = Engine::default();
    let mut first = engine.take::<F128>(1000);
    first.fill(F128::ONE);
    let address = first.as_ptr();
    assert_eq!(address.addr() % 64, 0);
    drop(first);
    let second = engine.zeroed::<F128>(900);
    assert_eq!((second.as_ptr(), &second[..]), (address, &[F128::ZERO; 900][..]));
    assert_ne!(engine.take::<F128>(10).as_ptr(), address);
}

#[test]
fn loans_never_overlap() {
    let (engine, mut rng, mut loans) = (Engine::default(), Rng::with_seed(4), Vec::new());
    for mark in 0..2000u16 {
        let mut loan = engine.take(rng.usize(..5000));
        loan.fill(mark);
        loans.push((mark, loan));
        while rng.usize(..40) < loans.len() {
            let (mark, loan) = loans.swap_remove(rng.usize(..loans.len()));
            assert!(loan.iter().all(|&value| value == mark));
        }
    }
}
