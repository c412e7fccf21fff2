"""Elements of F, or things that stand for them, and the helpers of docs/folding-program.md."""

from abc import ABC, abstractmethod
from collections.abc import Iterable, Sequence
from functools import reduce
from operator import add, mul

from blake3 import blake3

from .. import field
from ..encoding import integer, pieces
from ..transcript import COMMIT_HASHES


class Value(ABC):
    """Nothing turns one into a `bool` or an index, so every proof takes the same steps."""

    __slots__ = ()

    @abstractmethod
    def __add__(self, other: "Value") -> "Value": ...

    @abstractmethod
    def __mul__(self, other: "Value") -> "Value": ...

    @abstractmethod
    def tower(self) -> "Value": ...

    @abstractmethod
    def split(self, bits: range) -> list["Value"]:
        """These bits of the word, each as 0 or 1."""

    @abstractmethod
    def hash(self, name: str, key: "Words | None", words: "Words") -> list["Value"]:
        """The hash of some words, under a key if there is one. This value is among them."""


Words = Sequence[Value]


class Number(Value):
    __slots__ = ("bits",)

    def __init__(self, bits: int) -> None:
        self.bits = bits

    def __add__(self, other: Value) -> Value:
        return Number(self.bits ^ other.bits) if type(other) is Number else other + self

    def __mul__(self, other: Value) -> Value:
        return Number(field.mul(self.bits, other.bits)) if type(other) is Number else other * self

    def tower(self) -> Value:
        return Number(field.tower(self.bits))

    def split(self, bits: range) -> list[Value]:
        return [Number(self.bits >> bit & 1) for bit in bits]

    def hash(self, name: str, key: Words | None, words: Words) -> list[Value]:
        if key is None:
            return from_bytes(COMMIT_HASHES[name](to_bytes(words)))
        return from_bytes(blake3(to_bytes(words), key=to_bytes(key)).digest())


ZERO: Value = Number(0)
ONE: Value = Number(1)


def numbers(words: Iterable[Value]) -> list[int]:
    """For the few steps that run only on numbers."""
    result = []
    for word in words:
        assert isinstance(word, Number)
        result.append(word.bits)
    return result


def from_bytes(data: bytes) -> list[Value]:
    return [Number(integer(piece)) for piece in pieces(data, 16)]


def to_bytes(words: Words) -> bytes:
    return b"".join(bits.to_bytes(16, "little") for bits in numbers(words))


def _least_known(words: Words) -> Value:
    return next((word for word in words if type(word) is not Number), ZERO)


def digest(name: str, words: Words) -> list[Value]:
    return _least_known(words).hash(name, None, words)


def step(state: Words, words: Words) -> list[Value]:
    return _least_known([*state, *words]).hash("blake3", state, words)


def total(terms: Iterable[Value]) -> Value:
    return reduce(add, terms, ZERO)


def product(factors: Iterable[Value]) -> Value:
    return reduce(mul, factors, ONE)


def dot(a: Iterable[Value], b: Iterable[Value]) -> Value:
    """The inner product, over the entries that both have."""
    return total(map(mul, a, b))


def line(x: Value, at_zero: Value, at_one: Value) -> Value:
    return at_zero + x * (at_zero + at_one)


def eq_table(point: Words) -> list[Value]:
    table = [ONE]
    for coordinate in point:
        high = [entry * coordinate for entry in table]
        table = [*map(add, table, high), *high]
    return table


def eq(x: Words, y: Words) -> Value:
    return product(a + b + ONE for a, b in zip(x, y, strict=True))


def eq_at(point: Words, index: int) -> Value:
    return product(r if index >> i & 1 else r + ONE for i, r in enumerate(point))


def below(count: int, point: Words) -> Value:
    """The sum of `eq(point, i)` over `i < count`."""
    if count >> len(point):
        return ONE
    result = ZERO
    for i, x in enumerate(point):
        result = line(x, ONE, result) if count >> i & 1 else line(x, result, ZERO)
    return result


def conjugates(a: Value) -> list[Value]:
    """`a^(2^j)` for each `j` below 128."""
    result = [a]
    for _ in range(128):
        result.append(result[-1] * result[-1])
    return result[:128]
