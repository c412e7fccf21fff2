//! A node's own proof: that some columns satisfy every row of the program.
//!
//! The columns are the ports of an ordinary system with two parts. One has a BLAKE3 instance for each
//! compression, and the other an instance of 128 inputs for each word. A zerocheck on the rows and a
//! sumcheck on the columns leave a deferred claim on the program's matrix, and one sum over those
//! ports. The glue takes that sum in place of rules.

use std::sync::LazyLock;

use flock_field::{F128, log2_ceil, tower};
use flock_gadgets::blake3;
use flock_pcs::Parameters;
use flock_r1cs::reduction::{Contents, PortWeights, Reduction};
use flock_r1cs::{Builder, Circuit, System};
use flock_sumcheck::rounds;
use flock_transcript::{Machine, Rejection, Round, Value};

use crate::claim::{Claim, Weights};
use crate::matrix::Size;
use crate::protocol::Opening;
use crate::recorder::{BLOCK, PORT_COLUMNS, TOWERS};

static WORD: LazyLock<Circuit> =
    LazyLock::new(|| Builder::new(128).build().expect("a circuit of inputs alone"));

/// The circuits of a node's two parts.
pub(crate) fn circuits() -> [&'static Circuit; 2] {
    [blake3::circuit(), &WORD]
}

/// What a node has room for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Sizes {
    pub(crate) compressions: usize,
    pub(crate) words: usize,
    pub(crate) log_rows: usize,
}

impl Sizes {
    pub(crate) const SMALLEST: Self = Self { compressions: 1024, words: 1 << 14, log_rows: 13 };
    pub(crate) const LARGEST: Self = Self { compressions: 1 << 17, words: 1 << 21, log_rows: 22 };

    /// The sizes with these [numbers](Self::numbers), unless they are past the largest.
    pub fn new(numbers: [u64; 3]) -> Option<Self> {
        let [compressions, words, log_rows] = numbers.map(|n| n.try_into().unwrap_or(usize::MAX));
        let sizes = Self { compressions, words, log_rows };
        let fits = sizes.max(Self::LARGEST) == Self::LARGEST;
        (fits && sizes.max(Self::SMALLEST) == sizes).then_some(sizes)
    }

    /// The compressions, the words, and the logarithm of the rows.
    pub fn numbers(self) -> [u64; 3] {
        [self.compressions, self.words, self.log_rows].map(|number| number as u64)
    }

    /// The least sizes with room for so much. They are coarse, so that a fixed point comes soon and packs well.
    pub(crate) fn holding(compressions: usize, words: usize, rows: usize) -> Self {
        let (compressions, words) =
            (compressions.next_multiple_of(1024), words.next_multiple_of(1 << 14));
        Self { compressions, words, log_rows: log2_ceil(rows) }
    }

    pub(crate) fn max(self, other: Self) -> Self {
        let (compressions, words) =
            (self.compressions.max(other.compressions), self.words.max(other.words));
        Self { compressions, words, log_rows: self.log_rows.max(other.log_rows) }
    }

    /// The cheapest of the sizes from these on. Some pack into so many pieces that a node's verifier is
    /// twice as long, and the next size may pack well.
    pub(crate) fn well_packed(self, parameters: Parameters) -> Self {
        let larger = |step: usize| Self {
            compressions: self.compressions + step / 4 * Self::SMALLEST.compressions,
            words: self.words + step % 4 * Self::SMALLEST.words,
            ..self
        };
        // In the time of one word. Each piece takes 128 words in each of two slots.
        let cost = |sizes: &Self| {
            let pieces = Opening::new(parameters, &sizes.system()).packing.pieces();
            12 * sizes.compressions + sizes.words / 3 + 256 * pieces
        };
        let candidates = (0..12).map(larger).filter(|sizes| sizes.matrix() == self.matrix());
        candidates
            .filter(|sizes| sizes.max(Self::LARGEST) == Self::LARGEST)
            .min_by_key(cost)
            .unwrap_or(self)
    }

    fn system(self) -> System<'static> {
        let mut system = System::new();
        for (circuit, count) in circuits().into_iter().zip([self.compressions, self.words]) {
            system.part(circuit, count as u64).expect("sizes within the largest");
        }
        system.reserve(1, 1, 1);
        system
    }

    pub(crate) fn matrix(self) -> Size {
        let half = log2_ceil(self.words.max(PORT_COLUMNS * self.compressions));
        Size { log_side: self.log_rows, log_columns: half + 1 }
    }
}

/// The protocol of a node at one tier.
#[derive(Clone, Debug)]
pub(crate) struct NodeProtocol {
    pub(crate) sizes: Sizes,
    pub(crate) system: System<'static>,
    pub(crate) opening: Opening,
    pub(crate) domain: Vec<u8>,
}

/// The draws before the glue.
pub(crate) struct RowRounds {
    /// The rows' errors are a non-zero multilinear polynomial.
    pub(crate) point: Round,
    pub(crate) row: Round,
    pub(crate) mix: Round,
    pub(crate) columns: Vec<Round>,
}

