"""What the schemes share: "Hashes, places, chains and trees" in docs/signature-rules.md."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache
from math import isqrt
from typing import ClassVar, NamedTuple

from ..encoding import ceil_div
from .routine import LastBlock, Routine, Slot, Tail
from .strings import Bits, constant, digits, join, le, pad, rev, top_digits, xor, zeros
from .units import Unit

ROOTS = [isqrt(prime << 128) % 2**64 for prime in (2, 3, 5, 7, 11, 13, 17, 19)]
"""The IV of SHA-512. That of SHA-256 is the top half of each."""


@dataclass(frozen=True)
class Hash:
    number: int
    unit: Unit
    block: int
    suffix: int = 0
    """The first byte of a sponge's padding."""

    @property
    def state(self) -> int:
        return self.unit.inputs["state"]

    def first_state(self) -> Bits:
        if self.suffix:
            return zeros(self.state)
        return constant(b"".join(root.to_bytes(8)[: self.state // 8] for root in ROOTS))

    def padding(self, length: int) -> bytes:
        if self.suffix:
            size = self.block - length % self.block
            return (self.suffix | 0x80 << 8 * (size - 1)).to_bytes(size, "little")
        size = self.block // 8
        return b"\x80" + bytes(-(length + 1 + size) % self.block) + (8 * length).to_bytes(size)

    def absorb(self, r: Routine, state: Bits, s: Bits) -> Slot:
        for block in digits(s, 8 * self.block):
            slot = r.make(
                self.unit, [xor(state, pad(block, 200))] if self.suffix else [state, block]
            )
            state = slot["next_state"]
        return slot

    def digest(self, r: Routine, s: Bits, length: int) -> Bits:
        padded = s + constant(self.padding(len(s) // 8))
        return self.absorb(r, self.first_state(), padded)["next_state"][: 8 * length]

    def midstate(self, r: Routine, block: Bits) -> Bits:
        return self.absorb(r, self.first_state(), block)["next_state"]

    def resume(self, r: Routine, state: Bits, s: Bits, length: int) -> Bits:
        padded = s + constant(self.padding(self.block + len(s) // 8))
        return self.absorb(r, state[: 8 * self.state], padded)["next_state"][: 8 * length]

    def digest_text(self, r: Routine, prefix: Bits, length: int) -> Bits:
        lead = r.public("text", range(-(len(prefix) // 8) % self.block))
        start = self.absorb(r, self.first_state(), prefix + lead)
        r.tail = Tail(self.unit, self.block, start, len(prefix) // 8, self.padding)
        return r.hold(r.slot(LastBlock(self.unit))["next_state"][: 8 * length])


SHA256 = Hash(0, Unit("sha256"), 64)
SHA512 = Hash(1, Unit("sha512"), 128)
SHAKE128 = Hash(2, Unit("keccak-f"), 168, 0x1F)
SHAKE256 = Hash(3, Unit("keccak-f"), 136, 0x1F)
KECCAK256 = Hash(4, Unit("keccak-f"), 136, 0x01)


class Place(NamedTuple):
    number: Bits
    layer: Bits
    tree: Bits
    leaf: Bits
    key: Bits

    @staticmethod
    def at(number: Bits, layer: int, tree: Bits, leaf: Bits, key: Bits) -> "Place":
        return Place(number, le(layer, 1), pad(tree, 8), pad(leaf, 4), key)

    @staticmethod
    def read(s: Bits) -> "Place":
        return Place(s[:32], s[32:40], s[40:104], s[104:136], s[136:])

    def big(self, r: Routine) -> "Place":
        both = r.hold(rev(self.tree) + rev(self.leaf))
        return self._replace(tree=both[:64], leaf=both[64:])

    def no_leaf(self) -> "Place":
        return self._replace(leaf=zeros(4))


Body = Callable[..., Bits]
"""A family's method on a routine, a place, a value and any parameters. It gives the result."""


@cache
def _callee(body: Body, family: "Family", parameters: tuple[int, ...], *bits: int) -> Routine:
    r = Routine(family.n, arguments=sum(bits))
    place, value = r.frame.inputs[: bits[0]], r.frame.inputs[bits[0] : sum(bits)]
    r.result = body(family, r, Place.read(place), value, *parameters)
    return r


@dataclass(frozen=True)
class Family(ABC):
    hash: Hash
    n: int
    style: ClassVar[int]

    @abstractmethod
    def hash_step(self, r: Routine, place: Place, link: Slot) -> Bits: ...

    @abstractmethod
    def hash_node(self, r: Routine, place: Place, fork: Slot) -> Bits: ...

    def order(self) -> tuple[int, int, int]:
        return self.style, self.hash.number, self.n

    def code(self) -> Bits:
        return le(16 * self.style + self.hash.number, 1)

    def call(self, r: Routine, body: Body, place: Place, value: Bits, *parameters: int) -> Bits:
        callee = _callee(body, self, parameters, len(join(place)), len(value))
        return r.make(callee, [*place, value]).result

    def up(self, r: Routine, place: Place, kind: int, *rest: Bits | int) -> Slot:
        """`rest` is the level, the index, the node and its sibling."""
        return r.make(node(self), [pad(join(place), 88) + le(kind, 1), *rest])

    def climb(
        self, r: Routine, place: Place, kind: int, value: Bits, index: Bits, height: int
    ) -> tuple[Bits, Bits]:
        level = zeros(1)
        for _ in range(height):
            up = self.up(r, place, kind, level, index, value, self.n)
            level, index, value = up["next_level"], up["parent"], up.result
        return value, index

    def winternitz(self, r: Routine, place: Place, s: Bits, width: int) -> list[Bits]:
        last = 2**width - 1
        most = 8 * self.n // width * last
        count = ceil_div(most.bit_length(), width)
        chains = Chains(self, r, place, width, 65535 - most)
        chains.walk(top_digits(s, width))
        chains.walk(digits(xor(chains.sum, le(65535, 2))[: count * width], width)[::-1])
        r.most_steps += max(
            s + sum(last - (s >> width * i & last) for i in range(count)) for s in range(most + 1)
        )
        return chains.ends


class Chains:
    """The chains of one one-time signature."""

    def __init__(self, family: Family, r: Routine, place: Place, width: int, start: int) -> None:
        self.family, self.routine, self.link = family, r, Unit("link", family.n)
        self.place, self.last = pad(join(place), self.link.inputs["place"]), le(2**width - 1, 1)
        self.chain, self.sum = zeros(2), le(start, 2)
        self.ends: list[Bits] = []

    def walk(self, digits: list[Bits]) -> None:
        for digit in digits:
            label, n = [self.place, self.chain, self.family.code()], self.family.n
            link = self.routine.make(
                self.link, [*label, self.last, n, pad(digit, 1), n, self.sum, le(1, 1)]
            )
            self.chain, self.sum = link["next_chain"], link["next_sum"]
            self.ends.append(link["received"])


@cache
def step(family: Family) -> Routine:
    r = Routine(family.n, Unit("link", family.n))
    link = r.frame
    value = family.hash_step(r, Place.read(link["place"]), link)
    r.set(link["family"], family.code())
    r.set(link["to"], link["next_position"][:8])
    r.set(link["sent"], value)
    r.zero(link["next_position"][8:])
    return r


@cache
def node(family: Family) -> Routine:
    r = Routine(family.n, Unit("fork", family.n))
    r.result = family.hash_node(r, Place.read(r.frame["place"]), r.frame)
    return r


class Set(ABC):
    """What a scheme and a key fix. Subclasses are hashable, and equal if their sets are."""

    family: Family

    @property
    def shapes(self) -> int:
        return 1

    @abstractmethod
    def record(self, r: Routine, number: Bits, shape: int) -> None:
        """Records all of the routine `signature` but its start."""


@cache
def signature(parameters: Set, shape: int) -> Routine:
    r = Routine(parameters.family.n)
    parameters.record(r, r.public("number", range(4)), shape)
    return r
