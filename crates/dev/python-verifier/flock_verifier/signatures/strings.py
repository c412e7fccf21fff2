"""Strings of bits that are not known yet: the notation of "Routines" in docs/signature-rules.md.

A string is a list, so `+` joins two and a slice takes bits.
"""

from collections.abc import Iterable, Iterator
from functools import cache
from typing import NamedTuple

from ..encoding import ceil_div


class Spot(NamedTuple):
    """One bit of a slot."""

    target: int
    """The place of the slot's target in its routine's list."""
    column: int
    side: str
    """`inputs`, `outputs` or `result`."""
    bit: int


class Bit(NamedTuple):
    constant: int
    terms: tuple[Spot, ...] = ()


Bits = list[Bit]


class Equation(NamedTuple):
    width: int
    terms: tuple[Spot, ...]
    value: bytes


_BYTES = [[Bit(byte >> i & 1) for i in range(8)] for byte in range(256)]


def constant(data: bytes) -> Bits:
    return join(_BYTES[byte] for byte in data)


def le(number: int, length: int) -> Bits:
    return constant(number.to_bytes(length, "little"))


def be(number: int, length: int) -> Bits:
    return constant(number.to_bytes(length, "big"))


def zeros(length: int) -> Bits:
    return le(0, length)


def join(strings: Iterable[Bits]) -> Bits:
    return [bit for string in strings for bit in string]


def xor(a: Bits, b: Bits) -> Bits:
    return [Bit(x.constant ^ y.constant, x.terms + y.terms) for x, y in zip(a, b, strict=True)]


def pad(s: Bits, length: int) -> Bits:
    assert len(s) <= 8 * length
    return s + zeros(length)[len(s) :]


def word(s: Bits) -> Bits:
    return zeros(4)[len(s) :] + s


def digits(s: Bits, width: int) -> list[Bits]:
    return [s[i : i + width] for i in range(0, len(s) - width + 1, width)]


def rev(s: Bits) -> Bits:
    return join(reversed(digits(s, 8)))


def top_digits(s: Bits, width: int) -> list[Bits]:
    return digits(rev(s)[len(s) % width :], width)[::-1]


@cache
def _following(terms: tuple[Spot, ...]) -> tuple[Spot, ...]:
    return tuple(Spot(*term[:3], term.bit + 1) for term in terms)


def equations(s: Bits) -> Iterator[Equation]:
    """One for each piece."""
    start = 0
    for end in range(1, len(s) + 1):
        if end == len(s) or s[end].terms != _following(s[end - 1].terms):
            value = sum([1 << i for i, bit in enumerate(s[start:end]) if bit.constant])
            width = end - start
            yield Equation(width, s[start].terms, value.to_bytes(ceil_div(width, 8), "little"))
            start = end
