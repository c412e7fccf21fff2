"""Where each word is committed: "Packing" in docs/protocol-2.md."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from ..encoding import ceil_div, ceil_log, u32


class Cube(NamedTuple):
    """A part's instances, and the words of each."""

    instances: int
    words: int

    @property
    def k(self) -> int:
        return max(9, ceil_log(self.instances))

    @property
    def w(self) -> int:
        return ceil_log(self.words)


@dataclass
class Band:
    part: int
    b: int
    variables: int
    """Those of a piece: `q + b`."""
    pieces: list[tuple[int, int]]
    start: int = 0


class Split(NamedTuple):
    q: int
    g: int
    chunks: int
    groups: int

    @property
    def pieces(self) -> int:
        return self.chunks * self.groups

    def room(self, lanes: int) -> int:
        return ceil_div(self.pieces, lanes) << self.q + self.g

    def bands(self, part: int, lanes: int) -> Iterator[Band]:
        queue: list[tuple[int, int]] = []
        for h in reversed(range(self.groups.bit_length())):
            queue = [(c, 2 * u + half) for c, u in queue for half in (0, 1)]
            if self.groups >> h & 1:
                queue += [(c, (self.groups >> h) - 1) for c in range(self.chunks)]
            if taken := len(queue) - (len(queue) % lanes if h else 0):
                yield Band(part, self.g + h, self.q + self.g + h, queue[:taken])
                queue = queue[taken:]


class Packing:
    def __init__(self, lanes: int, m: int, splits: list[Split]) -> None:
        self.lanes, self.m, self.splits = lanes, m, splits
        self.bands = [band for part, s in enumerate(splits) for band in s.bands(part, lanes)]
        end = 0
        for band in sorted(self.bands, key=lambda band: -band.variables):
            band.start, end = end, end + (ceil_div(len(band.pieces), lanes) << band.variables)

    def description(self) -> bytes:
        numbers = (number for split in self.splits for number in (split.q, split.g))
        return u32(self.lanes, self.m, len(self.splits), *numbers)


def _fit(cubes: Sequence[Cube], lanes: int, m: int, factor: int) -> Packing | None:
    chosen = []
    for cube in cubes:
        splits = [
            Split(q, g, ceil_div(cube.instances, 2**q), ceil_div(cube.words, 2**g))
            for q in range(9, cube.k + 1)
            for g in range(min(cube.w, m - q) + 1)
        ]
        if not (splits := [split for split in splits if split.pieces <= factor * lanes]):
            return None
        chosen.append(min(splits, key=lambda split: (split.room(lanes), split.pieces, split.g)))
    return Packing(lanes, m, chosen) if sum(s.room(lanes) for s in chosen) <= 2**m else None


def pack(most_lanes: int, cubes: Sequence[Cube], m: int = 9) -> Packing:
    """With lanes of at least `2^m` words."""

    def cost(packing: Packing) -> int:
        folds = sum(s.chunks * cube.words for s, cube in zip(packing.splits, cubes, strict=True))
        return (packing.lanes << m) + 1024 * sum(len(b.pieces) for b in packing.bands) + 32 * folds

    words = sum(cube.instances * cube.words for cube in cubes)
    most = 16 if words < 2**16 else 32 if words < 2**20 else most_lanes
    enough = range(ceil_div(words, 2**m), most + 1)
    fits = ((_fit(cubes, lanes, m, 2**i) for lanes in enough) for i in range(7))
    candidates = [fit for each in fits if (fit := next(filter(None, each), None))]
    return min(candidates, key=cost) if candidates else pack(most_lanes, cubes, m + 1)
