"""Slots, and the equations between them: "Routines" in docs/signature-rules.md."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cache
from typing import NamedTuple

from .strings import Bit, Bits, Equation, Spot, equations, join
from .units import Unit


class LastBlock(NamedTuple):
    unit: Unit


@cache
def _bits(target: int, column: int, side: str, bits: range) -> Bits:
    return [Bit(0, (Spot(target, column, side, bit),)) for bit in bits]


@dataclass(frozen=True)
class Slot:
    target: int
    column: int
    unit: Unit
    """Whose ports it has."""
    result_bits: int = 0

    def at(self, side: str, bits: range) -> Bits:
        return _bits(self.target, self.column, side, bits)

    def __getitem__(self, field: str) -> Bits:
        return self.at("inputs" if field in self.unit.inputs else "outputs", self.unit.bits(field))

    @property
    def inputs(self) -> Bits:
        return self.at("inputs", range(8 * self.unit.input_bytes))

    @property
    def result(self) -> Bits:
        return self.at("result", range(self.result_bits))


class Public(NamedTuple):
    """Some bytes of an entry's `number`, `key` or `text`, and where a routine has them."""

    spot: Spot
    source: str
    span: range


class Tail(NamedTuple):
    unit: Unit
    block: int
    start: Slot
    prefix: int
    """The bytes that are hashed before the text."""
    padding: Callable[[int], bytes]


class Routine:
    def __init__(self, n: int, frame: Unit | None = None, arguments: int = 0) -> None:
        """For values of `n` bytes. With no frame of its own, it takes so many bits of arguments."""
        self.targets: list[Unit | Routine | LastBlock] = []
        self.columns: list[int] = []
        """The slots of each target."""
        self.equations: list[Equation] = []
        self.repeats: list[int] = []
        self.publics: list[Public] = []
        self.tail: Tail | None = None
        self.result: Bits = []
        self.height = 0
        self.most_steps = 0
        self._register = Unit("fork", n)
        self._continued: dict[Equation, int] = {}
        self._given: dict[tuple[int, int], tuple[Bits, Bits]] = {}
        self.frame = self.slot(frame or self._register)
        self._spare = [] if frame else self.frame.inputs[arguments:]

    def slot(self, target: "Unit | Routine | LastBlock") -> Slot:
        if target not in self.targets:
            self.targets.append(target)
            self.columns.append(0)
        index = self.targets.index(target)
        column = self.columns[index]
        self.columns[index] += 1
        if isinstance(target, Routine):
            self.height = max(self.height, target.height + 1)
            self.most_steps += target.most_steps
            return Slot(index, column, target.frame.unit, len(target.result))
        return Slot(index, column, target if isinstance(target, Unit) else target.unit)

    def _add(self, equation: Equation) -> None:
        index = self._continued.pop(equation, len(self.equations))
        if index == len(self.equations):
            self.equations.append(equation)
            self.repeats.append(0)
        self.repeats[index] += 1
        raised = tuple(term._replace(column=term.column + 1) for term in equation.terms)
        self._continued[equation._replace(terms=raised)] = index

    def set(self, to: Bits, s: Bits) -> None:
        start = 0
        for equation in equations(s):
            self._add(equation._replace(terms=equation.terms + to[start].terms))
            start += equation.width

    def zero(self, s: Bits) -> None:
        for equation in equations(s):
            if equation.terms or any(equation.value):
                self._add(equation)

    def make(self, target: "Unit | Routine", arguments: Sequence[Bits | int]) -> Slot:
        """A number among the arguments stands for so many free bytes."""
        slot, offset = self.slot(target), 0
        for s in arguments:
            if isinstance(s, int):
                offset += 8 * s
                continue
            to = slot.at("inputs", range(offset, offset + len(s)))
            last, took = self._given.get((slot.target, offset), ([], []))
            self._given[slot.target, offset] = s, to
            self.set(to, took if last == s and any(bit.terms for bit in s) else s)
            offset += len(s)
        return slot

    def _room(self, length: int, put: Callable[[range, Bits], None]) -> Bits:
        """`put` gets each share's bytes, and where they are."""
        shares = []
        for start in range(0, length, self._register.input_bytes):
            size = min(length - start, self._register.input_bytes)
            if len(self._spare) < 8 * size:
                self._spare = self.slot(self._register).inputs
            shares.append(self._spare[: 8 * size])
            self._spare = self._spare[8 * size :]
            put(range(start, start + size), shares[-1])
        return join(shares)

    def read(self, length: int) -> Bits:
        return self._room(length, lambda share, to: None)

    def hold(self, s: Bits) -> Bits:
        return self._room(len(s) // 8, lambda at, to: self.set(to, s[8 * at.start : 8 * at.stop]))

    def public(self, source: str, span: range) -> Bits:
        def note(share: range, to: Bits) -> None:
            self.publics.append(Public(to[0].terms[0], source, span[share.start : share.stop]))

        return self._room(len(span), note)
