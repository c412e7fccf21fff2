"""The sums over rules, public tuples and gates: the only work that a shape does not fix."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache
from typing import Protocol

from ..circuit import Circuit
from ..encoding import ceil_log, integer
from ..field import dot, eq_table, extension, mul, product, scale, select, total
from .system import System
from .values import Number, Value, Words, numbers


@dataclass(frozen=True)
class Lincheck:
    """What the right side of a lincheck's last check depends on."""

    s_cell: Words
    mu: Words
    rho: Words | None
    y: Words
    u: Words
    on_one: Value
    """What the weight of wire 1 is multiplied by."""


class Contents(Protocol):
    def public_products(self, prints: Words) -> Words:
        """The product of the public tuples' prints, on each side."""

    def public_sum(self, point: Words) -> Value:
        """The rules' share of the glue's total, for the draw of τ, β and κ."""

    def rule_weight(self, point: Words, part: int, rho: Words, s_inst: Words) -> Value:
        """The sum over a part's terms, in the glue's check."""

    def gates(self, part: int, lincheck: Lincheck) -> Value: ...


def backward_walk(circuit: Circuit, sides: Sequence[Sequence[int]]) -> tuple[int, list[int]]:
    """The weights of wire 1 and of the cells, from those on each `a`, `b`, own wire and port."""
    weights = [0] * (2 + circuit.inputs + len(circuit.gates))
    for wires, on_side in zip(zip(*circuit.cells, strict=True), sides, strict=False):
        for wire, weight in zip(wires, on_side, strict=False):
            weights[wire] ^= weight
    for wire, weight in zip(circuit.ports, sides[3], strict=False):
        weights[wire] ^= weight
    for wire in reversed(range(2 + circuit.inputs, len(weights))):
        a, b, is_and = circuit.gates[wire - 2 - circuit.inputs]
        if not is_and:
            weights[a] ^= weights[wire]
            weights[b] ^= weights[wire]
    return weights[1], [weights[z] for _, _, z in circuit.cells]


def _eq_prefix(point: list[int], count: int) -> list[int]:
    """`eq(point, i)` for at least each `i < count`."""
    low = ceil_log(count)
    return scale(eq_table(point[:low]), product(1 ^ x for x in point[low:]))


class Listed:
    """The contents of a system that the verifier holds. It runs only on numbers."""

    def __init__(self, system: System) -> None:
        self.system = system

    def _weights(self, point: Words) -> tuple[list[int], list[int], list[int]]:
        """Those of the rows, the bits and the rules."""
        (rows, bits, _), drawn, rules = self.system.glue, numbers(point), self.system.rules
        tau = _eq_prefix(drawn[:rows], max((len(rule.values) for rule in rules), default=0))
        beta = _eq_prefix(drawn[rows : rows + bits], max((rule.width for rule in rules), default=0))
        first = self.system.bus_claims
        return tau, beta, _eq_prefix(drawn[rows + bits :], first + len(rules))[first:]

    def public_products(self, prints: Words) -> Words:
        xi, *alpha = numbers(prints)
        sides = (self.system.public(receives) for receives in (False, True))
        return [Number(product(xi ^ t.tag ^ dot(alpha, t.words) for t in side)) for side in sides]

    def public_sum(self, point: Words) -> Value:
        tau, beta, kappa = self._weights(point)
        sums = (
            dot(tau, (select(beta, integer(value)) for value in rule.values))
            if rule.value_for_each
            else mul(total(tau[: len(rule.values)]), select(beta, integer(rule.values[0])))
            for rule in self.system.rules
        )
        return Number(dot(kappa, sums))

    def rule_weight(self, point: Words, part: int, rho: Words, s_inst: Words) -> Value:
        tau, beta, kappa = self._weights(point)
        at_port, at_instance = eq_table(numbers(rho)), eq_table(numbers(s_inst))
        on_bits = cache(lambda port, width: dot(beta, at_port[port : port + width]))
        on_rows = cache(lambda instances: dot(tau, (at_instance[i] for i in instances)))
        sums = (
            total(
                mul(on_bits(self.system.port(term), rule.width), on_rows(tuple(term.instances)))
                for term in rule.terms
                if term.part == part
            )
            for rule in self.system.rules
        )
        return Number(dot(kappa, sums))

    def gates(self, part: int, lincheck: Lincheck) -> Value:
        circuit, (mu1, mu2, mu3) = self.system.parts[part].circuit, numbers(lincheck.mu)
        e = eq_table(numbers(lincheck.s_cell))[: len(circuit.cells)]
        ports = [] if lincheck.rho is None else scale(eq_table(numbers(lincheck.rho)), mu3)
        one, eta = backward_walk(circuit, [e, scale(e, mu1), scale(e, mu2), ports])
        on_bits = [extension(eta[v::128], numbers(lincheck.y)) for v in range(128)]
        return Number(dot(on_bits, numbers(lincheck.u))) + Number(one) * lincheck.on_one
