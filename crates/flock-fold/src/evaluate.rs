//! Runs a recorded program on its hints, which gives a node's witness.

use flock_field::{Buffer, Engine, F128};
use flock_gadgets::native;
use flock_transcript::{Value, digest_words};

use crate::recorder::{BLOCK, INPUT_WORDS, PORT_COLUMNS, Program, Source, TOWERS};
use crate::rows::Sizes;

/// The value of every column and of every wire.
pub(crate) struct Assignment {
    pub(crate) columns: Buffer<F128>,
    pub(crate) wires: Vec<F128>,
}

/// Fills in the port columns of a compression from its input words.
fn compress(ports: &mut [F128]) {
    let mut record = [0; 200];
    record[..16 * INPUT_WORDS].copy_from_slice(bytemuck::cast_slice(&ports[..INPUT_WORDS]));
    ports[INPUT_WORDS..TOWERS].copy_from_slice(&digest_words(&native::blake3(&record)));
    BLOCK.zip(TOWERS..).for_each(|(word, column)| ports[column] = ports[word].tower());
}

impl Program {
    /// Compressions that the program does not use take zeros.
    ///
    /// # Panics
    /// If there are too few hints.
    pub(crate) fn evaluate(&self, engine: &Engine, sizes: Sizes, hints: &[F128]) -> Assignment {
        let mut columns = engine.zeroed(1 << self.matrix.size.log_columns);
        let (mut sources, mut compressions, mut hints) =
            (self.sources.iter(), self.compressions.iter(), hints.iter());
        let table: &mut [F128] = &mut columns;
        let wires = self.matrix.wires(|column, wires| {
            let wire = |index: u32| wires[index as usize];
            table[column] = match *sources.next().expect("a source for each column") {
                Source::One => F128::ONE,
                Source::Hint => *hints.next().expect("a value for each hint"),
                Source::Product(x, y) => wire(x) * wire(y),
                Source::Bit(x, bit) => F128::new(wire(x).bits() >> bit & 1),
                Source::Compression => {
                    let inputs =
                        compressions.next().expect("inputs for each compression").map(wire);
                    table[column..][..INPUT_WORDS].copy_from_slice(&inputs);
                    compress(&mut table[column..]);
                    table[column]
                }
                Source::Port => table[column],
            };
            table[column]
        });
        let half = table.len() / 2;
        let ports = table[half..].chunks_mut(PORT_COLUMNS).take(sizes.compressions);
        ports.skip(self.compressions.len()).for_each(compress);
        Assignment { columns, wires }
    }
}

impl Assignment {
    /// The input records of a node's two parts.
    pub(crate) fn records(&self, sizes: Sizes) -> [Vec<u8>; 2] {
        let (words, ports) = self.columns.split_at(self.columns.len() / 2);
        let inputs =
            ports.chunks(PORT_COLUMNS).take(sizes.compressions).map(|ports| &ports[..INPUT_WORDS]);
        [
            bytemuck::cast_slice(&Vec::from_iter(inputs).concat()).to_vec(),
            bytemuck::cast_slice(&words[..sizes.words]).to_vec(),
        ]
    }
}
