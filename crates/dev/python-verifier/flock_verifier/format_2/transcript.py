"""The machine that a verifier runs on: "Transcript" in docs/protocol-2.md."""

from abc import ABC, abstractmethod
from collections.abc import Iterator
from hashlib import sha256

from ..encoding import Reader, require
from .parameters import work
from .values import Number, Value, Words, from_bytes, numbers, step


def absorbed(state: Words, words: Words) -> list[Value]:
    """The state after the steps through some words."""
    for start in range(0, max(len(words), 1), 4):
        state = step(state, words[start : start + 4])
    return list(state)


def first_state(domain: bytes) -> list[Value]:
    return from_bytes(sha256(domain).digest())


class Transcript(ABC):
    def __init__(self, domain: bytes, bits: int) -> None:
        self.state = first_state(domain)
        self.queue: list[Value] = []
        self.bits = bits

    @abstractmethod
    def read(self, count: int) -> list[Value]: ...

    @abstractmethod
    def require_zero(self, value: Value, check: str) -> None: ...

    def require_equal(self, left: Words, right: Words, check: str) -> None:
        for a, b in zip(left, right, strict=True):
            self.require_zero(a + b, check)

    def absorb(self, words: Words) -> None:
        self.queue += words

    def receive(self, count: int) -> list[Value]:
        words = self.read(count)
        self.absorb(words)
        return words

    def nonce(self, grinding: int) -> list[Value]:
        return self.read(1)

    def draw_after(self, grinding: int, count: int) -> list[Value]:
        if grinding:
            self.absorb(self.nonce(grinding))
        self.state, self.queue = absorbed(self.state, self.queue), []
        if grinding:
            for bit in self.state[0].split(range(grinding)):
                self.require_zero(bit, "grinding")
        drawn = self.state[1:]
        while len(drawn) < count:
            self.state = step(self.state, [])
            drawn += self.state
        return drawn[:count]

    def draw(self, bad: float, count: int = 1) -> list[Value]:
        """A draw whose row of the ledger has so many `bad` challenges."""
        return self.draw_after(work(bad, self.bits), count)

    def product_rounds(self, claim: Value, bad: float, count: int) -> tuple[Value, list[Value]]:
        """Rounds in the clear. Returns the new claim and the challenges."""
        challenges = []
        for _ in range(count):
            p, q = self.receive(2)
            challenges += self.draw(bad)
            claim = p + (claim + q + q * challenges[-1]) * challenges[-1]
        return claim, challenges


class Proof(Transcript):
    """The machine on numbers, which verifies."""

    def __init__(self, domain: bytes, bits: int, proof: bytes) -> None:
        super().__init__(domain, bits)
        self.reader = Reader(proof, "the proof")

    def read(self, count: int) -> list[Value]:
        return from_bytes(self.reader.take(16 * count))

    def require_zero(self, value: Value, check: str) -> None:
        require(numbers([value]) == [0], f"the {check} check fails")

    def nonce(self, grinding: int) -> list[Value]:
        def passing(limit: int) -> Iterator[int]:
            for nonce in range(limit):
                if (
                    numbers(absorbed(self.state, [*self.queue, Number(nonce)]))[0] % 2**grinding
                    == 0
                ):
                    yield nonce

        nonce = self.read(1)
        if grinding <= 4:
            require(next(passing(*numbers(nonce)), None) is None, "the least nonce check fails")
        return nonce
