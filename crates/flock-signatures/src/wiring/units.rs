//! The only circuits: three hashes, and two small ones for each length of a hash value.

use std::ops::Range;
use std::sync::OnceLock;

use flock_gadgets::{keccak, native, sha256, sha512};
use flock_r1cs::{Builder, Circuit, Flow, Port, Wire, Word};

/// The lengths of hash values, in bytes.
const LENGTHS: [usize; 4] = [16, 24, 32, 64];

/// A circuit. Its ports are whole bytes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) enum Unit {
    Sha256,
    Sha512,
    Keccak,
    Link(Link),
    Fork(Fork),
}

impl Unit {
    /// The bytes of inputs and of outputs.
    pub(crate) fn ports(self) -> (usize, usize) {
        match self {
            Self::Sha256 => (96, 32),
            Self::Sha512 => (192, 64),
            Self::Keccak => (200, 200),
            Self::Link(link) => (link.enable().end, Link::NEXT_SUM.end),
            Self::Fork(fork) => (fork.sibling().end, fork.children().end),
        }
    }

    pub(crate) fn circuit(self) -> &'static Circuit {
        static SMALL: [[OnceLock<Circuit>; 4]; 2] = [const { [const { OnceLock::new() }; 4] }; 2];
        let small = |kind: usize, n, gates: &dyn Fn(&mut Builder)| {
            let length = LENGTHS.iter().position(|&own| own == n).expect("a standard length");
            SMALL[kind][length].get_or_init(|| {
                let mut builder = Builder::new(8 * self.ports().0);
                gates(&mut builder);
                builder.build().expect("a small circuit")
            })
        };
        match self {
            Self::Sha256 => sha256::circuit(),
            Self::Sha512 => sha512::circuit(),
            Self::Keccak => keccak::circuit(),
            Self::Link(link) => small(0, link.n, &|builder| link.gates(builder)),
            Self::Fork(fork) => small(1, fork.n, &|builder| fork.gates(builder)),
        }
    }

    /// What the circuit computes, at native speed.
    pub(super) fn evaluate(self, inputs: &[u8], outputs: &mut [u8]) {
        match self {
            Self::Sha256 => outputs.copy_from_slice(&native::sha256(inputs)),
            Self::Sha512 => outputs.copy_from_slice(&native::sha512(inputs)),
            Self::Keccak => outputs.copy_from_slice(&native::keccak(inputs)),
            Self::Link(link) => link.evaluate(inputs, outputs),
            Self::Fork(fork) => fork.evaluate(inputs, outputs),
        }
    }
}

