"""The program of a node: "The node" and "Merges" in docs/folding-program.md."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import accumulate
from operator import mul

from ..circuit import Circuit
from ..encoding import ceil_log, require
from ..format_2.contents import Lincheck
from ..format_2.protocol import Protocol
from ..format_2.reduction import POWERS
from ..format_2.transcript import Transcript, absorbed, first_state
from ..format_2.values import ONE, ZERO, Value, Words, dot, line, to_bytes, total
from .matrix import Claim, Matrix, Size
from .node import Node, Sizes
from .pattern import Pattern, Weighted, encode, link_words
from .recorder import Recorder


def labelled(label: str, words: Words) -> list[Value]:
    return absorbed(first_state(f"flock 2 {label}".encode()), words)


class Folding:
    """All that a program depends on."""

    def __init__(
        self, leaf: Protocol, pattern: Pattern | None, profile: str, sizes: Sizes, blake3: Circuit
    ) -> None:
        self.leaf, self.pattern, self.link = leaf, pattern, link_words(pattern)
        self.pattern_digest = [ZERO, ZERO] if pattern is None else first_state(encode(pattern))
        self.inner = Node(profile, sizes, blake3, leaf.shape() + to_bytes(self.pattern_digest))
        self.parts = leaf.system.parts + self.inner.parts
        self.sizes = [*map(Size.of, self.parts), sizes.matrix]
        self.state_words = 2 * self.link + 4 + sum(size.carried_words for size in self.sizes)
        self.has_tuples = bool(leaf.system.flows) and any(leaf.system.public_counts)

    def carried(self, state: Words) -> list[Claim]:
        ends = list(accumulate((s.carried_words for s in self.sizes), initial=2 * self.link + 4))
        return [Claim.carried(s, state[ends[i] : ends[i + 1]]) for i, s in enumerate(self.sizes)]

    def record(self) -> Matrix:
        sizes = self.inner.sizes
        recorder = Recorder(sizes.matrix)
        children = [_child(self, recorder, is_leaf) for is_leaf in (False, True, True, False)]
        state = _join(self.link, recorder, children)
        heights = (
            line(a, b, ONE) for a, b in zip(children[0].height, children[3].height, strict=True)
        )
        state.append(dot([ONE, *heights], POWERS))

        merges = Slot(b"flock 2 merge", self.leaf.profile.bits, recorder, ONE)
        for child in children:
            merges.absorb(
                [child.enable, *child.transcript, *(claim.value for _, claim in child.claims)]
            )
        for matrix, size in enumerate(self.sizes):
            claims = [(c.enable, claim) for c in children for of, claim in c.claims if of == matrix]
            state += _merge(merges, size, claims)
        program = recorder.finish(labelled("state", state))

        fits = (
            recorder.compressions <= sizes.compressions - sizes.compressions % 1024
            and recorder.words <= sizes.words - sizes.words % 2**14
            and ceil_log(len(program.sides[0])) <= sizes.log_rows
        )
        require(fits, "the program does not fit a node")
        return program


class Slot(Transcript):
    """The machine on wires, whose requirements vanish with `enable`."""

    def __init__(self, domain: bytes, bits: int, recorder: Recorder, enable: Value) -> None:
        super().__init__(domain, bits)
        self.recorder, self.enable = recorder, enable

    def read(self, count: int) -> list[Value]:
        return [self.recorder.hint() for _ in range(count)]

    def require_zero(self, value: Value, check: str) -> None:
        self.recorder.row(self.enable, value, ZERO)

    def require_if(self, factor: Value, value: Value) -> None:
        self.recorder.row(self.enable * factor, value, ZERO)

    def integer(self, word: Value) -> list[Value]:
        """The bits of a word, which must be below 2^64."""
        bits = word.split(range(64))
        self.require_if(ONE, word + dot(bits, POWERS))
        return bits


class Deferred:
    """The contents of a child node: it has no rules, and its gates become claims."""

    def __init__(self, folding: Folding, slot: Slot, first_matrix: int) -> None:
        self.folding, self.slot, self.first_matrix = folding, slot, first_matrix
        self.claims: list[tuple[int, Claim]] = []

    def public_products(self, prints: Words) -> Words:
        return [ONE, ONE]

    def public_sum(self, point: Words) -> Value:
        return ZERO

    def rule_weight(self, point: Words, part: int, rho: Words, s_inst: Words) -> Value:
        return ZERO

    def gates(self, part: int, lincheck: Lincheck) -> Value:
        matrix, [value] = self.first_matrix + part, self.slot.read(1)
        self.claims.append((matrix, Claim.of_lincheck(self.folding.sizes[matrix], lincheck, value)))
        return value


class Ticket(Deferred):
    """Those of a leaf: hints if it is listed, and the pattern's if it is regular."""

    def __init__(
        self,
        folding: Folding,
        slot: Slot,
        is_regular: Value,
        links: list[Words],
        values: Iterator[Value],
    ) -> None:
        super().__init__(folding, slot, 0)
        self.is_regular, self.links, self.values = is_regular, links, values
        self.points: list[Value] = []
        self.weighted: Weighted | None = None

    def public_products(self, prints: Words) -> Words:
        if not self.folding.has_tuples:
            return [ONE, ONE]
        self.points += prints[:3]
        return [next(self.values), next(self.values)]

    def public_sum(self, point: Words) -> Value:
        self.points += point[:3]
        if self.folding.pattern is None:
            return next(self.values)
        self.weighted = Weighted(self.folding.pattern, self.folding.leaf.system, point)
        return next(self.values) + self.is_regular * self.weighted.public_sum(self.links)

    def rule_weight(self, point: Words, part: int, rho: Words, s_inst: Words) -> Value:
        self.points += [*rho, *s_inst]
        regular = self.weighted.rule_weight(part, rho, s_inst) if self.weighted else ZERO
        return next(self.values) + self.is_regular * regular


