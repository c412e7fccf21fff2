"""A whole file: "Verifying" and "Format 2" in docs/proof-file.md."""

from dataclasses import dataclass
from hashlib import sha256
from pathlib import Path

from .circuit import Bristol, built_in
from .encoding import Reader, Unsupported, ceil_div, require, string, u32, u64
from .format_2.protocol import Protocol
from .format_2.seals import sealed_rules
from .format_2.system import Part, System
from .parameters import PROFILES
from .protocol import Relation, verify_relation
from .rules import crossing_rows, crossing_rules, crossing_values, grouped, inner_rules
from .signatures.statement import Signatures
from .statements import Statement, decode
from .transcript import COMMIT_HASHES

MAGIC = b"\x89FLOCK\r\n"


@dataclass(frozen=True)
class Header:
    format: int
    hides: bool
    profile: str
    commit_hash: str
    items: int
    segment_size: int
    statement: bytes
    checksum: bytes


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


def _header(file: Reader) -> Header:
    require(file.take(8) == MAGIC, "this is not a proof file")
    require((number := file.take(4)) in (u32(1), u32(2)), "the format is neither 1 nor 2")
    header = file.frame("the header")
    flags = header.take(4) if number == u32(2) else u32(0)
    require(flags in (u32(0), u32(1)), "the header has an unknown flag")
    if hides := flags == u32(1):
        header.option(lambda: header.take(32))
    require(header.flag(), "the header names no configuration")
    profile, pcs, commit_hash = header.text(), header.text(), header.text()
    items, size, statement = header.number(), header.number(), header.string()
    header.finish()
    require(file.frame("the shard").data == b"\0", "the file is one shard's part")
    require(not hides or (pcs, commit_hash) == ("ligerito", "blake3"), "this scheme cannot hide")
    if pcs == "basefold":
        raise Unsupported("this verifier knows only Ligerito")
    known = profile in PROFILES and pcs == "ligerito" and commit_hash in COMMIT_HASHES
    require(known, "the configuration is unknown")
    checksum = sha256(header.data).digest()
    return Header(number[0], hides, profile, commit_hash, items, size, statement, checksum)


def _system(
    header: Header, statement: Statement | Signatures, segment: Segment, circuits: Path
) -> System:
    a = segment.index * header.segment_size
    b = min(a + header.segment_size, header.items)
    if isinstance(statement, Signatures):
        require(not segment.end, "the list of crossing values has bytes left over")
        return statement.system(a, b, segment.sizes, header.hides)

    require(not segment.sizes, "the statement takes no sizes")
    parts, families = [Part(statement.circuit, b - a)], statement.families
    rules = inner_rules(statement.rules + grouped(families, a, b), a, b)
    ends = (a, segment.start), (b, segment.end)
    if not header.hides:
        before, after = (crossing_values(families, cut, data) for cut, data in ends)
        return System(parts, rules + crossing_rules(before, after, a, b))
    count, more = sealed_rules(
        [(crossing_rows(families, cut), seal) for cut, seal in ends], a, b, 1
    )
    return System(parts + [Part(built_in(circuits, "blake3"), count)] * bool(count), rules + more)


def verify(data: bytes, circuits: Path, bristol: Bristol | None = None) -> dict[str, object]:
    """Returns the statement that the file proves, or raises `Rejected` or `Unsupported`.

    `circuits` is the folder of exported circuits, and `bristol` serves a `circuit` statement.
    """
    file = Reader(data, "the file")
    header = _header(file)
    statement = decode(header.statement, circuits, bristol)
    kind, size = statement.claim["kind"], header.segment_size
    require(statement.items == header.items, "the header miscounts the instances")
    require(1 <= size <= max(header.items, 1), "the segment size is out of range")
    require(size <= statement.most_items, "a segment has too many cells")
    require(header.format == 2 or kind != "signatures", "several circuits need format 2")
    require(header.hides or kind != "excerpt", "an excerpt needs zero knowledge")

    start = b""
    for index in range(ceil_div(header.items, size)):
        frame = file.frame(f"segment {index}")
        require(frame.number() == index, "a segment is out of order")
        end, proof = frame.string(), frame.string()
        sizes = [frame.number() for _ in range(frame.number())] if header.format == 2 else []
        frame.finish()
        segment, start = Segment(index, start, end, sizes), end

        system, context = _system(header, statement, segment, circuits), segment.context(header)
        instances = sum(part.count for part in system.parts)
        require(
            len(proof) >= min(instances, 2**21) // 32, "the proof is too short for its instances"
        )
        if header.format == 1:
            relation = Relation(system.parts[0].circuit, instances, system.rules)
            verify_relation(relation, header.profile, header.commit_hash, context, proof)
        else:
            Protocol(system, header.profile, header.commit_hash, header.hides).verify(
                context, proof
            )
    file.finish()
    return statement.claim
