"""A node's own proof: "The proof of a node" in docs/folded-proofs.md."""

from typing import NamedTuple

from ..circuit import Circuit
from ..encoding import ceil_log, u64
from ..format_2.contents import Contents
from ..format_2.hidden import Clear, Form
from ..format_2.protocol import Protocol
from ..format_2.reduction import POWERS, PortWeights, add_scaled, reduce
from ..format_2.system import Part, System
from ..format_2.transcript import Transcript
from ..format_2.values import ONE, ZERO, Words, eq_at, eq_table, total
from .matrix import Claim, Size, Tensor

TOWER = [power.tower() for power in POWERS]


class Sizes(NamedTuple):
    compressions: int
    words: int
    log_rows: int

    @property
    def matrix(self) -> Size:
        return Size(self.log_rows, 1 + ceil_log(max(self.words, 16 * self.compressions)))


class Node:
    def __init__(self, profile: str, sizes: Sizes, blake3: Circuit, children: bytes) -> None:
        self.sizes = sizes
        self.parts = [Part(blake3, sizes.compressions), Part(Circuit(128, [], []), sizes.words)]
        self.protocol = Protocol(System(self.parts, room=(1, 1, 1)), profile, "blake3", False)
        self.domain = self.protocol.shape("flock 2 node") + u64(sizes.log_rows) + children

    def run(self, digest: Words, contents: Contents, transcript: Transcript) -> Claim:
        """Returns the claim on the program that is left."""
        size, machine = self.sizes.matrix, Clear(transcript, self.protocol.levels[0].list_size)
        transcript.absorb(digest)
        root = transcript.receive(2)
        r = machine.draw(size.side, size.side)
        public = total(word * eq_at(r, row) for row, word in enumerate([ONE, *digest]))
        claim, s = machine.weighted_rounds(Form(public), r)
        a, b = transcript.receive(2)
        [mu] = machine.draw(2)
        mixed = a + mu * (b + mu * (claim.constant + a * b))
        claim, t = machine.product_rounds(Form(mixed), size.columns)
        [v] = transcript.receive(1)

        claims = reduce(self.protocol.system, contents, machine, (Form(v), self._weights(t)))
        self.protocol.open(root, claims, machine)
        rows = Tensor.on_sides(size, s, [ONE, mu, mu * mu, ZERO])
        return Claim([rows], [Tensor([v], t, [ONE])], claim.constant)

    def _weights(self, t: Words) -> list[PortWeights]:
        """The columns' extension at `t`, as a sum over the ports of each part."""
        (*within, is_port), (hashes, words) = t, self.parts
        on_hashes, on_words = ([ZERO] * 2**part.p for part in self.parts)
        scale = is_port * eq_at(within[4 + hashes.cube.k :], 0)
        weights = [weight * scale for weight in eq_table(within[:4])]
        for column in range(9):
            add_scaled(on_hashes, 128 * column, weights[column], POWERS)
        for column in range(9, 13):
            add_scaled(on_hashes, 128 * (column - 7), weights[column], TOWER)
        add_scaled(on_words, 0, (is_port + ONE) * eq_at(within[words.cube.k :], 0), POWERS)
        return [
            PortWeights(within[4:][: hashes.cube.k], on_hashes),
            PortWeights(within[: words.cube.k], on_words),
        ]