/// Makes a method for each field, which gives its bytes. Each field follows the one before.
macro_rules! fields {
    ($self:ident, $start:expr;) => {};
    ($self:ident, $start:expr; $(#[$doc:meta])* $name:ident: $len:expr, $($rest:tt)*) => {
        $(#[$doc])*
        pub(crate) fn $name($self) -> Range<usize> {
            let start = $start;
            start..start + $len
        }
        fields!($self, $self.$name().end; $($rest)*);
    };
}

fn wires(builder: &Builder, bytes: Range<usize>) -> Vec<Wire> {
    (8 * bytes.start..8 * bytes.end).map(|bit| builder.input(bit)).collect()
}

/// A field as a little-endian number, filled up with zeros.
fn word<const N: usize>(builder: &Builder, bytes: Range<usize>) -> Word<N> {
    Word::from_wires(&[wires(builder, bytes), vec![Wire::ZERO; N]].concat())
}

/// A stretch of a hash chain, and the only unit on the bus. It receives a label with one position and
/// value, and sends the label with another. Routines say how the two are related.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct Link {
    pub(crate) n: usize,
}

impl Link {
    fields!(self, 0;
        /// Which one-time signature the chain is in.
        place: 17 + self.n.max(32),
        /// The chain's number, big-endian.
        chain: 2,
        /// Which function a step is.
        family: 1,
        from: 1,
        received: self.n,
        to: 1,
        sent: self.n,
        /// A running sum of digits.
        sum: 2,
        /// Whether it is on the bus, in the lowest bit.
        enable: 1,
    );

    /// The output `from + 1`. It has a second byte, and so never wraps.
    pub(crate) const NEXT_POSITION: Range<usize> = 0..2;
    /// The output `chain + 1`.
    pub(crate) const NEXT_CHAIN: Range<usize> = 2..4;
    /// The output `sum + to`.
    pub(crate) const NEXT_SUM: Range<usize> = 4..6;

    fn gates(self, builder: &mut Builder) {
        let [from, chain, sum, to]: [Word<16>; 4] =
            [self.from(), self.chain(), self.sum(), self.to()].map(|field| word(builder, field));
        let one = Word::constant(1);
        let [position, chain, sum] =
            builder.sums([[from, one], [chain.swap_bytes(), one], [sum, to]]);
        builder.output([position, chain.swap_bytes(), sum].into_iter().flatten());
    }

    fn evaluate(self, inputs: &[u8], outputs: &mut [u8]) {
        let [from, to] = [self.from(), self.to()].map(|field| u16::from(inputs[field.start]));
        let [chain, sum] = [self.chain(), self.sum()].map(|f| [inputs[f.start], inputs[f.end - 1]]);
        let chain = u16::from_be_bytes(chain).wrapping_add(1).to_be_bytes();
        let sum = u16::from_le_bytes(sum).wrapping_add(to).to_le_bytes();
        outputs.copy_from_slice([(from + 1).to_le_bytes(), chain, sum].as_flattened());
    }

    /// The flows of `part`, if its circuit is this. Each length has a tag of its own.
    pub(crate) fn flows(self, part: usize) -> [Flow; 2] {
        let tag = self.n as u64;
        let ends = [(Flow::receive(part, tag), self.from()), (Flow::send(part, tag), self.to())];
        ends.map(|(flow, position)| {
            flow.when(Port::Input(8 * self.enable().start))
                .field(Port::Input(0), 8 * self.family().end)
                .field(Port::Input(8 * position.start), 8 * (1 + self.n))
        })
    }
}

/// One level of a tree. It orders a node and its sibling by the index's lowest bit, and moves the
/// index and the level up.
///
/// Any inputs satisfy it, so routines also use its instances as registers: a home for a value that
/// several rules name.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct Fork {
    pub(crate) n: usize,
}

impl Fork {
    fields!(self, 0;
        /// Which tree it is in.
        place: 88,
        /// The type of its address.
        kind: 1,
        /// The children's level.
        level: 1,
        /// The node's index in that level.
        index: 4,
        node: self.n,
        sibling: self.n,
    );

    /// The output `level + 1`.
    pub(crate) const NEXT_LEVEL: Range<usize> = 0..1;
    /// The output `index / 2`.
    pub(crate) const PARENT: Range<usize> = 1..5;
    /// The same, big-endian. In rules, that would take one for each byte.
    pub(crate) const BIG_PARENT: Range<usize> = 5..9;

    fields!(self, Self::BIG_PARENT.end;
        /// The output of the left child, and then the right.
        children: 2 * self.n,
    );

    fn gates(self, builder: &mut Builder) {
        let (level, index): (Word<8>, Word) =
            (word(builder, self.level()), word(builder, self.index()));
        let (level, parent) = (builder.sum(&[level, Word::constant(1)]), index.shift_right(1));
        builder.output(level.into_iter().chain(parent).chain(parent.swap_bytes()));
        let pairs = wires(builder, self.node()).into_iter().zip(wires(builder, self.sibling()));
        let order = |(node, sibling)| {
            let (left, both) =
                (builder.select(index.wires()[0], sibling, node), builder.xor(node, sibling));
            (left, builder.xor(both, left))
        };
        let (left, right): (Vec<_>, Vec<_>) = pairs.map(order).unzip();
        builder.output(left.into_iter().chain(right));
    }

    fn evaluate(self, inputs: &[u8], outputs: &mut [u8]) {
        let index = u32::from_le_bytes(std::array::from_fn(|i| inputs[self.index().start + i]));
        outputs[Self::NEXT_LEVEL.start] = inputs[self.level().start].wrapping_add(1);
        outputs[Self::PARENT].copy_from_slice(&(index / 2).to_le_bytes());
        outputs[Self::BIG_PARENT].copy_from_slice(&(index / 2).to_be_bytes());
        let children = &mut outputs[self.children()];
        children.copy_from_slice(&inputs[self.node().start..]);
        children.rotate_left(self.n * (index % 2) as usize);
    }
}
