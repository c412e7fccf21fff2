"""The profiles and the levels: "Parameters" in docs/protocol-2.md, and "Tails" in
docs/zero-knowledge.md."""

from dataclasses import dataclass
from functools import cache
from math import ceil, isqrt
from typing import NamedTuple

from ..encoding import ceil_div, ceil_log, u32
from .packing import Packing


class Profile(NamedTuple):
    rate: int
    list_regime: bool
    bits: int
    extra_work: int
    most_lanes: int


PROFILES = {
    "fast": Profile(1, True, 100, 0, 64),
    "slim": Profile(2, True, 100, 3, 32),
    "secure": Profile(1, False, 128, 0, 32),
}


def work(bad: float, bits: int) -> int:
    return min(max(0, ceil_log(ceil(bad)) + bits - 128), 36)


@dataclass(frozen=True)
class Level:
    lanes: int
    len: int
    rate: int
    tail: int
    queries: int
    multiplicity: int
    query_work: int
    agreement: int
    list_size: int
    bad_folds: float
    """The row of a fold: `2L + a`."""

    @property
    def depth(self) -> int:
        return self.len + self.rate

    @property
    def folds(self) -> int:
        return ceil_log(self.lanes)


@cache
def _level(profile: Profile, m: int, lanes: int, length: int, rate: int, tail: int = 0) -> Level:
    n, degree = 1 << length + rate, (1 << length) + tail - 1
    query_work = min(max(m, 13), 17) - 1 + profile.extra_work

    def at(h: int) -> Level:
        if h:
            agreement = ceil_div(isqrt((2 * h + 1) ** 2 * degree * n - 1) + 1, 2 * h)
            size = n * (agreement - degree) // (agreement**2 - n * degree)
            bad = ceil_div((2 * h + 1) ** 3 * n**2, 3 * degree)
        else:
            distance = n - degree - 1
            agreement = n - distance // 2 + ceil_div(3 * n, distance)
            size, bad = 1, n - agreement + 1
        queries, error = 1, agreement / n
        while error > 2.0 ** (query_work - profile.bits):
            queries, error = queries + 1, error * (agreement / n)
        bad_folds = 2.0 * size + float(bad)
        return Level(lanes, length, rate, tail, queries, h, query_work, agreement, size, bad_folds)

    if not profile.list_regime:
        return at(0)
    budget = max(m, 13) + profile.extra_work - 3
    levels = [
        level for level in map(at, range(4, 65)) if work(level.bad_folds, profile.bits) <= budget
    ]
    return min([at(3), *levels], key=lambda level: level.queries)


@cache
def _rest(profile: Profile, m: int, v: int, r: int) -> tuple[int, list[Level]]:
    best: tuple[int, list[Level]] = 1 << v, []
    for f in range(2, min(5, v - 7) + 1):
        level = _level(profile, m, 2**f, v - f, min(r, 32 - (v - f)))
        cost, following = _rest(profile, m, v - f, min(level.rate + f - 1, 10))
        siblings = level.depth - (level.queries.bit_length() - 1)
        cost += level.queries * (2**f + 2 * siblings) + 3 * f + 4
        if cost < best[0]:
            best = cost, [level, *following]
    return best


def plan(profile: Profile, packing: Packing, hides: bool) -> list[Level] | None:
    """The levels. There are none if a tail would pass an eighth of a lane."""
    m = packing.m
    first = _level(profile, m, packing.lanes, m, profile.rate)
    while hides and first.tail < first.queries + 2:
        if 8 * (first.queries + 2) > 2**m:
            return None
        first = _level(profile, m, packing.lanes, m, profile.rate, first.queries + 2)
    return [first, *_rest(profile, m, m, profile.rate + 2)[1]]


def description(profile: Profile, commit_hash: str, packing: Packing, levels: list[Level]) -> bytes:
    text = packing.description() + f"ligerito {commit_hash}\0".encode()
    for level in levels:
        text += u32(level.lanes, level.len, level.rate, level.queries, level.multiplicity)
        text += u32(level.query_work, profile.bits)
    return text
