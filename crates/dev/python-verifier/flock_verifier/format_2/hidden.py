"""Values that depend on the witness: in the clear, or as in docs/zero-knowledge.md."""

from dataclasses import dataclass
from typing import NamedTuple

from .transcript import Transcript
from .values import ONE, ZERO, Value, Words

Tape = list[tuple[tuple[int, Value], ...]]
"""For each node, the earlier nodes that it sums, each with a factor. An unknown has none."""


@dataclass(frozen=True)
class Form:
    """A constant, plus a linear form in the entries of `mask` if there is a tape."""

    constant: Value
    tape: Tape | None = None
    node: int = 0

    def __add__(self, other: "Form") -> "Form":
        constant = self.constant + other.constant
        if self.tape is None or other.tape is None:
            linear = other if self.tape is None else self
            return Form(constant, linear.tape, linear.node)
        self.tape.append(((self.node, ONE), (other.node, ONE)))
        return Form(constant, self.tape, len(self.tape) - 1)

    def __mul__(self, factor: Value) -> "Form":
        if self.tape is None:
            return Form(self.constant * factor)
        self.tape.append(((self.node, factor),))
        return Form(self.constant * factor, self.tape, len(self.tape) - 1)

    def coefficients(self) -> list[Value]:
        """That of each node, by one pass backward over the tape."""
        assert self.tape is not None
        weights = [ZERO] * len(self.tape)
        weights[self.node] = ONE
        for node in reversed(range(self.node + 1)):
            for operand, factor in self.tape[node]:
                weights[operand] += weights[node] * factor
        return weights


def product_claim(claim: Form, message: list[Form], x: Value) -> Form:
    p, q = message
    return p + (claim + q + q * x) * x


def weighted_claim(claim: Form, r: Value, message: list[Form], x: Value) -> Form:
    c1, c2 = message
    return claim + (c1 + c2) * r + (c1 + c2 * x) * x


class Clear:
    """The steps of a plain proof. `list_size` multiplies every count of bad challenges."""

    def __init__(self, transcript: Transcript, list_size: int) -> None:
        self.transcript = transcript
        self.list_size = list_size

    def draw(self, degree: int, count: int = 1) -> list[Value]:
        return self.transcript.draw(degree * self.list_size, count)

    def receive(self, count: int) -> list[Form]:
        return [Form(word) for word in self.transcript.receive(count)]

    def multiply(self, a: Form, b: Form) -> Form:
        return a * b.constant

    def require_zero(self, value: Form, check: str) -> None:
        self.transcript.require_zero(value.constant, check)

    def slices(self) -> tuple[list[Value], Form]:
        """A part's 128 values, and what their shift adds to the lincheck's claim."""
        return self.transcript.receive(128), Form(ZERO)

    def product_rounds(self, claim: Form, count: int, bad: float = 0) -> tuple[Form, list[Value]]:
        """Returns the new claim and the challenges. Only a fold has its own count of `bad` ones."""
        challenges = []
        for _ in range(count):
            message = self.receive(2)
            challenges += self.transcript.draw(bad) if bad else self.draw(2)
            claim = product_claim(claim, message, challenges[-1])
        return claim, challenges

    def weighted_rounds(self, claim: Form, point: Words) -> tuple[Form, list[Value]]:
        challenges = []
        for r in point:
            message = self.receive(2)
            challenges += self.draw(2)
            claim = weighted_claim(claim, r, message, challenges[-1])
        return claim, challenges


class Product(NamedTuple):
    a: Form
    b: Form
    z: Form
    r: Form


class Masked(Clear):
    """The steps of a zero-knowledge proof, whose checks wait for the opening."""

    def __init__(self, transcript: Transcript, list_size: int) -> None:
        super().__init__(transcript, list_size)
        self.tape: Tape = []
        self.entries = [self.unknown()]
        """Those of `mask` that are in use, from the spare on."""
        self.products: list[Product] = []
        self.equations: list[Form] = []
        self.shifts: list[Value] = []

    def unknown(self) -> Form:
        self.tape.append(())
        return Form(ZERO, self.tape, len(self.tape) - 1)

    def _next_entry(self) -> Form:
        self.entries.append(self.unknown())
        return self.entries[-1]

    def receive(self, count: int) -> list[Form]:
        return [self._next_entry() + word for word in super().receive(count)]

    def multiply(self, a: Form, b: Form) -> Form:
        [z] = self.receive(1)
        self.products.append(Product(a, b, z, self._next_entry()))
        return z

    def require_zero(self, value: Form, check: str) -> None:
        self.equations.append(value)

    def slices(self) -> tuple[list[Value], Form]:
        [sigma] = self.receive(1)
        self.shifts += self.draw(1)
        return self.transcript.receive(128), sigma * self.shifts[-1]
