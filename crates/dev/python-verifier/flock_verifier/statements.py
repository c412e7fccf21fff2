"""From a statement's bytes to its circuit, instances and rules: docs/statements.md."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass, field
from hashlib import sha256
from itertools import groupby
from pathlib import Path

from .circuit import BUILT_IN, Bristol, Circuit, built_in
from .encoding import Reader, Unsupported, ceil_div, integer, pieces, require
from .format_2.system import Flow
from .hashing import (
    CIRCUITS,
    SCHEMES,
    Nodes,
    Rows,
    at_input,
    at_output,
    check_size,
    message_byte,
    message_instances,
)
from .rules import Families, Rule, Term
from .signatures.statement import Signatures


@dataclass(frozen=True)
class Statement:
    claim: dict[str, object]
    """What it says, in the form of the command line's JSON."""
    circuit: Circuit
    instances: int
    families: Families = field(default_factory=dict)
    """The rows that are grouped into rules for each segment."""
    rules: list[Rule] = field(default_factory=list)
    """The rules that come already grouped. None of their rows crosses a cut."""
    stretches: list[range] = field(default_factory=list)
    """The instances within which a folded proof's segments are regular."""
    tree: tuple[str, int] | None = None
    """If it is one hash tree: its scheme and its leaves, or `parent` and the bytes of BLAKE3."""
    numbered: int | None = None
    """The port from which a regular segment pins its own number."""
    flows: Sequence[Flow] = ()

    @property
    def circuits(self) -> list[Circuit]:
        return [self.circuit]

    @property
    def items(self) -> int:
        return self.instances

    @property
    def most_items(self) -> int:
        # The limits on a segment's instances are above this verifier's limit on a statement's.
        return 2**38 // len(self.circuit.cells)


def decode(data: bytes, folder: Path, bristol: Bristol | None) -> Statement | Signatures:
    reader = Reader(data, "the statement")
    hashing = {"chain": _chain, "hash": _hash, "merkle-tree": _tree, "merkle-paths": _paths}
    hashing |= {"entries": _entries, "excerpt": _excerpt}
    kind = _name(reader, [*hashing, "circuit", "batch", "signatures"])
    statement: Statement | Signatures
    if kind == "signatures":
        statement = Signatures(reader, folder)
    elif kind == "circuit":
        statement = _circuit(reader, bristol)
    elif kind == "batch":
        statement = _batch(reader, folder, bristol)
    else:
        statement = hashing[kind](reader, folder)
    reader.finish()
    statement.claim["kind"] = kind
    return statement


def _name(reader: Reader, names: Collection[str]) -> str:
    name = reader.text(64)
    require(name in names, f"the statement has the unknown name {name!a}")
    return name


def _present(**items: object) -> dict[str, object]:
    return {key: value for key, value in items.items() if value is not None}


def _chain(reader: Reader, folder: Path) -> Statement:
    name = _name(reader, [*CIRCUITS, "keccak-f"])
    start, steps, end = reader.string(), reader.number(0, 2**40), reader.string()
    size, byte = 200 if name == "keccak-f" else 32, message_byte(name)
    require(len(start) == len(end) == size, "a chain's ends have the wrong length")
    require(steps > 0 or start == end, "a chain of no steps has different ends")
    check_size(steps)
    rows, step = Rows(), Rows()
    if name != "keccak-f":
        step.message(name, 0, 32)
    rows.repeat(step, steps, 1)
    for i in range(1, steps):
        rows.add(bytes(size), at_output(i - 1), at_input(i, byte), family="steps")
    if steps:
        rows.add(start, at_input(0, byte))
        rows.add(end, at_output(steps - 1))
    claim = _present(hash=name, start=start.hex(), steps=steps, end=end.hex())
    circuit = built_in(folder, CIRCUITS.get(name, name))
    return Statement(claim, circuit, steps, rows.families, stretches=[range(steps)])


