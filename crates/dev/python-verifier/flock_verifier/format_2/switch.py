"""From claims on bits to one on the lanes: "Ring switch" in docs/protocol-2.md."""

from collections import defaultdict
from functools import cache
from itertools import pairwise

from ..encoding import ceil_log
from ..field import GAMMA
from .hidden import Clear
from .packing import Band, Packing
from .reduction import Claim
from .values import (
    ONE,
    ZERO,
    Number,
    Value,
    Words,
    conjugates,
    dot,
    eq,
    eq_at,
    eq_table,
    line,
    product,
    total,
)


def _roots(a: Value) -> list[Value]:
    """`a^(2^-j)` for each `j` below 128."""
    powers = conjugates(a)
    return [powers[-j] for j in range(128)]


@cache
def _generator_roots(e: int) -> list[Value]:
    """The distinct ones of `tower` of bit `2^e`, which lies in a subfield."""
    return _roots(Number(1 << 2**e).tower())[: max(8, 2 << e)]


class _Matrix:
    """The weights of a band's pieces, as they lie in the lanes."""

    def __init__(self, band: Band, y: Words, x: Words, on_lanes: Words) -> None:
        chunks, groups = (
            range(min(side), max(side) + 1) for side in zip(*band.pieces, strict=True)
        )
        self.by_groups = len(groups) < len(chunks)
        self.rows: dict[int, list[tuple[int, Value]]] = defaultdict(list)
        for e, (c, u) in enumerate(band.pieces):
            if e % len(on_lanes) == 0:
                place = eq_at(
                    x[band.variables :], (band.start >> band.variables) + e // len(on_lanes)
                )
            row, column = (u - groups.start, c) if self.by_groups else (c, u - groups.start)
            self.rows[row].append((column, place * on_lanes[e % len(on_lanes)]))
        self.groups = eq_table(y[band.b :])[groups.start : groups.stop]

    def sum(self, chunks: Words) -> Value:
        outer, inner = (self.groups, chunks) if self.by_groups else (chunks, self.groups)
        return total(
            outer[row] * total(weight * inner[column] for column, weight in self.rows[row])
            for row in sorted(self.rows)
        )


class Switch:
    def __init__(self, packing: Packing, claims: list[Claim], machine: Clear) -> None:
        self.packing, self.claims = packing, claims
        mix = ceil_log(len(claims))
        self.phi, *lambdas = machine.draw(127 + mix, 1 + mix)
        self.scales = eq_table(lambdas)

    def claim(self) -> Value:
        """Its coefficient of `φ^j` is `S_j^(2^j)`, and `S_j` is seven folds of the values."""
        tables = [[dot(self.scales, (claim.u[v] for claim in self.claims)) for v in range(128)]]
        for e in range(7):
            sources = (
                (tables[j % len(tables)], root) for j, root in enumerate(_generator_roots(e))
            )
            tables = [
                [a + b * root for a, b in zip(t[::2], t[1::2], strict=True)] for t, root in sources
            ]
        claim = ZERO
        for [s], root in reversed(list(zip(tables, _roots(self.phi), strict=True))):
            claim = s + root * claim * claim
        return claim

    def _at_phi(self, coefficients: Words) -> Value:
        result = ZERO
        for coefficient in reversed(coefficients):
            result = result * self.phi + coefficient
        return result

    def weight(self, x: Words, lane_point: Words) -> Value:
        """The extension of ω."""
        on_lanes = eq_table(lane_point)[: self.packing.lanes]
        parts = [self._terms(part, x, on_lanes) for part in range(len(self.claims))]
        return self._at_phi([total(terms) for terms in zip(*parts, strict=True)])

    def _terms(self, part: int, x: Words, on_lanes: Words) -> list[Value]:
        """One part's share of each `ω_j`."""
        (q, _, count, _), (s_inst, y, _) = self.packing.splits[part], self.claims[part]
        bands = [band for band in self.packing.bands if band.part == part]
        chunks = [weight * self.scales[part] for weight in eq_table(s_inst[q:])[:count]]
        matrices = [_Matrix(band, y, x, on_lanes) for band in bands]
        point, terms = [*s_inst[:q], *y[: bands[0].b]], []
        for _ in range(128):
            term = ZERO
            for matrix, (high, low) in zip(
                matrices, pairwise([*(b.variables for b in bands), 0]), strict=True
            ):
                term = (term + matrix.sum(chunks)) * eq(point[low:high], x[low:high])
            terms.append(term)
            for table in (*(matrix.groups for matrix in matrices), chunks, point):
                table[:] = [a * a for a in table]
        return terms

    def slice_weight(self, part: int, shift: Value, x: Words) -> Value:
        """The extension, at seven coordinates, of the coefficients of a part's slice masks."""
        factors, gammas = conjugates(self.scales[part] * shift), conjugates(Number(GAMMA))
        terms = [
            product([factor, *(line(x[i], ONE, gammas[(i + j) % 128]) for i in range(7))])
            for j, factor in enumerate(factors)
        ]
        return self._at_phi(terms)
