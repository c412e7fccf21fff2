//! Every back end that this processor has, against scalar code.

use fastrand::Rng;
use flock_field::simd::{LinearMap, Simd, Streams, slice_bytes, transpose_bits, unslice_bytes};
use flock_field::{Backend, Block, ByteTable, F8, F128, Line};
use flock_field::{SplitEq, dispatch, eq, eq_at, kernel};

fn elements(rng: &mut Rng, len: usize) -> Vec<F128> {
    (0..len).map(|_| F128::new(rng.u128(..))).collect()
}

fn line(rng: &mut Rng) -> Line {
    Line(std::array::from_fn(|_| rng.u8(..)))
}

fn bytes<S: Simd>(vectors: &[S::Vector]) -> Vec<u8> {
    bytemuck::cast_slice(vectors).to_vec()
}

#[test]
fn table_operations_at_awkward_lengths() {
    let mut rng = Rng::with_seed(1);
    for (backend, len) in Backend::available().flat_map(|b| (0..14).map(move |len| (b, len))) {
        // The offset misaligns the vectors.
        let (u, v) = (&elements(&mut rng, len + 1)[1..], elements(&mut rng, len));
        let r = F128::new(rng.u128(..));
        let map = |f: &dyn Fn(F128, F128) -> F128| -> Vec<_> {
            u.iter().zip(&v).map(|(&u, &v)| f(u, v)).collect()
        };
        assert_eq!(backend.dot(u, &v), map(&|u, v| u * v).into_iter().sum());
        let (mut scaled, mut added) = (u.to_vec(), u.to_vec());
        backend.scale(&mut scaled, r);
        backend.add_scaled(&mut added, &v, r);
        assert_eq!(scaled, map(&|u, _| u * r));
        assert_eq!(added, map(&|u, v| u + v * r));

        let point = &u[..len / 2];
        let split = SplitEq::balanced(point);
        for (i, entry) in backend.eq_table(point).into_iter().enumerate() {
            let corner: Vec<_> =
                (0..len / 2).map(|bit| F128::new((i >> bit & 1) as u128)).collect();
            assert_eq!([eq(point, &corner), eq_at(point, i), split.at(i)], [entry; 3]);
        }
    }
}

#[test]
fn every_byte_product() {
    #[inline(always)]
    fn check<S: Simd>(s: S) {
        for (x, first) in (0..=255).flat_map(|x| [0, 64, 128, 192].map(|first| (x, first))) {
            let ys = Line(std::array::from_fn(|i| first + i as u8));
            let (mut products, mut images) = (Line::ZERO, Line::ZERO);
            for part in 0..S::PARTS {
                let y = s.load(&ys, part);
                s.store(&mut products, part, s.mul_bytes(s.splat(x), y));
                s.store(&mut images, part, s.apply(s.multiplier(F8::new(x)), y));
            }
            let expected = Line(ys.0.map(|y| (F8::new(x) * F8::new(y)).bits()));
            assert_eq!([products, images], [expected; 2], "{s:?}");
        }
    }
    Backend::available().for_each(|backend| dispatch!(backend, s => kernel!(s, check(s))));
}

