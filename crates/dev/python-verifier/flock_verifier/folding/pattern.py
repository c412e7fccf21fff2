"""The rules that regular leaves share: "Patterns" in docs/folded-proofs.md, and "A child's sums"
in docs/folding-program.md."""

from collections import defaultdict
from dataclasses import dataclass, field
from itertools import product
from typing import NamedTuple

from ..encoding import ceil_div, ceil_log, integer, string, u64
from ..format_2.system import System
from ..format_2.values import ONE, ZERO, Value, Words, below, dot, eq_at, eq_table, total
from ..rules import Rule


class Tap(NamedTuple):
    link: int
    """0 for the start, and 1 for the end."""
    byte: int | None
    """None stands for the link's number."""

    def bits(self, width: int) -> range:
        if self.byte is None:
            return range(min(width, 64))
        return range(128 + 8 * self.byte, 128 + 8 * self.byte + width)


@dataclass
class Tapped:
    rule: Rule
    taps: list[Tap] = field(default_factory=list)


Pattern = list[Tapped]


def encode(pattern: Pattern) -> bytes:
    data = string(b"pattern") + u64(len(pattern))
    for rule, taps in ((own.rule, own.taps) for own in pattern):
        data += u64(rule.width, len(rule.values)) + string(rule.values[0]) + u64(len(rule.terms))
        for term in rule.terms:
            data += u64(term.part, 2 * term.port + term.output, term.instances[0], term.step or 0)
        data += u64(len(taps), *(0 if byte is None else 2 * byte + 1 + link for link, byte in taps))
    return data


def link_words(pattern: Pattern | None) -> int:
    ends = (tap.bits(own.rule.width).stop for own in pattern or [] for tap in own.taps)
    return ceil_div(max(ends, default=128), 128)


def _run(tau: Words, rows: int, start: int, step: int, instance: Words) -> Value:
    """The sum over `j < rows` of `eq(tau, j)·eq(instance, start + j·2^step)`."""
    fixed, moving = instance[:step], instance[step:]
    length, state = max(len(tau), len(moving)), [[ONE, ZERO], [ZERO, ZERO]]
    for i in range(length):
        x, y = (point[i] if i < len(point) else ZERO for point in (tau, moving))
        addend, bound = start >> len(fixed) + i & 1, rows >> i & 1
        state, before = [[ZERO, ZERO], [ZERO, ZERO]], state
        for carry, bit, is_below in product((0, 1), repeat=3):
            high, low = divmod(bit + addend + carry, 2)
            term = before[carry][is_below] * (x if bit else x + ONE) * (y if low else y + ONE)
            state[high][is_below if bit == bound else bound] += term
    return eq_at(fixed, start) * (total(state[0]) if rows >> length else state[0][1])


class Weighted:
    """A pattern under the glue's weights. It gives what the rules of a listed leaf would."""

    def __init__(self, pattern: Pattern, system: System, point: Words) -> None:
        self.pattern, self.system, self.factor = pattern, system, ONE
        rules, used = [own.rule for own in pattern], []
        sizes = [len(r.values) for r in rules], [r.width for r in rules], [len(rules)]
        for length, size in zip(system.glue, sizes, strict=True):
            used.append(point[: ceil_log(max(size, default=0))])
            self.factor *= eq_at(point[len(used[-1]) : length], 0)
            point = point[length:]
        self.tau, self.on_bits, self.on_rules = used[0], eq_table(used[1]), eq_table(used[2])

    def public_sum(self, links: list[Words]) -> Value:
        bits = [[bit for word in link for bit in word.split(range(128))] for link in links]
        result = ZERO
        for own, weight in zip(self.pattern, self.on_rules, strict=False):
            rule, constant = own.rule, integer(own.rule.values[0])
            value = total(self.on_bits[b] for b in range(rule.width) if constant >> b & 1)
            for tap in own.taps:
                value += dot(self.on_bits, (bits[tap.link][b] for b in tap.bits(rule.width)))
            result += value * weight * below(len(rule.values), self.tau)
        return result * self.factor

    def rule_weight(self, part: int, rho: Words, s_inst: Words) -> Value:
        runs: dict[tuple[int, int, int], Value] = {}
        ranges: dict[tuple[int, int], Value] = defaultdict(lambda: ZERO)
        for own, weight in zip(self.pattern, self.on_rules, strict=False):
            for term in (term for term in own.rule.terms if term.part == part):
                run = len(own.rule.values), term.instances[0], term.step or 0
                if run not in runs:
                    used = ceil_log(run[0])
                    runs[run] = _run(self.tau[:used], *run, s_inst) * eq_at(self.tau[used:], 0)
                ranges[self.system.port(term), own.rule.width] += weight * runs[run]
        on_ports = eq_table(rho) if ranges else []
        sums = (dot(self.on_bits[:w], on_ports[p:]) * ranges[p, w] for p, w in sorted(ranges))
        return total(sums) * self.factor
