"""The opening after the first level's folds: "Ligerito" in docs/protocol-2.md, with the tail of
docs/zero-knowledge.md."""

from collections.abc import Callable, Iterator
from typing import NamedTuple

from .. import field
from ..encoding import ceil_div, ceil_log
from .parameters import Level
from .transcript import Transcript
from .values import ONE, ZERO, Number, Value, Words, digest, dot, eq, eq_table, line, product

CANTOR = [Number(field.point(1 << b)) for b in range(33)]


class Query(NamedTuple):
    drawn: Words
    """The low bits of its position."""
    subtree: int
    """The others, as a number."""
    bits: Words


def queries(level: Level, drawn: Words) -> list[Query]:
    t, result = level.queries, list[Query]()
    for e in (e for e in reversed(range(t.bit_length())) if t >> e & 1):
        for subtree in range(2**e):
            word, quarter = divmod(len(result), 4)
            low = drawn[word].split(range(32 * quarter, 32 * quarter + level.depth - e))
            result.append(Query(low, subtree, low + Number(subtree).split(range(e))))
    return result


def symbols(
    transcript: Transcript, name: str, root: Words, positions: list[Query], on_lanes: Words
) -> list[Value]:
    """Reads the columns, checks them against the root, and folds each."""
    c = len(positions).bit_length() - 1
    height, ends, folded = len(positions[0].bits) - c, [], []
    for position in positions:
        column, siblings = transcript.read(len(on_lanes)), transcript.read(2 * height)
        node = digest(name, column)
        for i, bit in enumerate(position.bits[:height]):
            pair = [*node, *siblings[2 * i : 2 * i + 2]]
            swaps = [bit * (pair[half] + pair[2 + half]) for half in (0, 1)]
            node = digest(name, [word + swap for word, swap in zip(pair, 2 * swaps, strict=True)])
        ends.append(node)
        folded.append(dot([word.tower() for word in column], on_lanes))

    row = ends[: 2**c]
    while len(row) > 1:
        row = [digest(name, left + right) for left, right in zip(row[::2], row[1::2], strict=True)]
    transcript.require_equal(row[0], root, "Merkle path")
    for end, position in zip(ends[2**c :], positions[2**c :], strict=True):
        free = position.drawn[height:]
        row = ends[position.subtree << len(free) :][: 1 << len(free)]
        for bit in free:
            pairs = zip(row[::2], row[1::2], strict=True)
            row = [[line(bit, left[i], right[i]) for i in (0, 1)] for left, right in pairs]
        transcript.require_equal(end, row[0], "Merkle cap")
    return folded


def _enc(position: Query, x: Words) -> Value:
    def factors(point: Value) -> Iterator[Value]:
        for coordinate in x:
            factor = line(coordinate, ONE, point)
            point += point * point
            yield factor

    return product(factors(dot(position.bits, CANTOR)))


def _queried(positions: list[Query], coefficients: Words, x: Words) -> Value:
    return dot(coefficients, [_enc(position, x) for position in positions])


def _tail_share(
    transcript: Transcript, level: Level, tail: Words, positions: list[Query], theta: Words
) -> Value:
    [share] = transcript.receive(1)
    claim, y = transcript.product_rounds(share, 2, ceil_log(level.tail))
    z = (dot([*position.bits[level.len :], ONE], CANTOR) for position in positions)
    factors = [coefficient * factor for coefficient, factor in zip(theta, z, strict=False)]
    transcript.require_zero(
        claim + dot(tail, eq_table(y)) * _queried(positions, factors, y), "tail"
    )
    return share


def verify_rest(
    transcript: Transcript,
    commit_hash: str,
    levels: list[Level],
    root: Words,
    on_lanes: Words,
    claim: Value,
    weight: Callable[[Words], Value],
) -> None:
    """`claim` is the inner product of `weight` and the lanes, summed under `on_lanes`."""
    x: list[Value] = []
    batches = []
    for level, following in zip(levels, [*levels[1:], None], strict=True):
        bound = transcript.receive(2 if following else 2**level.len)
        tail = transcript.receive(level.tail)
        size, zeta = following.list_size if following else 1, None
        if following and following.multiplicity:
            zeta = transcript.draw(level.len * size * (size - 1) // 2, level.len)
        sample = transcript.receive(1 if zeta else 0)

        drawn = transcript.draw_after(level.query_work, ceil_div(level.queries, 4))
        positions, variables = queries(level, drawn), ceil_log(level.queries + 2)
        theta = eq_table(transcript.draw(variables * size, variables))
        folded = symbols(transcript, commit_hash, root, positions, on_lanes)
        claim += dot(theta, sample) + dot(theta[1:], folded)
        if tail:
            claim += _tail_share(transcript, level, tail, positions, theta[1:])
        batches.append((level.len, theta, zeta, positions))

        rounds = (following.bad_folds, following.folds) if following else (2, level.len)
        claim, challenges = transcript.product_rounds(claim, *rounds)
        root, on_lanes, x = bound, eq_table(challenges), x + challenges

    residual, weights = dot(bound, on_lanes), weight(x)
    for length, theta, zeta, positions in batches:
        weights += theta[0] * (eq(zeta, x[-length:]) if zeta else ZERO)
        weights += _queried(positions, theta[1:], x[-length:])
    transcript.require_zero(claim + weights * residual, "opening")
