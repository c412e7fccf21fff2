"""How a statement's segments become leaves: "Leaves" and "Patterns" in docs/folded-proofs.md."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import accumulate

from ..circuit import Circuit
from ..encoding import Reader, require, string
from ..format_2.system import System
from ..format_2.values import Number, Value, from_bytes
from ..hashing import check_size
from ..rules import Row, Rule, Term, crossing_rows
from ..segments import FOLDABLE, Header, Segment, assemble
from ..signatures.statement import Signatures
from ..statements import Statement
from .pattern import Pattern, Tap, Tapped, link_words


@dataclass(frozen=True)
class Room:
    counts: list[int]
    tuples: tuple[int, int]


def _is_plain(rule: Rule) -> bool:
    return not rule.value_for_each and all(term.step is not None for term in rule.terms)


def _pins_seal(rule: Rule) -> bool:
    return [(term.part, term.output, term.port) for term in rule.terms] == [(1, True, 0)]


def _single_rows(rule: Rule) -> Iterator[Rule]:
    for row, value in enumerate(rule.values):
        terms = sorted((t.part, t.instances[row], t.output, t.port) for t in rule.terms)
        own = [Term(output, port, [instance], 0, part) for part, instance, output, port in terms]
        yield Rule(rule.width, own, [value], False)


def _pattern(header: Header, statement: Statement, index: int) -> Pattern | None:
    """That of one segment, if it has any."""
    a, b = header.range(index)
    ends = [crossing_rows(statement.families, cut) for cut in (a, b)]
    lengths = [32 * bool(e) if header.hides else sum(len(row.value) for row in e) for e in ends]
    _, rules = Segment(index, bytes(lengths[0]), bytes(lengths[1]), []).compile(header, statement)
    pattern = [
        Tapped(own)
        for rule in rules
        for own in ([rule] if _is_plain(rule) and not _pins_seal(rule) else _single_rows(rule))
    ]
    if header.hides:
        pins = (own for own in pattern if _pins_seal(own.rule))
        for own, link in zip(pins, (link for link in (0, 1) if ends[link]), strict=True):
            own.taps.append(Tap(link, 0))
    else:
        rows = sorted({*ends[0], *ends[1]}, key=Row.key)
        if not all(any(a <= place.instance < b for place in row.places) for row in rows):
            return None
        for link, end in enumerate(ends):
            for row, byte in zip(
                end, accumulate((len(r.value) for r in end), initial=0), strict=False
            ):
                pattern[rows.index(row) - len(rows)].taps.append(Tap(link, byte))
    for own in (own for own in pattern if own.rule.terms[0].port == statement.numbered):
        own.rule, own.taps = (
            replace(own.rule, values=[bytes(len(own.rule.values[0]))]),
            [Tap(0, None)],
        )
    widths = [own.rule.width for own in pattern for _ in own.rule.terms]
    fits = len(widths) <= 256 and sum(widths) <= 2**16 and link_words(pattern) <= 17
    return pattern if fits else None


class Leaves:
    def __init__(
        self, header: Header, statement: Statement | Signatures, room: Room, blake3: Circuit
    ) -> None:
        self.header, self.statement, self.room, self.blake3 = header, statement, room, blake3
        fits = len(room.counts) == len(statement.circuits) + 1 and any(room.counts)
        require(fits and (header.hides or not room.counts[-1]), "the room does not fit the parts")
        self.shape = self._padded([])
        cells = sum(part.count * len(part.circuit.cells) for part in self.shape.parts)
        require(
            max(sum(room.counts), *room.tuples) <= 2**28 and cells <= 2**38, "the room is too large"
        )

        check_size(sum(room.counts))

        self.pattern: Pattern | None = None
        self.regular: set[int] = set()
        if isinstance(statement, Statement) and not header.flags & FOLDABLE:
            size = header.segment_size
            inside = (range(s.start // size + 1, (s.stop - 1) // size) for s in statement.stretches)
            regular = {index for indices in inside for index in indices}
            patterns = [_pattern(header, statement, index) for index in sorted(regular)]
            if patterns and patterns[0] is not None and self._fits(patterns[0]):
                self.pattern, self.regular = patterns[0], regular
                require(
                    all(own == self.pattern for own in patterns), "a regular leaf has other rules"
                )

    def _fits(self, pattern: Pattern) -> bool:
        terms = (term for own in pattern for term in own.rule.terms)
        return all(term.instances[-1] < self.room.counts[term.part] for term in terms)

    def _padded(self, rules: list[Rule]) -> System:
        system = assemble(self.statement, self.blake3, self.room.counts, rules)
        return replace(system, room=(2**28, 2**20, 2**24), tuple_room=self.room.tuples)

    def listed(self) -> Iterator[int]:
        return (i for i in range(max(self.header.segments, 1)) if i not in self.regular)

    def link(self, index: int, crossing: bytes) -> list[Value]:
        """The one before this leaf."""
        is_touched = index in self.regular or index - 1 in self.regular
        words = [Number(index), *from_bytes(crossing)] if is_touched else []
        return [*words, *[Number(0)] * (link_words(self.pattern) - len(words))]

    def read(self, index: int, note: bytes, start: bytes) -> tuple[Segment, System]:
        """A listed leaf, from its note. `start` is the end of the listed leaf before."""
        reader = Reader(note, "a note")
        before, end = reader.string(), reader.string()
        sizes = [reader.number() for _ in range(reader.number())]
        require(index - 1 in self.regular or not before, "a note repeats its start")
        segment = Segment(index, before if index - 1 in self.regular else start, end, sizes)
        counts, rules = segment.compile(self.header, self.statement)
        pairs = list(zip(counts, self.room.counts, strict=True))
        require(all(count <= room for count, room in pairs), "a leaf has no room")
        for part, enable in sorted(
            {(flow.part, flow.enable or 0) for flow in self.statement.flows}
        ):
            if padding := range(*pairs[part]):
                rules.append(
                    Rule(1, [Term(False, enable, padding, 0, part)], [b"\0"] * len(padding), False)
                )

        rows = sum(len(rule.values) for rule in rules if not _is_plain(rule))
        least = min(rows, sum(counts[:-1]), 2**21) // 32
        padding_bytes = string(bytes(max(least - reader.offset - 8, 0)))
        require(note[reader.offset :] == padding_bytes, "a note is not padded as its rules demand")
        return segment, self._padded(rules)
