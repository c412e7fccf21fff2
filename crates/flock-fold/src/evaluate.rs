//! Runs a recorded program on its hints, which gives a node's witness.

use flock_field::{Buffer, Engine, F128};
use flock_gadgets::native;
use flock_transcript::{Value, digest_words};

use crate::matrix::Gate;
use crate::recorder::{BLOCK, INPUT_WORDS, PORT_COLUMNS, Program, Step, TOWERS};
use crate::rows::Sizes;

/// The value of every wire, which starts with that of every column.
pub(crate) struct Assignment(pub(crate) Buffer<F128>);

/// Fills in the port columns of a compression from its input words.
fn compress(ports: &mut [F128]) {
    let output = native::blake3(bytemuck::cast_slice(&ports[..INPUT_WORDS]));
    ports[INPUT_WORDS..TOWERS].copy_from_slice(&digest_words(&output));
    BLOCK.zip(TOWERS..).for_each(|(word, column)| ports[column] = ports[word].tower());
    ports[TOWERS + BLOCK.len()..PORT_COLUMNS].fill(F128::ZERO);
}

impl Program {
    /// Compressions that the program does not use take zeros.
    ///
    /// # Panics
    /// If there are too few hints.
    pub(crate) fn evaluate(&self, engine: &Engine, sizes: Sizes, hints: &[F128]) -> Assignment {
        let (matrix, mut table) = (&self.matrix, engine.take(self.matrix.wires()));
        let (wires, zero): (&mut [F128], _) = (&mut table, matrix.size.zero() as usize);
        let (mut gates, mut compressions) = (matrix.gates.iter(), self.compressions.iter());
        let (mut word, mut port, mut gate, mut hints) = (1, zero / 2, zero + 1, hints);
        matrix.clear_unused(wires);
        (wires[0], wires[zero]) = (F128::ONE, F128::ZERO);
        for &step in &self.steps {
            match step {
                Step::Hints(count) => {
                    let own = hints.split_off(..count as usize).expect("a value for each hint");
                    wires[word..][..own.len()].copy_from_slice(own);
                    word += own.len();
                }
                Step::Product(x, y) => {
                    wires[word] = wires[x as usize] * wires[y as usize];
                    word += 1;
                }
                Step::Bits(x) => {
                    let bits = wires[x as usize].bits();
                    (0..128).for_each(|bit| wires[word + bit] = F128::new(bits >> bit & 1));
                    word += 128;
                }
                Step::Gates(count) => {
                    for &Gate { x, y, by } in gates.by_ref().take(count as usize) {
                        wires[gate] = wires[x as usize] + matrix.scaled(wires[y as usize], by);
                        gate += 1;
                    }
                }
                Step::Compression => {
                    let inputs = compressions.next().expect("inputs for each compression");
                    let inputs = inputs.map(|wire| wires[wire as usize]);
                    wires[port..][..INPUT_WORDS].copy_from_slice(&inputs);
                    compress(&mut wires[port..]);
                    port += PORT_COLUMNS;
                }
            }
        }
        let end = zero / 2 + PORT_COLUMNS * sizes.compressions;
        wires[port..end].chunks_mut(PORT_COLUMNS).for_each(compress);
        Assignment(table)
    }
}

impl Assignment {
    /// The input records of a node's two parts.
    pub(crate) fn records(&self, engine: &Engine, sizes: Sizes) -> [Buffer<F128>; 2] {
        let (words, ports) = self.0.split_at(sizes.matrix().zero() as usize / 2);
        let mut inputs = engine.take(INPUT_WORDS * sizes.compressions);
        for (inputs, ports) in inputs.chunks_mut(INPUT_WORDS).zip(ports.chunks(PORT_COLUMNS)) {
            inputs.copy_from_slice(&ports[..INPUT_WORDS]);
        }
        [inputs, engine.copy(&words[..sizes.words])]
    }
}
