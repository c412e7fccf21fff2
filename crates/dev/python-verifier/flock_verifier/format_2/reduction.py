"""From a system to one claim on each part: steps 2 to 4 in docs/protocol-2.md."""

from typing import NamedTuple

from ..field import GAMMA, inverse, mul, power
from .contents import Contents, Lincheck
from .hidden import Clear, Form, product_claim, weighted_claim
from .system import System
from .values import ONE, ZERO, Number, Value, Words, below, dot, eq, eq_at, eq_table, product, total

PINS = [Number(mul(u, inverse(1 ^ u))) for u in (power(GAMMA, 2**i) for i in range(7))]
POWERS = [Number(1 << b) for b in range(128)]


class Claim(NamedTuple):
    s_inst: Words
    y: Words
    u: Words


class PortWeights(NamedTuple):
    """Port `p` of instance `i` weighs `eq(instance, i)·ports[p]`, beside what the rules give."""

    instance: Words
    ports: list[Value]


def add_scaled(table: list[Value], start: int, weight: Value, elements: Words) -> None:
    for i, element in enumerate(elements, start):
        table[i] += weight * element


class Bus:
    """Step 2, and what its claims add to the glue."""

    def __init__(self, system: System, contents: Contents, machine: Clear) -> None:
        self.system = system
        nu, self.starts = system.blocks
        tuples = max(
            system.public_counts[side]
            + sum(system.parts[flow.part].count for flow in system.flows if flow.receives == side)
            for side in (False, True)
        )
        self.prints = machine.draw(tuples, 1 + max(len(flow.fields) for flow in system.flows))
        sent, received = contents.public_products(self.prints)
        a, b = machine.receive(2)
        machine.require_zero(a * sent + b * received, "bus balance")
        r: list[Value] = []
        for layer in range(nu + 1):
            [x] = machine.draw(1)
            claim = a + (a + b) * x + Form(ONE if layer == nu else ZERO)
            claim, r = machine.weighted_rounds(claim, [x, *r])
            a, b = machine.receive(2)
            machine.require_zero(claim + machine.multiply(a, b), "bus layer")
        self.a, self.b, self.r = a, b, r

    def _block(self, flow: int) -> tuple[Value, Words]:
        """π, and the point within the block."""
        k = self.system.parts[self.system.flows[flow].part].cube.k
        return eq_at(self.r[k:], self.starts[flow] >> k), self.r[:k]

    def total(self, kappa: Words) -> Form:
        claims, constant = self.a * kappa[0] + self.b * kappa[1], ZERO
        for i, flow in enumerate(self.system.flows):
            pi, inside = self._block(i)
            count = self.system.parts[flow.part].count
            live = below(count, inside) if flow.enable is None else ZERO
            constant += pi * dot(kappa, [live, ONE + self.prints[0] + Number(flow.tag)])
        return claims + Form(constant)

    def weights(self, kappa: Words, part: int) -> PortWeights | None:
        ports, inside = [ZERO] * 2 ** self.system.parts[part].p, None
        for i, flow in enumerate(self.system.flows):
            if flow.part == part:
                pi, inside = self._block(i)
                if flow.enable is not None:
                    ports[flow.enable] += pi * kappa[0]
                factor = pi * kappa[1]
                for (port, width), alpha in zip(flow.fields, self.prints[1:], strict=False):
                    add_scaled(ports, port, factor * alpha, POWERS[:width])
        return None if inside is None else PortWeights(inside, ports)


def reduce(
    system: System,
    contents: Contents,
    machine: Clear,
    given: tuple[Form, list[PortWeights]] | None = None,
) -> list[Claim]:
    """A node of a folded proof has no rules and no bus, and has `given` a sum over the ports."""
    parts = range(len(system.parts))
    weights: list[PortWeights | None] = [*given[1]] if given else [None for _ in parts]
    last, shares, point = given[0] if given else Form(ZERO), [], []
    if system.glue:
        bus = Bus(system, contents, machine) if system.flows else None
        point = machine.draw(sum(system.glue), sum(system.glue))
        last += Form(contents.public_sum(point))
        if bus:
            kappa = [eq_at(point[sum(system.glue[:2]) :], claim) for claim in (0, 1)]
            last += bus.total(kappa)
            weights = [bus.weights(kappa, part) for part in parts]
        shares = machine.receive(len(parts) - 1)
    shares = [*shares, sum(shares, last)] if system.glue else [last for _ in parts]
    return [_part(system, i, shares[i], point, weights[i], contents, machine) for i in parts]


def _part(
    system: System,
    index: int,
    share: Form,
    point: Words,
    weights: PortWeights | None,
    contents: Contents,
    machine: Clear,
) -> Claim:
    part, glue = system.parts[index], bool(system.glue)
    k, w = part.cube.k, part.cube.w
    share, rho = machine.product_rounds(share, part.p if glue else 0)

    z, claim, s_inst = machine.draw(k + w, k + w), Form(ZERO), []
    for r in z[:k]:
        message = machine.receive(4 if glue else 2)
        [x] = machine.draw(4 if glue else 2)
        claim = weighted_claim(claim, r, message[:2], x)
        if glue:
            share = product_claim(share, message[2:], x)
        s_inst.append(x)
    claim, s_cell = machine.weighted_rounds(claim, [*PINS, *z[k:]])

    v_a, v_b = machine.receive(2)
    [v_p] = machine.receive(1) if glue else [Form(ZERO)]
    v_z = claim + machine.multiply(v_a, v_b)
    if glue:
        sums = [eq(weights.instance, s_inst) * dot(weights.ports, eq_table(rho))] if weights else []
        sums.append(contents.rule_weight(point, index, rho, s_inst))
        machine.require_zero(share + v_p * total(sums), "glue")

    mu = machine.draw(1, 3)
    claim, y = machine.product_rounds(v_a + v_b * mu[0] + v_z * mu[1] + v_p * mu[2], w)
    u, shift = machine.slices()
    on_one = product([below(part.count, s_inst), *y])
    gates = contents.gates(index, Lincheck(s_cell, mu, rho if glue else None, y, u, on_one))
    machine.require_zero(claim + shift + Form(gates), "lincheck")
    return Claim(s_inst, y, u)
