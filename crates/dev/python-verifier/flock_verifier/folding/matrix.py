"""The matrices of circuits and of the program, and claims on them: "Claims" in
docs/folding-program.md."""

from dataclasses import dataclass
from typing import NamedTuple

from .. import field
from ..encoding import ceil_log
from ..format_2.contents import Lincheck
from ..format_2.system import Part
from ..format_2.values import ONE, ZERO, Value, Words, dot, eq, eq_table, numbers, total

NOTHING, COLUMN, SUM, SCALED = range(4)


class Size(NamedTuple):
    """The variables that index a row within one of the four sides, and a column."""

    side: int
    columns: int

    @staticmethod
    def of(part: Part) -> "Size":
        return Size(max(7 + part.cube.w, part.p), 8 + part.cube.w)

    @property
    def carried_words(self) -> int:
        return self.side + 2 + self.columns + 1


class Tensor(NamedTuple):
    """A table, times eq weights, times another table. The first has the lowest variables."""

    low: Words
    point: Words
    high: Words

    @staticmethod
    def on_sides(size: Size, point: Words, sides: Words) -> "Tensor":
        return Tensor([ONE], [*point, *[ZERO] * (size.side - len(point))], sides)

    def at(self, x: Words) -> Value:
        start = ceil_log(len(self.low))
        end = start + len(self.point)
        both = dot(self.low, eq_table(x[:start])) * eq(self.point, x[start:end])
        return both * dot(self.high, eq_table(x[end:]))


@dataclass(frozen=True)
class Claim:
    """A matrix, between the sums of these weights, is `value`."""

    rows: list[Tensor]
    columns: list[Tensor]
    value: Value

    @staticmethod
    def of_lincheck(size: Size, check: Lincheck, value: Value) -> "Claim":
        rows = [Tensor.on_sides(size, check.s_cell, [ONE, *check.mu[:2], ZERO])]
        if check.rho is not None:
            rows.append(Tensor.on_sides(size, check.rho, [ZERO, ZERO, ZERO, check.mu[2]]))
        constant = Tensor([check.on_one], [ZERO] * (size.columns - 1), [ZERO, ONE])
        return Claim(rows, [Tensor(check.u, check.y, [ONE, ZERO]), constant], value)

    @staticmethod
    def carried(size: Size, words: Words) -> "Claim":
        rows = Tensor.on_sides(size, words[: size.side], eq_table(words[size.side :][:2]))
        return Claim([rows], [Tensor([ONE], words[size.side + 2 : -1], [ONE])], words[-1])

    def weight(self, factor: Value, row: Words, column: Words) -> Value:
        on_rows = factor * total(tensor.at(row) for tensor in self.rows)
        return on_rows * total(tensor.at(column) for tensor in self.columns)


class Matrix:
    """Each row is a wire: a linear form in the columns, which some gates compute."""

    def __init__(self, size: Size) -> None:
        self.size = size
        self.gates = [(NOTHING, 0, 0)]
        self.sides: list[list[int]] = [[], [], [], []]

    @staticmethod
    def of(part: Part) -> "Matrix":
        matrix, circuit = Matrix(Size.of(part)), part.circuit
        matrix.gates += [(COLUMN, 2 ** (matrix.size.columns - 1), 0)] * (1 + circuit.inputs)
        matrix.gates += [(SUM, a, b) for a, b, _ in circuit.gates]
        for cell, (_, _, wire) in enumerate(circuit.cells):
            matrix.gates[wire] = COLUMN, cell, 0
        matrix.sides = [*map(list, zip(*circuit.cells, strict=True)), circuit.ports]
        return matrix

    def holds(self, claim: Claim) -> bool:
        """For a claim on numbers with one tensor on each side, of eq weights but for a factor."""
        [rows], [columns] = claim.rows, claim.columns
        table, wires = field.eq_table(numbers(columns.point)), list[int]()
        for kind, x, y in self.gates:
            if kind == SUM:
                wires.append(wires[x] ^ wires[y])
            else:
                wires.append(field.mul(wires[x], y) if kind == SCALED else table[x] * kind)
        sides = (
            field.extension([wires[w] for w in side], numbers(rows.point)) for side in self.sides
        )
        value = field.mul(field.dot(sides, numbers(rows.high)), *numbers(columns.low))
        return [value] == numbers([claim.value])