impl NodeProtocol {
    /// `children` must fix the program: it has the domains of the leaves, and of the nodes below.
    pub(crate) fn new(parameters: Parameters, sizes: Sizes, children: &[u8]) -> Self {
        let system = sizes.system();
        let opening = Opening::new(parameters, &system);
        let own =
            Reduction::new(&system, opening.budget).shape("flock 2 node", &opening.description());
        let domain = [&own[..], &(sizes.log_rows as u64).to_le_bytes(), children].concat();
        Self { sizes, system, opening, domain }
    }

    pub(crate) fn reduction(&self) -> Reduction<'_> {
        Reduction::new(&self.system, self.opening.budget)
    }

    pub(crate) fn rounds(&self) -> RowRounds {
        let round = |name, degree| self.opening.budget.round(name, degree);
        RowRounds {
            point: round("row point", self.sizes.log_rows),
            row: round("row round", 2),
            mix: round("row batching", 2),
            columns: vec![round("column round", 2); self.sizes.matrix().log_columns],
        }
    }

    pub(crate) fn ledger(&self) -> Vec<Round> {
        let RowRounds { point, row, mix, columns } = self.rounds();
        let rows = [vec![point], vec![row; self.sizes.log_rows], vec![mix], columns].concat();
        [rows, self.reduction().ledger(None), self.opening.ledger()].concat()
    }

    /// Verifies a node whose state has this `digest`, if the claim on the program that it returns is
    /// true. The machine must have absorbed the domain.
    pub(crate) fn verify<M: Machine<Hidden = <M as Machine>::Value>>(
        &self,
        digest: [M::Value; 2],
        contents: &mut impl Contents<M::Value>,
        machine: &mut M,
    ) -> Result<Claim<M::Value>, Rejection> {
        let draws = self.rounds();
        machine.absorb_words(&digest);
        machine.begin("commitment");
        let root = machine.receive_digest()?;

        // The claim stands for the weighted sum of `a·b + c`, which is zero but in the public rows.
        machine.begin("program");
        let point = machine.draw(&draws.point, self.sizes.log_rows)?;
        let public = [Value::one(), digest[0], digest[1]].into_iter().zip(0..);
        let mut claim = public.map(|(word, row)| word * M::Value::eq_at(&point, row)).sum();
        let row = rounds::weighted(&draws.row, &point, &mut claim, machine)?;
        let [a, b] = machine.receive_hidden()?;
        let mix = machine.draw_one(&draws.mix)?;
        let mut claim = a + mix * (b + mix * (claim + a * b));
        let column = rounds::products(draws.columns, &mut claim, machine)?;
        let [on_ports] = machine.receive_hidden()?;

        let claims = self.reduction().verify_ports(
            on_ports,
            self.port_weights(&column),
            contents,
            machine,
        )?;
        self.opening.verify(root, claims, machine)?;
        Ok(Claim {
            rows: self.row_weights(&row, mix),
            columns: Weights::eq(&column, on_ports),
            value: claim,
        })
    }

    /// The weights that give `a + mix·b + mix²·c` at the point `row`.
    pub(crate) fn row_weights<V: Value>(&self, row: &[V], mix: V) -> Weights<V> {
        Weights::on_sides(self.sizes.matrix(), row, [V::one(), mix, mix * mix, V::zero()])
    }

    /// The columns' extension at `column`, as a sum over the ports of each part.
    pub(crate) fn port_weights<V: Value>(&self, column: &[V]) -> Vec<PortWeights<V>> {
        let (&is_port, within) = column.split_last().expect("a variable for the two halves");
        let (own, compression) = within.split_at(log2_ceil(PORT_COLUMNS));
        // Columns past a part's cube are zero.
        let locate = |part: usize, point: &[V], half: V| {
            let (instance, rest) = point.split_at(self.system.parts()[part].cube().log_instances());
            (instance.to_vec(), half * V::eq_at(rest, 0))
        };
        let powers: [F128; 128] = std::array::from_fn(|bit| F128::new(1 << bit));
        let add = |ports: &mut [V], word: usize, weight: V, basis: &[F128; 128]| {
            ports[128 * word..]
                .iter_mut()
                .zip(basis)
                .for_each(|(port, &element)| *port += weight * element.into());
        };
        let [mut of_hashes, mut of_words] =
            circuits().map(|circuit| vec![V::zero(); 1 << circuit.log_ports()]);

        let (hashes, scale) = locate(0, compression, is_port);
        let weights = Vec::from_iter(V::eq_table(own).into_iter().map(|weight| weight * scale));
        (0..TOWERS).for_each(|word| add(&mut of_hashes, word, weights[word], &powers));
        BLOCK
            .zip(&weights[TOWERS..])
            .for_each(|(word, &weight)| add(&mut of_hashes, word, weight, tower::BASIS.columns()));
        let (words, scale) = locate(1, within, is_port + V::one());
        add(&mut of_words, 0, scale, &powers);
        vec![PortWeights::new(hashes, of_hashes), PortWeights::new(words, of_words)]
    }
}
