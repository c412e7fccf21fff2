"""The layout of a hash tree in a folded proof: "Hash trees" in docs/folded-proofs.md."""

from bisect import bisect_right
from dataclasses import replace

from ..encoding import require, u32, u64
from ..hashing import CHUNK_END, CHUNK_START, IV, PARENT, Nodes, Rows, at_input, at_output
from ..rules import Place, Rule, Term, grouped
from ..statements import Statement

Pieces = list[tuple[Place, int, int]]
"""Where a vertex takes each piece of a child, and its range of the child's bytes."""


class Vertex:
    """Instances from 0 on that hash two children."""

    def __init__(self, scheme: str) -> None:
        nodes = Nodes({"parent": "blake3", "unsorted": "keccak256"}.get(scheme, scheme), 1)
        self.rows: Rows = nodes
        self.size, self.children = nodes.size, [nodes.child(0, turn) for turn in (0, 1)]
        if scheme == "parent":
            self.rows = Rows()
            self.rows.add(u32(*IV), at_input(0, 0))
            self.rows.add(u64(0) + u32(64, PARENT), at_input(0, 96))
        elif scheme == "unsorted":
            self.rows = Rows()
            self.rows.message("keccak256", 0, 128)
            self.rows.add(bytes(64), at_input(0, 0))
            self.children = [[(at_input(0, byte), 0, 32)] for byte in (64, 96)]


def _rule(rows: int, value: bytes, *terms: tuple[Place, int], width: int | None = None) -> Rule:
    """Each term is a run from a place, with the logarithm of its spacing."""
    runs = [
        Term(at.output, at.port, range(at.instance, at.instance + (rows << step), 1 << step), step)
        for at, step in terms
    ]
    return Rule(width or 8 * len(value), runs, [value] * rows, False)


