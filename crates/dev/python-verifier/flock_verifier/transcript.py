"""The Fiat-Shamir transcript: "Transcript" in docs/protocol.md."""

from collections.abc import Callable
from hashlib import sha256

from blake3 import blake3

from .encoding import Reader, integer, pieces, require
from .field import mul

COMMIT_HASHES: dict[str, Callable[[bytes], bytes]] = {
    "blake3": lambda data: blake3(data).digest(),
    "sha256": lambda data: sha256(data).digest(),
}


class Transcript:
    def __init__(self, proof: bytes, commit_hash: str) -> None:
        self.state = bytes(32)
        self.proof = Reader(proof, "the proof")
        self.commit = COMMIT_HASHES[commit_hash]

    def absorb(self, message: bytes) -> None:
        self.state = sha256(self.state + b"\x00" + message).digest()

    def receive(self, length: int) -> bytes:
        message = self.proof.take(length)
        self.absorb(message)
        return message

    def elements(self, count: int) -> list[int]:
        """Receives `count` elements as one message."""
        return [integer(piece) for piece in pieces(self.receive(16 * count), 16)]

    def draw(self) -> int:
        self.state = sha256(self.state + b"\x01").digest()
        return integer(self.state[:16])

    def draws(self, count: int) -> list[int]:
        return [self.draw() for _ in range(count)]

    def positions(self, count: int, depth: int) -> list[int]:
        return sorted({x % 2**depth for x in self.draws(count)})

    def grind(self, bits: int) -> None:
        if bits:
            seed = sha256(self.state + b"\x02").digest()
            work = integer(self.commit(seed + self.receive(8))[:8])
            require(work % 2**bits == 0, "a nonce lacks its work")

    def product_rounds(self, claim: int, works: list[int]) -> tuple[int, list[int]]:
        """One round for each number of bits to grind. Returns the new claim and the challenges."""
        challenges = []
        for work in works:
            message = self.elements(2)
            self.grind(work)
            challenges.append(self.draw())
            claim = next_claim(claim, message, challenges[-1])
        return claim, challenges


def next_claim(claim: int, message: list[int], x: int) -> int:
    """The claim after a product round."""
    p, q = message
    return p ^ mul(x, claim ^ q ^ mul(x, q))