def _entries(reader: Reader, folder: Path) -> Statement:
    name, start = _name(reader, ["sha256"]), reader.take(32)
    rows, first, state, entries, stretches = Rows(), 0, start, [], []
    for entry in range(reader.number(1, 2**24)):
        steps, mixin, end = reader.number(), reader.option(lambda: reader.take(32)), reader.take(32)
        entries.append({"num_hashes": steps, "mixin": mixin and mixin.hex(), "hash": end.hex()})
        plain = steps if mixin is None else max(steps - 1, 0)
        after = first + plain + (0 if mixin is None else 2)
        check_size(after)
        stretches.append(range(first, first + plain))
        step = Rows()
        step.message(name, first, 32)
        rows.repeat(step, plain, 1)
        for i in range(first + 1, first + plain + (mixin is not None)):
            rows.add(bytes(32), at_output(i - 1), at_input(i, 32), family=("steps", entry))
        if mixin is not None:
            rows.message(name, first + plain, 64)
            rows.add(mixin, at_input(first + plain, 64))
        if after > first:
            rows.add(state, at_input(first, 32))
            rows.add(end, at_output(after - 1))
        require(after > first or state == end, "an entry of no hashes has different ends")
        first, state = after, end
    claim = _present(hash=name, start=start.hex(), entries=entries, end=state.hex())
    return Statement(claim, built_in(folder, name), first, rows.families, stretches=stretches)


def _hash(reader: Reader, folder: Path) -> Statement:
    name = _name(reader, CIRCUITS)
    rows, instances, messages, stretches = Rows(), 0, [], []
    for _ in range(reader.number(1, 2**24)):
        length, digest = reader.number(0, 2**44), reader.take(32)
        label = reader.option(lambda: reader.text(4096))
        messages.append(_present(length=length, digest=digest.hex(), name=label))
        first, instances = instances, instances + message_instances(name, length)
        check_size(instances)
        rows.message(name, first, length)
        rows.add(digest, at_output(instances - 1))
        stretches += [range(first, instances - 1)] * (name != "blake3")
    claim, circuit = _present(hash=name, messages=messages), built_in(folder, CIRCUITS[name])
    tree = ("parent", length) if name == "blake3" and len(messages) == 1 else None
    return Statement(claim, circuit, instances, rows.families, stretches=stretches, tree=tree)