def _chunk_rules(base: int, c: int, number: int) -> list[Rule]:
    def pin(byte: int, first: int, blocks: int, value: bytes) -> Rule:
        return _rule(blocks << c, value, (at_input(base + (first << c), byte), 0))

    def link(rows: int, value: bytes, start: Place, distance: int, byte: int) -> Rule:
        return _rule(rows, value, (start, 0), (at_input(base + distance, byte), 0))

    counter, high = at_input(base, 96), number.to_bytes((71 - c) // 8, "little")
    return [
        pin(0, 0, 1, u32(*IV)),
        link(15 << c, bytes(32), at_output(base), 1 << c, 0),
        pin(104, 0, 1, u32(64, CHUNK_START)),
        pin(104, 1, 14, u32(64, 0)),
        pin(104, 15, 1, u32(64, CHUNK_END)),
        link(15 << c, bytes(8), counter, 1 << c, 96),
        _rule(1, bytes((c + 7) // 8), (counter, 0), width=c),
        _rule(1, high, (counter._replace(port=counter.port + c), 0), width=64 - c),
        *(link(1 << i, u64(1 << i), counter, 1 << i, 96) for i in range(c)),
    ]


class Subtrees:
    def __init__(self, scheme: str, size: int) -> None:
        """`scheme` is `parent` for a BLAKE3 message."""
        absorber = {"parent": "blake3", "openzeppelin": "unsorted"}.get(scheme, scheme)
        self.vertex = Vertex("keccak256" if scheme == "openzeppelin" else scheme)
        self.absorber, self.blocks = Vertex(absorber), 16 * (scheme == "parent")
        self.c = (min(size, 2**21) // (self.blocks + self.vertex.size)).bit_length() - 1
        self.items = 1 << max(self.c, 0)
        self.length = (self.blocks + self.vertex.size) * self.items

    def at(self, number: int, vertex: int, place: Place) -> Place:
        """Where a place of one vertex is."""
        instance = number * self.length + (self.blocks + place.instance) * self.items + vertex
        return place._replace(instance=instance)

    def rules(self, j: int) -> list[Rule]:
        items, last, base = self.items, self.vertex.size - 1, j * self.length
        rules = _chunk_rules(base, self.c, j) if self.blocks else []
        for kind, first, count in ((self.absorber, 0, 1), (self.vertex, 1, items - 1)):
            for rule in grouped(kind.rows.families, 0, kind.size):
                for row, value in enumerate(rule.values):
                    places = sorted(Place(t.instances[row], t.output, t.port) for t in rule.terms)
                    rules.append(_rule(count, value, *((self.at(j, first, p), 0) for p in places)))
        root, left = self.at(j, 1, at_output(last)), self.at(j, 0, self.absorber.children[0][0][0])
        rules.append(_rule(1, bytes(32), (root, 0), (left, 0)))

        levels = [(range(1, items // 2), self.at(j, 2, at_output(last)).instance)] * (items > 2)
        levels += [(range(items // 2, items), base + 15 * items)] * bool(self.blocks)
        for parents, first in levels:
            for turn, pieces in enumerate(self.vertex.children):
                for place, start, end in pieces:
                    terms = (at_output(first + turn, start), 1), (self.at(j, parents[0], place), 0)
                    rules.append(_rule(len(parents), bytes(end - start), *terms))
        return rules

    def starts(self, scheme: str, size: int) -> list[int]:
        """The original's first instance of each full subtree. `size` counts leaves, or bytes."""
        items = self.items
        if scheme == "parent":
            return [17 * items * j - j.bit_count() for j in range(size // 1024 // items)]
        leaves = [*range(0, size - items + 1, items)]
        if scheme == "openzeppelin":
            width = 2 ** (size - 1).bit_length()
            deep = 2 * size - width
            upper = range(-(-deep // 2 // items) * items, width // 2 - items + 1, items)
            leaves = [*range(0, deep - items + 1, items), *(first + deep // 2 for first in upper)]
        return [leaf * self.vertex.size for leaf in leaves]


def arrange(original: Statement, size: int) -> Statement:
    """The statement as a folded proof with this segment size lays it out."""
    if original.tree is None:
        return original
    subtrees = Subtrees(original.tree[0], size)
    starts, absorber, length = subtrees.starts(*original.tree), subtrees.absorber, subtrees.length
    if subtrees.c < 1 or len(starts) < 2:
        return original
    require(size == length, "the segment size is not that of a subtree")
    inside = length - absorber.size
    root = inside - 1 if subtrees.blocks else subtrees.items // 2 * absorber.size - 1

    def shrunk(instance: int, before: int) -> int:
        return len(starts) * length + instance - before * (inside - absorber.size)

    def stand_in(j: int, place: Place) -> Place:
        return place._replace(instance=shrunk(starts[j], j) + place.instance)

    def in_crown(place: Place) -> Place | None:
        j = bisect_right(starts, place.instance) - 1
        if j < 0 or place.instance >= starts[j] + inside:
            return place._replace(instance=shrunk(place.instance, j + 1))
        left = stand_in(j, absorber.children[0][0][0])
        is_root = place.output and place.instance == starts[j] + root
        return left._replace(port=left.port + place.port) if is_root else None

    rows, result = Rows(), at_output(absorber.size - 1)
    for row in (row for family in original.families.values() for row in family):
        if len(places := [*filter(None, map(in_crown, row.places))]) == len(row.places):
            rows.add(row.value, *places)
    for j in range(len(starts)):
        for row in (row for family in absorber.rows.families.values() for row in family):
            rows.add(row.value, *(stand_in(j, place) for place in row.places))
        for at in (stand_in, lambda j, place: subtrees.at(j, 0, place)):
            for place, start, end in absorber.children[1]:
                before = [at(j - 1, result._replace(port=8 * start))] if j else []
                rows.add(bytes(end - start), *before, at(j, place))
    rows.add(bytes(32), subtrees.at(len(starts) - 1, 0, result), stand_in(len(starts) - 1, result))

    return replace(
        original,
        instances=shrunk(original.instances, len(starts)),
        families=rows.families,
        rules=[rule for j in range(len(starts)) for rule in subtrees.rules(j)],
        stretches=[range(len(starts) * length)],
        numbered=8 * 96 + subtrees.c if subtrees.blocks else None,
    )