@dataclass
class Child:
    enable: Value
    stretch: Words
    """Its two links, whether any leaf is listed, and its log."""
    claims: list[tuple[int, Claim]]
    """Each with its matrix."""
    height: Words = ()
    transcript: Words = ()


def _child(folding: Folding, recorder: Recorder, is_leaf: bool) -> Child:
    enable = recorder.hint()
    recorder.row(enable, enable + ONE, ZERO)
    domain = folding.leaf.shape() if is_leaf else folding.inner.domain
    slot = Slot(domain, folding.leaf.profile.bits, recorder, enable)
    child = _leaf(folding, slot) if is_leaf else _node(folding, slot)
    child.transcript = slot.draw_after(0, 3)[1:]
    return child


def _leaf(folding: Folding, slot: Slot) -> Child:
    system, link = folding.leaf.system, folding.link
    record, digest = slot.read(1 + 2 * link), slot.read(2)
    values = slot.read(2 * folding.has_tuples + 1 + len(system.parts))
    listed, start, end = record[0], record[1 : 1 + link], record[1 + link :]
    slot.absorb(absorbed(digest, [*record, *folding.pattern_digest]))

    is_regular = listed + ONE
    slot.require_if(ONE if folding.pattern is None else listed, is_regular)
    if folding.pattern is not None:
        flips = list(accumulate(slot.integer(start[0]), mul, initial=ONE))
        for value in (start[0] + dot(flips, POWERS) + end[0], *values):
            slot.require_if(is_regular, value)

    ticket = Ticket(folding, slot, is_regular, [start, end], iter(values))
    folding.leaf.run(ticket, slot)
    log = labelled("ticket", record + digest + values + ticket.points)
    return Child(slot.enable, [*start, *end, listed, *log], ticket.claims)


def _node(folding: Folding, slot: Slot) -> Child:
    state, stretch = slot.read(folding.state_words), 2 * folding.link + 3
    height = slot.integer(slot.enable * state[stretch])
    contents = Deferred(folding, slot, len(folding.leaf.system.parts))
    on_program = folding.inner.run(labelled("state", state), contents, slot)
    claims = [
        *contents.claims,
        (len(folding.parts), on_program),
        *enumerate(folding.carried(state)),
    ]
    return Child(slot.enable, state[:stretch], claims, height)


def _join(link: int, recorder: Recorder, children: list[Child]) -> list[Value]:
    start, end, log, seen, any_listed = [ZERO] * link, [ZERO] * link, [ZERO] * 2, ZERO, ZERO
    for enable, stretch in ((child.enable, child.stretch) for child in children):
        follows = enable * seen
        for i in range(link):
            recorder.row(follows, end[i] + stretch[i], ZERO)
            start[i] += (enable + follows) * stretch[i]
            end[i] = line(enable, end[i], stretch[link + i])
        seen += enable + follows
        adds, own = enable * stretch[-3], stretch[-2:]
        pair = labelled("pair", [*log, *own])
        log = [line(adds, log[i], line(any_listed, own[i], pair[i])) for i in (0, 1)]
        any_listed = line(any_listed, adds, ONE)
    recorder.row(ONE, seen + ONE, ZERO)
    return [*start, *end, any_listed, *log]


def _merge(slot: Slot, size: Size, claims: list[tuple[Value, Claim]]) -> list[Value]:
    [batching], power, factors = slot.draw(3), ONE, []
    for enable, _ in claims:
        factors.append(enable * power)
        power *= batching
    mixed = dot(factors, (claim.value for _, claim in claims))
    mixed, point = slot.product_rounds(mixed, 2, size.columns + size.side + 2)
    [value], column, row = slot.receive(1), point[: size.columns], point[size.columns :]
    weights = (claim.weight(f, row, column) for f, (_, claim) in zip(factors, claims, strict=True))
    slot.require_zero(mixed + value * total(weights), "merge")
    return [*row, *column, value]
