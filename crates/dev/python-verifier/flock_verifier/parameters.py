"""Everything that follows from a profile and a size: "Parameters" in docs/protocol.md."""

from dataclasses import dataclass
from functools import cache
from math import ceil, sqrt

from .encoding import ceil_div, ceil_log, u32


@dataclass(frozen=True)
class Profile:
    rate: int
    list_regime: bool
    bits: int
    extra_work: int


PROFILES = {
    "fast": Profile(1, True, 100, 0),
    "slim": Profile(2, True, 100, 3),
    "secure": Profile(1, False, 120, 0),
}


@dataclass(frozen=True)
class Level:
    lanes: int
    len: int
    rate: int
    queries: int
    slack: int
    query_work: int
    fold_work: list[int]

    @property
    def depth(self) -> int:
        return self.len + self.rate


@dataclass(frozen=True)
class Parameters:
    profile: Profile
    k: int
    w: int
    q: int
    g: int
    groups: int
    levels: list[Level]

    def description(self, commit_hash: str) -> bytes:
        text = b"ring switch\0" + bytes([self.q, self.g]) + f"ligerito {commit_hash}\0".encode()
        for level in self.levels:
            text += u32(level.lanes, level.len, level.rate, level.queries, level.slack)
            text += u32(level.query_work, self.profile.bits, *level.fold_work)
        return text


def choose(profile: Profile, instances: int, cells: int) -> Parameters:
    words = max(1, ceil_div(cells, 128))
    k, w = max(9, ceil_log(instances)), max(3, ceil_log(words))
    most = 16 if instances * words < 2**16 else 32 if instances * words < 2**20 else 64
    m, lanes, g = min(
        (q + g, lanes, g)
        for q in range(9, k + 1)
        for g in range(w + 1)
        if (lanes := ceil_div(instances, 2**q) * ceil_div(words, 2**g)) <= most
    )
    _, rest = _rest(profile, m, m, profile.rate + min(profile.rate, 2))
    levels = [_level(profile, m, lanes, m, profile.rate), *rest]
    return Parameters(profile, k, w, m - g, g, ceil_div(words, 2**g), levels)


def _level(profile: Profile, m: int, lanes: int, length: int, rate: int) -> Level:
    n, rho, folds = 2.0 ** (length + rate), 2.0**-rate, ceil_log(lanes)

    def decoding(slack: int) -> tuple[float, float, float]:
        """The radius, the list size and the bad folds."""
        if not profile.list_regime:
            delta = (1 - rho) / 2 - 3 / ((1 - rho) * n)
            return delta, 1, delta * n + 1
        eta = slack / 200
        delta = 1 - sqrt(rho) - eta
        sigma = rho - 1 / n
        root = sqrt(sigma)
        h = max(3, ceil(root / (1 - root - delta))) + 0.5
        bad = (2 * h * h * h * h * h + 3 * h * delta * sigma) / (3 * sigma * root) * n + h / root
        return delta, 1 / (2 * eta * sqrt(rho)), bad

    def work(slack: int, pairs: int) -> int:
        _, size, bad = decoding(slack)
        error = 2 * size + pairs * bad
        return next((g for g in range(36) if error * 2.0 ** -(128 + g) <= 2.0**-profile.bits), 36)

    slack = 0
    if profile.list_regime:
        budget = max(m, 13) + profile.extra_work
        slack = next((s for s in range(1, 30) if work(s, 2**folds // 2) <= budget), 30)
    query_work = min(max(m, 13), 17) - 1 + profile.extra_work
    miss = 1 - decoding(slack)[0]
    queries, all_miss = 1, miss
    while all_miss > 2.0 ** -(profile.bits - query_work):
        queries, all_miss = queries + 1, all_miss * miss
    fold_work = [work(slack, 2 ** (folds - 1 - i)) for i in range(folds)]
    return Level(lanes, length, rate, queries, slack, query_work, fold_work)


@cache
def _rest(profile: Profile, m: int, v: int, r: int) -> tuple[float, list[Level]]:
    best: tuple[float, list[Level]] = 16.0 * 2**v, []
    for f in range(2, min(5, v - 7) + 1):
        level = _level(profile, m, 2**f, v - f, min(r, 32 - (v - f)))
        cost, following = _rest(profile, m, v - f, min(level.rate + f - 1, 10))
        # Not `sum`, which compensates for rounding in newer versions of Python.
        inner = 0.0
        for e in range(level.depth):
            inner += _distinct(e, level.queries)
        leaves = _distinct(level.depth, level.queries)
        cost += (16 * leaves * 2**f + 32 * (inner + 1 - leaves)) + (40 * f + 56)
        if cost < best[0]:
            best = cost, [level, *following]
    return best


def _distinct(e: int, queries: int) -> float:
    """`N(e)`: how many of `2^e` nodes the queries are expected to meet."""
    result, base = 1.0, 1 - 2.0**-e
    for bit in reversed(f"{queries:b}"):
        if bit == "1":
            result *= base
        base *= base
    return (1 - result) * 2.0**e
