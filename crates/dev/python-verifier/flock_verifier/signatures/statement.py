"""Entries, and a segment's system: "The statement" and "A segment" in docs/signature-rules.md."""

from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Generic

from ..circuit import built_in
from ..encoding import Reader, Rejected, T, require, u32
from ..hashing import check_size
from ..rules import Rule
from . import lean, lms, slh_dsa, xmss
from .layout import Layout, Table
from .parts import Family, Set, signature, step
from .routine import Routine


@dataclass(frozen=True)
class Entry:
    set: Set
    key: bytes
    text: bytes


def _entry(scheme: str, key: bytes, message: bytes, context: bytes) -> Entry:
    if scheme in slh_dsa.SETS:
        require(len(key) == 2 * slh_dsa.SETS[scheme].family.n, "a key has the wrong length")
        return Entry(slh_dsa.SETS[scheme], key, bytes([0, len(context)]) + context + message)
    require(not context, "only SLH-DSA has a context")
    if scheme in ("lms", "hss"):
        return Entry(lms.read(key, scheme == "hss"), key, message)
    if scheme in ("xmss", "xmssmt"):
        return Entry(xmss.read(key, scheme == "xmssmt"), key, message)
    require(scheme == "lean-xmss-keccak256", f"the statement has the unknown name {scheme!a}")
    require(len(key) == len(message) == 32, "a key or a message has the wrong length")
    return Entry(lean.SET, key, message)


def _layout(entries: list[Entry], hints: list[int], must_pad: bool = False) -> Layout:
    unread = list(hints)

    def hint(most: int) -> int:
        require(not hints or (bool(unread) and unread[0] <= most), "the hints do not fit")
        return unread.pop(0) if hints else most

    tables: dict[Routine, Table] = {}
    most_steps = Counter[Family]()
    for number, entry in enumerate(entries):
        routine = signature(entry.set, hint(entry.set.shapes - 1) if entry.set.shapes > 1 else 0)
        publics = {"number": u32(number), "key": entry.key, "text": entry.text}
        tables.setdefault(routine, Table(routine)).add(publics)
        most_steps[entry.set.family] += routine.most_steps
    for family in sorted(most_steps, key=Family.order):
        steps = hint(most_steps[family])
        require(not must_pad or steps == most_steps[family], "the steps are not padded")
        tables[step(family)] = Table(step(family), steps)
    require(not unread, "the hints do not fit")
    return Layout(list(tables.values()))


class _Repeated(Generic[T]):
    """A value that an entry states exactly if it differs from that of the entry before."""

    def __init__(self, reader: Reader, item: Callable[[], T]) -> None:
        self.reader = reader
        self.item = item
        self.last: T | None = None

    def read(self) -> T:
        if self.reader.flag():
            stated = self.item()
            require(stated != self.last, "an entry repeats a scheme or a length")
            self.last = stated
        if self.last is None:
            raise Rejected("the first entry lacks a scheme or a length")
        return self.last


class Signatures:
    def __init__(self, reader: Reader, folder: Path) -> None:
        self.entries = []
        listed = []
        schemes = _Repeated(reader, lambda: reader.text(64))
        lengths = [_Repeated(reader, reader.number) for _ in range(3)]
        for _ in range(reader.number(1, 2**28)):
            scheme = schemes.read()
            key, message, context = (reader.take(length.read()) for length in lengths)
            require(len(message) <= 2**26 and len(context) <= 255, "an entry is too long")
            self.entries.append(_entry(scheme, key, message, context))
            shown = {"scheme": scheme, "public_key": key.hex(), "message": message.hex()}
            listed.append(shown | ({"context": context.hex()} if context else {}))
        self.claim: dict[str, object] = {"signatures": listed}
        self.items = len(self.entries)

        largest = [_layout([entry], []).counts for entry in self.entries]
        self.units = sorted(
            {unit for counts in largest for unit in counts}, key=lambda u: u.order()
        )
        self.circuits = [built_in(folder, unit.name) for unit in self.units]
        self.flows = [flow for part, unit in enumerate(self.units) for flow in unit.flows(part)]
        cells = {unit: len(built_in(folder, unit.name).cells) for unit in self.units}
        heaviest = max(sum(cells[unit] * n for unit, n in counts.items()) for counts in largest)
        self.most_items = min(max(2**38 // heaviest, 1), 8192)

    def segment(
        self, a: int, b: int, sizes: list[int], hides: bool
    ) -> tuple[list[int], list[Rule]]:
        """The counts and the rules of the entries from `a` up to `b`."""
        counts, hints = sizes[: len(self.units)], sizes[len(self.units) :]
        layout = _layout(self.entries[a:b], hints, must_pad=hides)
        require(counts == [layout.counts[unit] for unit in self.units], "the counts do not fit")
        check_size(sum(counts))
        return counts, list(layout.rules(self.units))
