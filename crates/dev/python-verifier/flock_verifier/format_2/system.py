"""What a proof is about: "Systems" and "Bind" in docs/protocol-2.md."""

from dataclasses import dataclass, field
from functools import cached_property
from hashlib import sha256

from ..circuit import Circuit
from ..encoding import ceil_div, ceil_log, string, u64
from ..rules import Rule, Term
from .packing import Cube
from .values import Value, from_bytes


@dataclass(frozen=True)
class Part:
    circuit: Circuit
    count: int

    @property
    def cube(self) -> Cube:
        return Cube(self.count, max(1, ceil_div(len(self.circuit.cells), 128)))

    @property
    def p(self) -> int:
        return max(7, ceil_log(self.circuit.first_output_port + len(self.circuit.outputs)))


@dataclass(frozen=True)
class Flow:
    part: int
    receives: bool
    tag: int
    enable: int | None
    fields: list[tuple[int, int]]
    """Each one's first port, and its width."""


@dataclass(frozen=True)
class Tuple:
    receives: bool
    tag: int
    words: list[int]


@dataclass(frozen=True)
class System:
    parts: list[Part]
    rules: list[Rule] = field(default_factory=list)
    flows: list[Flow] = field(default_factory=list)
    tuples: list[Tuple] = field(default_factory=list)
    room: tuple[int, int, int] | None = None
    """The rows, the width and the rules that the glue has room for in any case."""
    tuple_room: tuple[int, int] = (0, 0)
    """The same for the public tuples on each side."""

    @property
    def bus_claims(self) -> int:
        return 2 if self.flows else 0

    @cached_property
    def glue(self) -> list[int]:
        """The lengths of τ, β and κ, or nothing with no glue."""
        if not (self.flows or self.rules or self.room):
            return []
        rows, width, rules = self.room or (0, 0, 0)
        rows = max([rows, *(len(rule.values) for rule in self.rules)])
        width = max([width, *(rule.width for rule in self.rules)])
        return [ceil_log(n) for n in (rows, width, self.bus_claims + max(rules, len(self.rules)))]

    @cached_property
    def blocks(self) -> tuple[int, list[int]]:
        """The variables of a side, and the first leaf of each flow's block."""
        starts, ends = [0] * len(self.flows), [0, 0]
        for i, flow in sorted(enumerate(self.flows), key=lambda f: -self.parts[f[1].part].cube.k):
            starts[i] = ends[flow.receives]
            ends[flow.receives] += 1 << self.parts[flow.part].cube.k
        nu = ceil_log(max(ends))
        return nu, [s + (flow.receives << nu) for s, flow in zip(starts, self.flows, strict=True)]

    def public(self, receives: bool) -> list[Tuple]:
        return [public for public in self.tuples if public.receives == receives]

    @property
    def public_counts(self) -> list[int]:
        return [max(len(self.public(side)), self.tuple_room[side]) for side in (False, True)]

    def port(self, term: Term) -> int:
        return term.port + term.output * self.parts[term.part].circuit.first_output_port

    def shape(self, name: str, description: bytes, bits: int) -> bytes:
        """What the first state is the digest of."""
        counts = u64(bits, len(self.parts), len(self.flows), *self.public_counts, *self.glue)
        strings = [name.encode(), description, counts]
        strings += [part.circuit.digest + u64(part.count) for part in self.parts]
        for flow in self.flows:
            enable = 0 if flow.enable is None else flow.enable + 1
            fields = (number for pair in flow.fields for number in pair)
            strings.append(u64(flow.part, flow.receives, flow.tag, enable, *fields))
        return b"".join(map(string, strings))

    def contents(self, context: bytes) -> list[Value]:
        """Their digest."""
        strings = [u64(len(self.rules), len(self.tuples))]
        for rule in self.rules:
            numbers = [rule.width, len(rule.values), int(rule.value_for_each)]
            for term in rule.terms:
                rows = (
                    [1, *term.instances] if term.step is None else [0, term.instances[0], term.step]
                )
                numbers += [term.part, self.port(term), *rows]
            values = rule.values if rule.value_for_each else rule.values[:1]
            strings += [u64(*numbers), b"".join(values)]
        for public in self.tuples:
            words = b"".join(word.to_bytes(16, "little") for word in public.words)
            strings.append(u64(public.receives, public.tag) + words)
        return from_bytes(sha256(b"".join(map(string, [*strings, context]))).digest())
