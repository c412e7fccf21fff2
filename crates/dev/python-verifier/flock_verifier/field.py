"""GF(2^128) on integers, and the functions of "Notation" in docs/protocol.md. Addition is `^`."""

from collections.abc import Iterable, Sequence
from functools import cache, reduce
from itertools import accumulate
from operator import xor

GAMMA = 2
ALPHA = 0xB61257CFAD572414ED09EF16E07B94C6
BETA_64 = 0x97E14E9448DECAE727F349141093E620

_MODULUS = 2**128 + 0x87
_ELEMENT = 2**128 - 1
_LOW_BITS = int.from_bytes(b"\x01" * 255)
_ZERO_DIGITS = int.from_bytes(b"0" * 255)


def mul(a: int, b: int) -> int:
    if a < 2 or b < 2:
        return a * b
    # With a byte for each coefficient, an integer product never carries from one to the next:
    # at most 128 ones meet in a byte. The bytes' parities are the product of the polynomials.
    wide_a = int.from_bytes(f"{a:b}".encode()) & _LOW_BITS
    wide_b = int.from_bytes(f"{b:b}".encode()) & _LOW_BITS
    c = int((wide_a * wide_b & _LOW_BITS | _ZERO_DIGITS).to_bytes(255), 2)
    while high := c >> 128:
        c = c & _ELEMENT ^ high ^ high << 1 ^ high << 2 ^ high << 7
    return c


def total(terms: Iterable[int]) -> int:
    return reduce(xor, terms, 0)


def product(factors: Iterable[int]) -> int:
    return reduce(mul, factors, 1)


def dot(a: Iterable[int], b: Iterable[int]) -> int:
    """The inner product, with the shorter side extended by zeros."""
    return total(map(mul, a, b))


def scale(table: Sequence[int], factor: int) -> list[int]:
    """Each entry times the factor. That is linear, so a long table looks up each byte."""
    if len(table) < 256:
        return [mul(entry, factor) for entry in table]
    data = b"".join([entry.to_bytes(16, "little") for entry in table])
    result = [0] * len(table)
    for byte in range(16):
        images = [0]
        for _ in range(8):
            images += [image ^ factor for image in images]
            factor = factor << 1 ^ (factor >> 127) * _MODULUS
        result = list(map(xor, result, map(images.__getitem__, data[byte::16])))
    return result


def power(a: int, exponent: int) -> int:
    result = 1
    for bit in f"{exponent:b}":
        result = mul(mul(result, result), a if bit == "1" else 1)
    return result


@cache
def inverse(a: int) -> int:
    return power(a, 2**128 - 2)


def select(elements: Sequence[int], bits: int) -> int:
    """The sum of `elements[b]` over the set bits `b`."""
    return total(elements[b] for b in range(bits.bit_length()) if bits >> b & 1)


def transpose(matrix: Sequence[int]) -> list[int]:
    """Bit `v` of element `b` of the result is bit `b` of element `v`, for 128 of each."""
    digits = "".join(f"{row:0128b}" for row in reversed(matrix))
    return [int(digits[127 - b :: 128], 2) for b in range(128)]


def eq_table(r: Sequence[int]) -> list[int]:
    """`eq(r, i)` for each `i` below `2^len(r)`."""
    table = [1]
    for coordinate in r:
        high = scale(table, coordinate)
        table = [*map(xor, table, high), *high]
    return table


def extension(table: Sequence[int], r: Sequence[int]) -> int:
    """The sum of `eq(r, i)·table[i]`, for a table of at most `2^len(r)` entries."""
    for coordinate in r:
        slopes = list(map(xor, table[0::2], [*table[1::2], 0]))
        table = list(map(xor, table[0::2], scale(slopes, coordinate)))
    return total(table)


def eq(r: Sequence[int], x: Sequence[int]) -> int:
    return product(1 ^ a ^ b for a, b in zip(r, x, strict=True))


_ALPHAS = [power(ALPHA, i) for i in range(8)]
_EMBEDDED = [select(_ALPHAS, v) for v in range(256)]
_CANTOR = list(accumulate(range(64), lambda beta, _: mul(beta, beta) ^ beta, initial=BETA_64))[::-1]
_TOWER = [
    [mul(byte, scale) for byte in _EMBEDDED]
    for scale in (product(_CANTOR[8 << e] for e in range(4) if p >> e & 1) for p in range(16))
]


def lagrange(n: int, x: int) -> list[int]:
    """`L_n(x)_v` for each `v` below `n`, which is a power of two."""
    # The nodes are a subspace, so every weight has the same denominator.
    scale = inverse(product(_EMBEDDED[1:n]))
    factors = [x ^ node for node in _EMBEDDED[:n]]
    before = list(accumulate(factors, mul, initial=scale))
    after = list(accumulate(reversed(factors), mul, initial=1))
    return [mul(before[v], after[n - 1 - v]) for v in range(n)]


@cache
def point(j: int) -> int:
    return select(_CANTOR, j)


def tower(bits: int) -> int:
    return total(_TOWER[p][byte] for p, byte in enumerate(bits.to_bytes(16, "little")))
