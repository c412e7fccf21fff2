"""The ring switch and Ligerito: steps 6 and 7 of "Verification" in docs/protocol.md."""

from dataclasses import dataclass

from .encoding import ceil_log, integer, pieces, require
from .field import dot, eq, eq_table, mul, point, product, total, tower, transpose
from .parameters import Level, Parameters
from .transcript import Transcript


@dataclass(frozen=True)
class Claim:
    instance_point: list[int]
    word_point: list[int]
    values: list[int]


class RingSwitch:
    """Turns two claims on bits into one on the committed lanes."""

    def __init__(self, transcript: Transcript, parameters: Parameters, claims: list[Claim]) -> None:
        self.parameters = parameters
        self.claims = claims
        self.phi = eq_table(transcript.draws(8))
        self.claim = dot(self.phi, (tower(bits) for c in claims for bits in transpose(c.values)))

    def weight(self, lane_point: list[int], x: list[int]) -> int:
        """The extension of omega."""
        q, g, groups = self.parameters.q, self.parameters.g, self.parameters.groups
        at_lane = eq_table(lane_point)[: self.parameters.levels[0].lanes]
        both = []
        for claim in self.claims:
            i, u = claim.instance_point, claim.word_point
            at_block, at_group = eq_table(i[q:]), eq_table(u[g:])
            scales = [mul(at_block[e // groups], at_group[e % groups]) for e in range(len(at_lane))]
            t = [total(at_lane[e] for e, s in enumerate(scales) if s >> b & 1) for b in range(128)]
            for y_j, x_j in zip(i[:q] + u[:g], x, strict=True):
                scaled = transpose([mul(element, y_j) for element in transpose(t)])
                t = [new ^ mul(1 ^ x_j, old) for new, old in zip(scaled, t, strict=True)]
            both += t
        return dot(self.phi, both)


def encode(message: list[int], j: int) -> int:
    """Position `j` of a message's encoding."""
    for b in range(ceil_log(len(message))):
        pairs = zip(message[0::2], message[1::2], strict=True)
        message = [even ^ mul(odd, point(j >> b)) for even, odd in pairs]
    return message[0]


def enc(j: int, x: list[int]) -> int:
    return product(1 ^ x_b ^ mul(x_b, point(j >> b)) for b, x_b in enumerate(x))


def open_columns(
    transcript: Transcript, level: Level, root: bytes, positions: list[int], folds: list[int]
) -> list[int]:
    """Checks the columns against the root, and returns their symbols."""
    columns = pieces(transcript.receive(16 * level.lanes * len(positions)), 16 * level.lanes)

    # Nodes are numbered as in a heap: the root is 1, and `n` has the children `2n` and `2n + 1`.
    leaves = [2**level.depth + j for j in positions]
    known = [{leaf >> height for leaf in leaves} for height in range(level.depth + 1)]
    missing = [n ^ 1 for row in known[:-1] for n in sorted(row) if n ^ 1 not in row]
    nodes = dict(zip(missing, pieces(transcript.receive(32 * len(missing)), 32), strict=True))
    nodes.update(zip(leaves, map(transcript.commit, columns), strict=True))
    for row in known[1:]:
        for n in row:
            nodes[n] = transcript.commit(nodes[2 * n] + nodes[2 * n + 1])
    require(nodes[1] == root, "the columns do not give the root")

    at_lane = eq_table(folds)
    return [dot(at_lane, (tower(integer(e)) for e in pieces(column, 16))) for column in columns]


def ligerito(
    transcript: Transcript, parameters: Parameters, root: bytes, switch: RingSwitch
) -> None:
    *upper, last = parameters.levels
    claim = switch.claim
    challenges: list[int] = []
    batches = []

    for level in upper:
        claim, folds = transcript.product_rounds(claim, level.fold_work)
        challenges += folds
        next_root = transcript.receive(32)
        z, o = None, 0
        if parameters.profile.list_regime:
            z = transcript.draws(level.len)
            [o] = transcript.elements(1)
        transcript.grind(level.query_work)
        positions = transcript.positions(level.queries, level.depth)
        theta = eq_table(transcript.draws(ceil_log(level.queries + 2)))
        claim ^= dot(theta, [o, *open_columns(transcript, level, root, positions, folds)])
        batches.append((level.len, theta, z, positions))
        root = next_root

    claim, folds = transcript.product_rounds(claim, last.fold_work)
    residual = transcript.elements(2**last.len)
    transcript.grind(last.query_work)
    positions = transcript.positions(last.queries, last.depth)
    symbols = open_columns(transcript, last, root, positions, folds)
    require(symbols == [encode(residual, j) for j in positions], "the residual fails a query")
    claim, x_last = transcript.product_rounds(claim, [0] * last.len)
    challenges += folds + x_last

    first_folds = ceil_log(parameters.levels[0].lanes)
    x = challenges[first_folds:]
    weight = switch.weight(challenges[:first_folds], x)
    for length, theta, z, positions in batches:
        tail = x[-length:]
        weight ^= dot(theta, [eq(z, tail) if z else 0, *(enc(j, tail) for j in positions)])
    require(claim == mul(dot(eq_table(x_last), residual), weight), "the opening fails")
