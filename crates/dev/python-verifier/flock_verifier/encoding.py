"""Little-endian bytes, and the two ways to refuse them."""

from collections.abc import Callable
from hashlib import sha256
from typing import TypeVar

T = TypeVar("T")


class Rejected(Exception):
    """The proof fails a requirement of the specification."""


class Unsupported(Exception):
    """No verdict: a circuit is missing or malformed, or the proof is beyond this verifier."""


def require(condition: bool, failure: str) -> None:
    if not condition:
        raise Rejected(failure)


def ceil_div(a: int, b: int) -> int:
    return -(-a // b)


def ceil_log(n: int) -> int:
    return max(n - 1, 0).bit_length()


def integer(data: bytes) -> int:
    return int.from_bytes(data, "little")


def u32(*numbers: int) -> bytes:
    return b"".join(n.to_bytes(4, "little") for n in numbers)


def u64(*numbers: int) -> bytes:
    return b"".join(n.to_bytes(8, "little") for n in numbers)


def string(data: bytes) -> bytes:
    return u64(len(data)) + data


def pieces(data: bytes, size: int) -> list[bytes]:
    return [data[i : i + size] for i in range(0, len(data), size)]


class Reader:
    """Takes values from the front of some bytes. `name` is what errors call those."""

    def __init__(self, data: bytes, name: str) -> None:
        self.data = data
        self.name = name
        self.offset = 0

    def take(self, count: int) -> bytes:
        require(self.offset + count <= len(self.data), f"{self.name} ends early")
        self.offset += count
        return self.data[self.offset - count : self.offset]

    def number(self, least: int = 0, most: int = 2**64) -> int:
        number = integer(self.take(8))
        require(least <= number <= most, f"{self.name} has a number beyond its limits")
        return number

    def string(self, most: int = 2**64) -> bytes:
        return self.take(self.number(0, most))

    def text(self, most: int = 2**64) -> str:
        try:
            return self.string(most).decode()
        except UnicodeDecodeError:
            raise Rejected(f"{self.name} has text that is not UTF-8") from None

    def flag(self) -> bool:
        [byte] = self.take(1)
        require(byte < 2, f"{self.name} has a flag that is neither 0 nor 1")
        return byte == 1

    def option(self, item: Callable[[], T]) -> T | None:
        return item() if self.flag() else None

    def frame(self, name: str) -> "Reader":
        body = self.string()
        require(self.take(32) == sha256(body).digest(), f"{name} fails its checksum")
        return Reader(body, name)

    def finish(self) -> None:
        require(self.offset == len(self.data), f"{self.name} has bytes left over")
