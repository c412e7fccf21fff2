"""From routines to instances and rules: "Tables" and "Rules" in docs/signature-rules.md."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

from ..encoding import pieces
from ..rules import Rule, Term
from .routine import LastBlock, Routine, Tail
from .strings import Spot
from .units import Unit

Publics = dict[str, bytes]
"""An entry's `number`, `key` and `text`."""


@dataclass
class Table:
    routine: Routine
    rows: int = 0
    publics: list[Publics] = field(default_factory=list)
    starts: list[int] = field(default_factory=list)
    """The first instance, or row, of each target."""
    states: list[list[int]] = field(default_factory=list)
    """For each row, the start of its tail and then each of the tail's instances."""

    def add(self, publics: Publics) -> None:
        if tail := self.routine.tail:
            text = publics["text"]
            publics = publics | {"text": text + tail.padding(tail.prefix + len(text))}
        self.publics.append(publics)
        self.rows += 1

    def number(self, target: int, column: int, row: int) -> int:
        return self.starts[target] + column * self.rows + row


def _blocks(tail: Tail, publics: Publics) -> list[bytes]:
    return pieces(publics["text"][-tail.prefix % tail.block :], tail.block)


class Layout:
    def __init__(self, roots: list[Table]) -> None:
        tables = list(roots)
        for table in tables:  # The list grows on the way.
            for target in table.routine.targets:
                if isinstance(target, Routine) and all(t.routine is not target for t in tables):
                    tables.append(Table(target))
        tables.sort(key=lambda table: -table.routine.height)
        self.tables = {table.routine: table for table in tables}
        self.counts = Counter[Unit]()
        for table in tables:
            self._place(table)

    def _place(self, table: Table) -> None:
        for target, columns in zip(table.routine.targets, table.routine.columns, strict=True):
            if isinstance(target, Routine):
                table.starts.append(self.tables[target].rows)
                self.tables[target].rows += columns * table.rows
            elif isinstance(target, Unit):
                table.starts.append(self.counts[target])
                self.counts[target] += columns * table.rows
            else:
                table.starts.append(0)
        if tail := table.routine.tail:
            for row, publics in enumerate(table.publics):
                start, first = tail.start, self.counts[tail.unit]
                self.counts[tail.unit] += len(_blocks(tail, publics))
                instances = range(first, self.counts[tail.unit])
                table.states.append([table.number(start.target, start.column, row), *instances])

    def rules(self, units: list[Unit]) -> Iterator[Rule]:
        """`units` has the unit of each part."""
        for table in (table for table in self.tables.values() if table.rows):
            routine = table.routine
            for equation, repeats in zip(routine.equations, routine.repeats, strict=True):
                rows = repeats * table.rows
                terms = [self._term(units, table, 0, spot, rows) for spot in equation.terms]
                yield Rule(equation.width, terms, [equation.value] * rows, False)
            for spot, source, span in routine.publics:
                values = [publics[source][span.start : span.stop] for publics in table.publics]
                term = self._term(units, table, 0, spot, table.rows)
                yield Rule(8 * len(span), [term], values, True)
            if tail := routine.tail:
                yield from _tail_rules(table, tail, units.index(tail.unit))

    def _term(self, units: list[Unit], table: Table, row: int, spot: Spot, rows: int) -> Term:
        target, number = table.routine.targets[spot.target], table.number(*spot[:2], row)
        if isinstance(target, Routine):
            is_result = spot.side == "result"
            inner = target.result[spot.bit].terms[0] if is_result else Spot(0, 0, *spot[2:])
            return self._term(units, self.tables[target], number, inner, rows)
        output = spot.side == "outputs"
        if isinstance(target, LastBlock):
            lasts = [states[-1] for states in table.states]
            return Term(output, spot.bit, lasts, None, units.index(target.unit))
        return Term(output, spot.bit, range(number, number + rows), 0, units.index(target))


def _tail_rules(table: Table, tail: Tail, part: int) -> Sequence[Rule]:
    blocks = [block for publics in table.publics for block in _blocks(tail, publics)]
    own = [instance for states in table.states for instance in states[1:]]
    before = [instance for states in table.states for instance in states[:-1]]

    def rule(start: int, end: int, values: list[bytes] | None, is_carried: bool = True) -> Rule:
        terms = [Term(False, 8 * start, own, 0, part), Term(True, 8 * start, before, None, part)]
        zeros = [bytes(end - start)] * len(own)
        return Rule(8 * (end - start), terms[: 1 + is_carried], values or zeros, bool(values))

    state = tail.unit.inputs["state"]
    if not blocks:
        return []
    if tail.unit.kind == "keccak-f":
        return rule(0, tail.block, blocks), rule(tail.block, state, None)
    return rule(0, state, None), rule(state, state + tail.block, blocks, is_carried=False)