def _excerpt(reader: Reader, folder: Path) -> Statement:
    name, length, digest = _name(reader, CIRCUITS), reader.number(0, 2**44), reader.take(32)
    rows, instances, ranges, shown = Rows(), message_instances(name, length), [], []
    check_size(instances)
    rows.message(name, 0, length)
    rows.add(digest, at_output(instances - 1))
    for _ in range(reader.number(1, 2**16)):
        offset, data = reader.number(), reader.string()
        require(offset + len(data) <= length, "a range passes the message's end")
        ranges.append({"offset": offset, "bytes": data.hex()})
        rows.passage(name, offset, data)
        block = 64 if name == "sha256" else 136
        shown.append((offset // block, (offset + len(data)) // block))
    stretches, after = [], 0
    for first, last in [*sorted(shown), (instances - 1, 0)] * (name != "blake3"):
        stretches.append(range(after, first))
        after = max(after, last)
    claim = _present(hash=name, length=length, digest=digest.hex(), ranges=ranges)
    circuit = built_in(folder, CIRCUITS[name])
    return Statement(claim, circuit, instances, rows.families, stretches=stretches)


def _tree(reader: Reader, folder: Path) -> Statement:
    scheme = _name(reader, SCHEMES)
    leaves, root = reader.number(1, 2**32), reader.take(32)
    if scheme == "openzeppelin":
        return _complete_tree(leaves, root, folder)
    depth = reader.number(0, 64) if scheme == "ssz-list" else None
    require(depth is None or leaves <= 2**depth, "a list has more leaves than room")
    levels = (leaves - 1).bit_length() if depth is None else depth + 1
    widths = [ceil_div(leaves, 2**h) for h in range(levels)]
    is_filled = scheme in ("bitcoin", "ssz-list")
    self_paired = sum(width % 2 for width in widths) if is_filled else 0
    nodes = Nodes(scheme, leaves - 1 + self_paired)

    level: list[int | None] = [None] * leaves  # A node's number, or none for a leaf.
    spare, zeros = leaves - 1, bytes(32)
    for h, width in enumerate(widths):
        above: list[int | None] = []
        for j in range(0, width - 1, 2):
            node = (j + 1) * 2**h - 1
            above.append(node)
            for turn in (0, 1):
                if (child := level[j + turn]) is not None:
                    nodes.link(node, turn, child, h if j + turn < width - 1 else None)
        if width % 2 and is_filled:
            if depth is None:
                nodes.pair_with_itself(spare)
            else:
                nodes.pin_leaf(spare, 1, zeros if h < depth else leaves.to_bytes(32, "little"))
            if level[-1] is not None:
                nodes.link(spare, 0, level[-1])
            above.append(spare)
            spare += 1
        elif width % 2:
            above.append(level[-1])
        level, zeros = above, sha256(2 * zeros).digest()
    if level[0] is not None:
        nodes.pin_root(level[0], root)
    claim = _present(scheme=scheme, depth=depth, leaves=leaves, root=root.hex())
    circuit = built_in(folder, nodes.circuit)
    return Statement(claim, circuit, nodes.instances, nodes.families, tree=(scheme, leaves))


def _complete_tree(leaves: int, root: bytes, folder: Path) -> Statement:
    nodes, number = Nodes("keccak256", leaves - 1), dict[int, int]()

    def count(place: int) -> None:
        if place < leaves - 1:
            count(2 * place + 1)
            number[place] = len(number)
            count(2 * place + 2)

    count(0)
    deep = 2 * leaves - 2 ** (leaves - 1).bit_length()
    for place, node in sorted(number.items()):
        if place == 0:
            nodes.pin_root(node, root)
            continue
        parent = number[(place - 1) // 2]
        family = 2 * (place + 1).bit_length() + (node < deep)
        nodes.link(
            parent, (place - 1) % 2, node, family if (node < deep) == (parent < deep) else None
        )
    claim = _present(scheme="openzeppelin", leaves=leaves, root=root.hex())
    circuit, tree = built_in(folder, "openzeppelin-tree"), ("openzeppelin", leaves)
    return Statement(claim, circuit, nodes.instances, nodes.families, tree=tree)


def _turns(scheme: str, size: int | None, index: int, depth: int) -> list[tuple[int, bool]]:
    """From the root down: each turn, and whether its node is self-paired."""
    if size is not None and scheme == "ssz-list":
        require(index < size and 2 * size <= 2**depth, "a path does not fit its list")
        size = None
    if size is None:
        require(index < 2**depth, "a path's index is beyond its depth")
        return [(index >> h & 1, False) for h in reversed(range(depth))]
    require(index < size, "a path's index is beyond the size")
    turns = []
    for h in reversed(range((size - 1).bit_length())):
        odd_last = (index >> h ^ 1) >= ceil_div(size, 2**h)
        if not odd_last or scheme == "bitcoin":
            turns.append((index >> h & 1, odd_last))
    require(len(turns) == depth, "a path's depth is not its number of turns")
    return turns


def _paths(reader: Reader, folder: Path) -> Statement:
    scheme, root, size = _name(reader, SCHEMES), reader.take(32), reader.option(reader.number)
    require(scheme != ("rfc6962" if size is None else "openzeppelin"), "wrong use of a size")
    paths, leaves = [], []
    self_paired: dict[tuple[int, ...], bool] = {}  # For each node, by the turns that lead to it.
    for _ in range(reader.number(1, 2**24)):
        leaf, index, depth = reader.take(32), reader.number(), reader.number(0, 64)
        paths.append(_present(leaf=leaf.hex(), index=index, depth=depth))
        place: tuple[int, ...] = ()
        for turn, paired in _turns(scheme, size, index, depth):
            self_paired[place] = paired
            place += (turn,)
        check_size(len(self_paired))
        if place:
            leaves.append((place, leaf))
        else:
            require(leaf == root, "a path of depth 0 is not the root")

    number = {place: n for n, place in enumerate(sorted(self_paired))}
    nodes = Nodes(scheme, len(number))
    for place, n in number.items():
        if place:
            nodes.link(number[place[:-1]], place[-1], n)
        else:
            nodes.pin_root(n, root)
        if self_paired[place]:
            nodes.pair_with_itself(n)
    if size is not None and scheme == "ssz-list":
        nodes.pin_leaf(0, 1, size.to_bytes(32, "little"))
    for place, leaf in leaves:
        nodes.pin_leaf(number[place[:-1]], place[-1], leaf)
    claim = _present(scheme=scheme, root=root.hex(), size=size, paths=paths)
    return Statement(claim, built_in(folder, nodes.circuit), nodes.instances, nodes.families)


def _circuit(reader: Reader, bristol: Bristol | None) -> Statement:
    if bristol is None:
        raise Unsupported("a circuit statement needs its Bristol file")
    require(reader.take(32) == bristol.digest, "the statement is about another circuit")

    def columns(widths: list[int], optional: bool) -> list[list[int] | None]:
        require(reader.number() == len(widths), "the statement has the wrong number of columns")
        return [column(width) if not optional or reader.flag() else None for width in widths]

    def column(width: int) -> list[int]:
        require(reader.number() == ceil_div(width, 4), "a column has the wrong number of digits")
        data, size = reader.string(2**30), ceil_div(width, 8)
        values = [integer(piece) for piece in pieces(data, size)]
        require(len(data) % size == 0, "a column ends within a value")
        require(all(value < 2**width for value in values), "a value is wider than its column")
        return values

    inputs = columns(bristol.input_widths, optional=True)
    outputs = columns(bristol.output_widths, optional=False)
    count, *others = {len(values) for values in inputs + outputs if values is not None}
    require(count > 0 and not others, "the columns are empty or differ in length")
    check_size(count)

    rules = []
    rows: list[dict[str, list[str | None]]] = [{} for _ in range(count)]
    for side, widths, table in (
        ("inputs", bristol.input_widths, inputs),
        ("outputs", bristol.output_widths, outputs),
    ):
        sized = list(zip(widths, table, strict=True))
        for i, row in enumerate(rows):
            row[side] = [f"{c[i]:0{ceil_div(w, 4)}x}" if c else None for w, c in sized]
        port = 0
        for public, stretch in groupby(sized, key=lambda item: item[1] is not None):
            width, joined = 0, [0] * count
            for column_width, values in stretch:
                for i, value in enumerate(values or []):
                    joined[i] |= value << width
                width += column_width
            if public:
                term = Term(side == "outputs", port, range(count), 0)
                packed = [value.to_bytes(ceil_div(width, 8), "little") for value in joined]
                rules.append(Rule(width, [term], packed, True))
            port += width
    claim = _present(circuit=bristol.digest.hex(), rows=rows)
    return Statement(claim, bristol.circuit, count, rules=rules)


def _batch(reader: Reader, folder: Path, bristol: Bristol | None) -> Statement:
    digest, count = reader.take(32), reader.number(1, 2**40)
    check_size(count)
    if names := [name for name, pinned in BUILT_IN.items() if pinned == digest.hex()]:
        circuit = built_in(folder, names[0])
    elif bristol and bristol.circuit.digest == digest:
        circuit = bristol.circuit
    else:
        raise Unsupported("the batch is of an unknown circuit")
    rules, public = [], []
    for _ in range(reader.number()):
        output, port, width, data = (
            reader.flag(),
            reader.number(),
            reader.number(1),
            reader.string(),
        )
        ports = len(circuit.outputs) if output else circuit.inputs
        require(port + width <= ports, "the batch names a port that its circuit lacks")
        require(len(data) == count * ceil_div(width, 8), "the batch has the wrong number of values")
        values = pieces(data, ceil_div(width, 8))
        require(all(integer(value) < 2**width for value in values), "a value has a spare bit set")
        rules.append(Rule(width, [Term(output, port, range(count), 0)], values, True))
        public.append(_present(output=output, port=port, width=width, values=data.hex()))
    claim = _present(circuit=digest.hex(), count=count, public=public)
    return Statement(claim, circuit, count, rules=rules)
