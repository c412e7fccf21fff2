"""Headers, and what one segment proves: "A segment's relation" and "Format 2" in
docs/proof-file.md."""

from dataclasses import dataclass, replace
from hashlib import sha256

from .circuit import Circuit
from .encoding import Reader, Unsupported, ceil_div, integer, require, string, u32, u64
from .format_2.seals import sealed_rules
from .format_2.system import Part, System
from .parameters import PROFILES
from .rules import Rule, crossing_rows, crossing_rules, crossing_values, grouped, inner_rules
from .signatures.statement import Signatures
from .statements import Statement
from .transcript import COMMIT_HASHES

HIDES, FOLDED, FOLDABLE, JOINED = 1, 2, 4, 8

Member = tuple[int, int, bytes | None]
"""A member's items, its segment size and the tag of its job key."""


@dataclass(frozen=True)
class Header:
    format: int
    flags: int
    profile: str
    commit_hash: str
    items: int
    segment_size: int
    statement: bytes
    checksum: bytes
    members: list[Member]

    @staticmethod
    def read(number: int, header: Reader) -> "Header":
        def tag() -> bytes | None:
            return header.option(lambda: header.take(32))

        flags = integer(header.take(4)) if number == 2 else 0
        require(flags < 16, "the header has an unknown flag")
        require(flags < FOLDED or bool(flags & FOLDED), "the header's flags do not fit together")
        key_tag = tag() if flags & HIDES else None
        count = header.number(2, 2**20) if flags & JOINED else 0
        members = [(header.number(), header.number(), tag()) for _ in range(count)]
        require(not (members and key_tag), "the header's flags do not fit together")
        require(header.flag(), "the header names no configuration")
        profile, pcs, commit_hash = header.text(), header.text(), header.text()
        items, size, statement = header.number(), header.number(), header.string()
        header.finish()
        require(
            not flags or (pcs, commit_hash) == ("ligerito", "blake3"),
            "this scheme cannot hide or fold",
        )
        if pcs == "basefold":
            raise Unsupported("this verifier knows only Ligerito")
        known = profile in PROFILES and pcs == "ligerito" and commit_hash in COMMIT_HASHES
        require(known, "the configuration is unknown")
        require(1 <= size <= max(items, 1), "the segment size is out of range")
        checksum = sha256(header.data).digest()
        return Header(
            number, flags, profile, commit_hash, items, size, statement, checksum, members
        )

    @property
    def hides(self) -> bool:
        return bool(self.flags & HIDES)

    @property
    def segments(self) -> int:
        return ceil_div(self.items, self.segment_size)

    def range(self, index: int) -> tuple[int, int]:
        return index * self.segment_size, min((index + 1) * self.segment_size, self.items)

    def check(self, statement: Statement | Signatures) -> None:
        kind = statement.claim["kind"]
        require(statement.items == self.items, "the header miscounts the instances")
        require(self.segment_size <= statement.most_items, "a segment has too many cells")
        require(self.format == 2 or kind != "signatures", "several circuits need format 2")
        require(self.hides or kind != "excerpt", "an excerpt needs zero knowledge")


@dataclass(frozen=True)
class Segment:
    """All that a file says of one, but for its proof."""

    index: int
    start: bytes
    end: bytes
    """The crossing values, or the seal."""
    sizes: list[int]

    def context(self, header: Header) -> bytes:
        context = u32(header.format) + header.checksum + u64(self.index)
        context += string(self.start) + string(self.end)
        return context if header.format == 1 else context + u64(len(self.sizes), *self.sizes)

    def compile(
        self, header: Header, statement: Statement | Signatures
    ) -> tuple[list[int], list[Rule]]:
        """The instances in each of the statement's parts and then in the seals', and the rules."""
        a, b = header.range(self.index)
        if isinstance(statement, Signatures):
            require(not self.end, "the list of crossing values has bytes left over")
            counts, rules = statement.segment(a, b, self.sizes, header.hides)
            return [*counts, 0], rules

        require(not self.sizes, "the statement takes no sizes")
        families, ends = statement.families, ((a, self.start), (b, self.end))
        rules = inner_rules(statement.rules + grouped(families, a, b), a, b)
        if not header.hides:
            before, after = (crossing_values(families, cut, data) for cut, data in ends)
            return [b - a, 0], rules + crossing_rules(before, after, a, b)
        count, more = sealed_rules([(crossing_rows(families, cut), s) for cut, s in ends], a, b, 1)
        return [b - a, count], rules + more


def assemble(
    statement: Statement | Signatures, blake3: Circuit, counts: list[int], rules: list[Rule]
) -> System:
    """The system of the parts that have an instance, renumbered."""
    circuits = [*statement.circuits, blake3]
    place = {part: own for own, part in enumerate(i for i, count in enumerate(counts) if count)}
    return System(
        [Part(circuits[part], counts[part]) for part in place],
        [replace(r, terms=[replace(t, part=place[t.part]) for t in r.terms]) for r in rules],
        [replace(flow, part=place[flow.part]) for flow in statement.flows if flow.part in place],
    )
