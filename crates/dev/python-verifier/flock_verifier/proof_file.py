"""A whole file: "Verifying" in docs/proof-file.md."""

from hashlib import sha256
from pathlib import Path

from .circuit import Bristol
from .encoding import Reader, Unsupported, require, string, u32, u64
from .parameters import PROFILES
from .protocol import Relation, verify_relation
from .rules import Row, crossing_rules, crossing_values, grouped, inner_rules
from .statements import decode
from .transcript import COMMIT_HASHES

MAGIC = b"\x89FLOCK\r\n"
FORMAT = u32(1)


def verify(data: bytes, circuits: Path, bristol: Bristol | None = None) -> dict[str, object]:
    """Returns the statement that the file proves, or raises `Rejected` or `Unsupported`.

    `circuits` is the folder of exported circuits, and `bristol` serves a `circuit` statement.
    """
    file = Reader(data, "the file")
    require(file.take(8) == MAGIC, "this is not a proof file")
    require(file.take(4) == FORMAT, "the format is not 1")

    header = file.frame("the header")
    require(header.flag(), "the header names no configuration")
    profile, pcs, commit_hash = header.text(), header.text(), header.text()
    instances, size, statement_bytes = header.number(), header.number(), header.string()
    header.finish()
    require(file.frame("the shard").data == b"\0", "the file is one shard's part")
    if pcs == "basefold":
        raise Unsupported("this verifier knows only Ligerito")
    known = profile in PROFILES and pcs == "ligerito" and commit_hash in COMMIT_HASHES
    require(known, "the configuration is unknown")

    statement = decode(statement_bytes, circuits, bristol)
    require(statement.instances == instances, "the header miscounts the instances")
    require(1 <= size <= max(instances, 1), "the segment size is out of range")
    # The limits on a segment's instances are above this verifier's limit on a statement's.
    require(size * len(statement.circuit.cells) <= 2**38, "a segment has too many cells")

    checksum = sha256(header.data).digest()
    start = b""
    before: dict[Row, int] = {}
    for index, a in enumerate(range(0, instances, size)):
        b = min(a + size, instances)
        segment = file.frame(f"segment {index}")
        require(segment.number() == index, "a segment is out of order")
        end, proof = segment.string(), segment.string()
        segment.finish()
        require(len(proof) >= min(b - a, 2**21) // 32, "the proof is too short for its instances")

        after = crossing_values(statement.families, b, end)
        rules = inner_rules(statement.rules + grouped(statement.families, a, b), a, b)
        relation = Relation(statement.circuit, b - a, rules + crossing_rules(before, after, a, b))
        context = FORMAT + checksum + u64(index) + string(start) + string(end)
        verify_relation(relation, profile, commit_hash, context, proof)
        start, before = end, after
    file.finish()
    return statement.claim
