"""A whole folded file: "The file" and "Verifying" in docs/folded-proofs.md."""

from collections.abc import Iterator
from typing import NamedTuple

from ..circuit import Circuit
from ..encoding import Reader, require
from ..format_2.contents import Listed
from ..format_2.protocol import Protocol
from ..format_2.system import System
from ..format_2.transcript import Proof
from ..format_2.values import ONE, Value, Words, from_bytes, numbers, step
from ..segments import FOLDABLE, Header
from ..signatures.statement import Signatures
from ..statements import Statement
from .leaves import Leaves, Room
from .matrix import Claim, Matrix
from .node import Node, Sizes
from .program import Folding, labelled


class Entry(NamedTuple):
    digest: list[Value]
    points: list[Value]
    joins: int
    note: bytes


def _words(reader: Reader) -> list[Value]:
    data = reader.string()
    require(len(data) % 16 == 0, "a tree has a broken word")
    return from_bytes(data)


def _room(frame: Reader) -> tuple[Room, Sizes]:
    room = Room([frame.number() for _ in range(frame.number())], (frame.number(), frame.number()))
    sizes = Sizes(frame.number(1024, 2**17), frame.number(2**14, 2**21), frame.number(13, 22))
    frame.string(0)
    frame.finish()
    return room, sizes


def _tree(frame: Reader, leaves: int) -> tuple[list[Value], list[Entry], bytes]:
    require([frame.number(), frame.number()] == [0, leaves], "the tree is not over every leaf")
    tree = Reader(frame.string(), "the tree")
    require(tree.string() == b"node", "the tree is no node")
    state = _words(tree)
    entries = [
        Entry(from_bytes(tree.take(32)), _words(tree), tree.take(1)[0], tree.string())
        for _ in range(tree.number())
    ]
    proof = tree.string()
    tree.finish()
    frame.finish()
    return state, entries, proof


def _log(entries: list[Entry]) -> list[Value]:
    """The words of all the logs that are left."""
    logs: list[Value] = []
    for entry in entries:
        logs += entry.digest
        for _ in range(entry.joins):
            require(len(logs) >= 4, "the log check fails")
            logs[-4:] = labelled("pair", logs[-4:])
    return logs


def check_claims(folding: Folding, state: Words, on_program: Claim) -> None:
    *on_circuits, carried = folding.carried(state)
    for part, claim in zip(folding.parts, on_circuits, strict=True):
        require(Matrix.of(part).holds(claim), "the carried claim check fails")
    program = folding.record()
    require(program.holds(on_program), "the program check fails")
    require(program.holds(carried), "the carried claim check fails")


def _values(folding: Folding, system: System, points: list[Value]) -> Iterator[Value]:
    """What a leaf's rules and tuples give at the points of its ticket."""

    def take(count: int) -> list[Value]:
        require(len(points) >= count, "the ticket's length check fails")
        return [points.pop(0) for _ in range(count)]

    def draw(count: int) -> list[Value]:
        drawn = take(min(count, 3))
        while len(drawn) < count:
            drawn += step(drawn[-2:], [])
        return drawn[:count]

    contents = Listed(system)
    if folding.has_tuples:
        yield from contents.public_products(draw(1 + max(len(f.fields) for f in system.flows)))
    point = draw(sum(system.glue))
    yield contents.public_sum(point)
    for index, part in enumerate(system.parts):
        yield contents.rule_weight(point, index, take(part.p), take(part.cube.k))
    require(not points, "the ticket's length check fails")


def _check_tickets(folding: Folding, leaves: Leaves, entries: list[Entry]) -> None:
    """Takes the entries of these leaves from the front of the list."""
    same = (leaves.shape.parts, leaves.shape.flows) == (
        folding.leaf.system.parts,
        folding.leaf.system.flows,
    )
    require(same, "the members have different shapes")
    start = b""
    for index in leaves.listed():
        require(bool(entries), "a listed leaf has no entry")
        entry = entries.pop(0)
        segment, system = leaves.read(index, entry.note, start)
        start, links = (
            segment.end,
            leaves.link(index, segment.start) + leaves.link(index + 1, segment.end),
        )
        head = [ONE, *links, *system.contents(segment.context(leaves.header))]
        ticket = labelled(
            "ticket", [*head, *_values(folding, system, [*entry.points]), *entry.points]
        )
        require(numbers(ticket) == numbers(entry.digest), "the ticket check fails")


def verify_folded(
    file: Reader,
    header: Header,
    members: list[tuple[Header, Statement | Signatures]],
    blake3: Circuit,
) -> None:
    """`members` has each statement, as it is arranged, with the header that it was proved under."""
    room, sizes = _room(file.frame("the room"))
    state, entries, proof = _tree(file.frame("the tree"), max(header.segments, 1))
    all_leaves = [Leaves(own, statement, room, blake3) for own, statement in members]
    inner, top = ("secure", "secure") if header.profile == "secure" else ("fast", "slim")
    leaf = Protocol(all_leaves[0].shape, inner, "blake3", header.hides)
    folding = Folding(leaf, all_leaves[0].pattern, inner, sizes, blake3)

    links = 2 * folding.link
    require(len(state) == folding.state_words, "the state's length check fails")
    require(not any(numbers(state[:links])), "the outer links check fails")
    require(numbers(state[links:][:3]) == numbers([ONE, *_log(entries)]), "the log check fails")

    is_inner = header.flags & FOLDABLE
    node = folding.inner if is_inner else Node(top, sizes, blake3, folding.inner.domain)
    transcript = Proof(node.domain, leaf.profile.bits, proof)
    on_program = node.run(labelled("state", state), Listed(node.protocol.system), transcript)
    transcript.reader.finish()

    for leaves in all_leaves:
        _check_tickets(folding, leaves, entries)
    require(not entries, "an entry has no listed leaf")
    check_claims(folding, state, on_program)
