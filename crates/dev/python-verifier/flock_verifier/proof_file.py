"""A whole file: "Verifying" in docs/proof-file.md, and "Members" in docs/folded-proofs.md."""

from pathlib import Path

from .circuit import Bristol, Circuit, built_in
from .encoding import Reader, integer, require, string, u32, u64
from .folding.crown import arrange
from .folding.verifier import verify_folded
from .format_2.protocol import Protocol
from .protocol import Relation, verify_relation
from .segments import FOLDABLE, FOLDED, HIDES, Header, Segment, assemble
from .signatures.statement import Signatures
from .statements import Statement, decode

MAGIC = b"\x89FLOCK\r\n"


def _members(header: Header) -> list[Header]:
    """The headers that the members of an `all` were proved under."""
    reader, members = Reader(header.statement, "the statement"), []
    require(reader.string() == b"all", "the header has members, and the statement none")
    require(reader.number() == len(header.members), "the header miscounts the members")
    for items, size, tag in header.members:
        require(header.hides or tag is None, "a member has a job key, and nothing to hide")
        body = u32(header.flags & HIDES | FOLDED | FOLDABLE)
        body += (b"\1" + tag if tag else b"\0") * header.hides + b"\1"
        body += b"".join(string(name.encode()) for name in (header.profile, "ligerito", "blake3"))
        body += u64(items, size) + string(reader.string())
        members.append(Header.read(2, Reader(body, "a member's header")))
    reader.finish()
    leaves = sum(max(member.segments, 1) for member in members)
    require((header.items, header.segment_size) == (leaves, 1), "the header miscounts the leaves")
    return members


def _verify_apart(
    file: Reader, header: Header, statement: Statement | Signatures, blake3: Circuit
) -> None:
    start = b""
    for index in range(header.segments):
        frame = file.frame(f"segment {index}")
        require(frame.number() == index, "a segment is out of order")
        end, proof = frame.string(), frame.string()
        sizes = [frame.number() for _ in range(frame.number())] if header.format == 2 else []
        frame.finish()
        segment, start = Segment(index, start, end, sizes), end

        counts, rules = segment.compile(header, statement)
        shortest = min(sum(counts[:-1]), 2**21) // 32
        require(len(proof) >= shortest, "the proof is too short for its instances")
        context, names = segment.context(header), (header.profile, header.commit_hash)
        if header.format == 1:
            verify_relation(
                Relation(statement.circuits[0], counts[0], rules), *names, context, proof
            )
        else:
            system = assemble(statement, blake3, counts, rules)
            Protocol(system, *names, header.hides).verify(context, proof)


def verify(data: bytes, circuits: Path, bristol: Bristol | None = None) -> dict[str, object]:
    """Returns the statement that the file proves, or raises `Rejected` or `Unsupported`.

    `circuits` is the folder of exported circuits, and `bristol` serves a `circuit` statement.
    """
    file = Reader(data, "the file")
    require(file.take(8) == MAGIC, "this is not a proof file")
    require((number := integer(file.take(4))) in (1, 2), "the format is neither 1 nor 2")
    header = Header.read(number, file.frame("the header"))
    require(file.frame("the shard").data == b"\0", "the file is one shard's part")

    members = []
    for own in _members(header) if header.members else [header]:
        statement = decode(own.statement, circuits, bristol)
        if own.flags & FOLDED and isinstance(statement, Statement):
            statement = arrange(statement, own.segment_size)
        own.check(statement)
        members.append((own, statement))
    if header.flags & FOLDED:
        verify_folded(file, header, members, built_in(circuits, "blake3"))
    else:
        _verify_apart(file, *members[0], built_in(circuits, "blake3"))
    file.finish()
    claims = [statement.claim for _, statement in members]
    return {"kind": "all", "statements": claims} if header.members else claims[0]