#[test]
fn shuffles_and_transposes() {
    #[inline(always)]
    fn check<S: Simd>(s: S, rng: &mut Rng) {
        let lines: [Line; 8] = std::array::from_fn(|_| line(rng));
        let v = lines.map(|line| s.load(&line, 0));
        let [low, high] = s.interleave(v[0], v[1]);
        let alternating: Vec<_> = (0..2 * S::BYTES).map(|i| lines[i % 2].0[i / 2]).collect();
        assert_eq!(bytes::<S>(&[low, high]), alternating);
        assert_eq!(bytes::<S>(&s.deinterleave(low, high)), bytes::<S>(&v[..2]));

        let both = bytes::<S>(&v[..2]);
        let ([low, high], [even, odd]) = (s.zip(v[0], v[1]), s.deal(v[0], v[1]));
        assert_eq!(
            [bytes::<S>(&s.unzip(low, high)), bytes::<S>(&s.riffle(even, odd))],
            [&both[..]; 2]
        );
        let (even, odd) = (both.chunks(16).step_by(2), both.chunks(16).skip(1).step_by(2));
        assert_eq!(bytes::<S>(&s.deal(v[0], v[1])), even.chain(odd).collect::<Vec<_>>().concat());

        for (k, transposed) in bytes::<S>(&transpose_bits(s, v)).chunks(S::BYTES).enumerate() {
            for (i, byte) in transposed.iter().enumerate() {
                assert!((0..8).all(|c| byte >> c & 1 == lines[c].0[i] >> k & 1));
            }
        }

        let records: Vec<u8> = (0..63 * 19 + 16).map(|_| rng.u8(..)).collect();
        let (mut block, mut back) = (Block::ZERO, vec![0; records.len()]);
        slice_bytes(s, &records, 19, &mut block.0);
        unslice_bytes(s, &block.0, &mut back, 19);
        for i in 0..64 {
            assert_eq!([&block.bytes(i)[..], &back[19 * i..][..16]], [&records[19 * i..][..16]; 2]);
        }
    }
    let mut rng = Rng::with_seed(2);
    Backend::available()
        .for_each(|backend| dispatch!(backend, s => kernel!(s, check(s, &mut rng))));
}

#[test]
fn linear_maps() {
    #[inline(always)]
    fn check<S: Simd>(s: S, rng: &mut Rng) {
        let weights = elements(rng, 512);
        let by_byte: Vec<_> = (0..512).map(|i| weights[64 * (i % 8) + i / 8]).collect();
        let inputs: [[Line; 64]; 2] = [(); 2].map(|()| std::array::from_fn(|_| line(rng)));
        let (mut map, table) = (LinearMap::new(s, &by_byte), ByteTable::new(&by_byte));
        let mut sums = [Block::ZERO; 2];
        map.accumulate(s, [&inputs[0], &inputs[1]], &mut sums);
        for (sum, lines) in sums.iter().zip(&inputs) {
            for i in 0..64 {
                let image = table.apply(&lines.map(|line| line.0[i]));
                assert_eq!(sum.bytes(i), image.bits().to_le_bytes());
            }
        }
        map.set_wire_weights(s, weights.as_slice().try_into().unwrap());
        map.accumulate(s, [&inputs[0], &inputs[1]], &mut sums);
        assert_eq!(sums, [Block::ZERO; 2], "the same map, added twice");
    }
    let mut rng = Rng::with_seed(3);
    Backend::available()
        .for_each(|backend| dispatch!(backend, s => kernel!(s, check(s, &mut rng))));
}

#[test]
fn blocks_pack_and_unpack() {
    let mut rng = Rng::with_seed(4);
    for (backend, len) in Backend::available().flat_map(|b| [1, 2, 19].map(|len| (b, len))) {
        let row = elements(&mut rng, 64 * len);
        let mut blocks = vec![Block::ZERO; len];
        backend.pack(&row, &mut blocks);
        assert!(row.iter().enumerate().all(|(i, &x)| blocks[i / 64].get(i % 64) == x));
        assert_eq!(backend.unpack(&blocks), row);
        let mut sums = vec![F128::ONE; 64 * len];
        backend.add_unpacked(&mut sums, &blocks);
        assert!(sums.iter().zip(row).all(|(&sum, x)| sum == x + F128::ONE));
    }
}

#[test]
fn streamed_lines_are_there_when_the_scope_ends() {
    let mut rng = Rng::with_seed(9);
    for backend in Backend::available() {
        let (from, mut to) = (std::array::from_fn(|_| line(&mut rng)), [Line([7; 64]); 128]);
        Streams::scope(|streams| {
            let mut sink = streams.sink(&mut to);
            dispatch!(backend, s => kernel!(s, sink.copy(s, &from, 3)));
        });
        assert!(to[..3] == [Line([7; 64]); 3] && to[3..] == from[3..], "{backend}");
    }
}
