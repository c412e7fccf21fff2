"""From rows to a segment's rules: "Grouping and segments" in docs/statements.md, and
"Crossing values" and "A segment's relation" in docs/proof-file.md."""

from collections import defaultdict
from collections.abc import Hashable, Iterable, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import NamedTuple

from .encoding import Reader, ceil_div, ceil_log, integer, require


class Place(NamedTuple):
    """Where a row's term starts. The order of the fields is the order of terms."""

    instance: int
    output: bool
    port: int


@dataclass(frozen=True)
class Row:
    places: tuple[Place, ...]
    width: int
    value: bytes

    def key(self) -> tuple[tuple[Place, ...], int, bytes]:
        """What identifies and orders rows."""
        return tuple(sorted(self.places)), self.width, self.value

    def meets(self, a: int, b: int) -> bool:
        return min(self.places).instance < b and a <= max(self.places).instance

    def crosses(self, cut: int) -> bool:
        return min(self.places).instance < cut <= max(self.places).instance


@dataclass(frozen=True)
class Term:
    output: bool
    port: int
    instances: Sequence[int]
    step: int | None
    """The logarithm of a run's spacing. A list has none."""
    part: int = 0


@dataclass(frozen=True)
class Rule:
    width: int
    terms: list[Term]
    values: list[bytes]
    """Every row's value, even if the rule is bound with one for all."""
    value_for_each: bool


Families = dict[Hashable, list[Row]]
"""A statement's rows by family, each in rising order. Those of no family are under `None`."""


def _step(instances: Sequence[int]) -> int | None:
    gaps = {b - a for a, b in pairwise(instances)} or {1}
    gap = gaps.pop()
    return ceil_log(gap) if not gaps and gap == 2 ** ceil_log(gap) else None


def _rule(rows: list[Row]) -> Rule:
    terms = []
    for places in zip(*(row.places for row in rows), strict=True):
        instances = [place.instance for place in places]
        terms.append(Term(places[0].output, places[0].port, instances, _step(instances)))
    values = [row.value for row in rows]
    return Rule(rows[0].width, terms, values, len(set(values)) > 1)


def grouped(families: Families, a: int, b: int) -> list[Rule]:
    """The statement's rules for the instances from `a` up to `b`."""
    groups = []
    others = defaultdict(list)
    for family, members in families.items():
        rows = [row for row in members if row.meets(a, b)]
        spaced = _step([row.places[0].instance for row in rows]) is not None
        if family is not None and spaced and len(rows) >= 32:
            groups.append(rows)
            continue
        for row in rows:
            others[row.width, *((p.output, p.port) for p in row.places)].append(row)
    for rows in others.values():
        groups.append(sorted(rows, key=lambda row: ([p.instance for p in row.places], row.value)))
    return [_rule(rows) for rows in sorted(groups, key=lambda rows: rows[0].key())]


def inner_rules(rules: Iterable[Rule], a: int, b: int) -> list[Rule]:
    """The rules cut down to the rows that lie within a segment, in its own numbering."""
    result = []
    for rule in rules:
        rows = range(len(rule.values))
        kept = [j for j in rows if all(a <= term.instances[j] < b for term in rule.terms)]
        if kept:
            consecutive = kept[-1] - kept[0] + 1 == len(kept)
            terms = [
                replace(
                    term,
                    instances=[term.instances[j] - a for j in kept],
                    step=term.step if consecutive else None,
                )
                for term in rule.terms
            ]
            result.append(replace(rule, terms=terms, values=[rule.values[j] for j in kept]))
    return result


def crossing_rows(families: Families, cut: int) -> list[Row]:
    """The rows that cross the cut, in order and with their terms sorted."""
    keys = {row.key() for rows in families.values() for row in rows if row.crosses(cut)}
    return [Row(*key) for key in sorted(keys)]


def crossing_values(families: Families, cut: int, data: bytes) -> dict[Row, int]:
    reader = Reader(data, "the list of crossing values")
    values = {}
    for row in crossing_rows(families, cut):
        values[row] = integer(reader.take(ceil_div(row.width, 8)))
        require(values[row] < 2**row.width, "a crossing value has a spare bit set")
    reader.finish()
    return values


def crossing_rules(before: dict[Row, int], after: dict[Row, int], a: int, b: int) -> list[Rule]:
    """What the rows that cross either end of a segment require of it."""
    rules = []
    for row in sorted(before | after, key=Row.key):
        value = before.get(row, 0) ^ after.get(row, integer(row.value))
        inside = [p._replace(instance=p.instance - a) for p in row.places if a <= p.instance < b]
        if inside:
            share = Row(tuple(inside), row.width, value.to_bytes(len(row.value), "little"))
            rules.append(_rule([share]))
        else:
            require(value == 0, "a crossing value changes over a segment that its row skips")
    return rules
