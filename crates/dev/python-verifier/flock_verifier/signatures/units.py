"""The circuits of signatures, and their ports: "Units" in docs/signature-rules.md."""

from dataclasses import dataclass
from functools import cached_property

from ..format_2.system import Flow

KINDS = ["sha256", "sha512", "keccak-f", "link", "fork"]


@dataclass(frozen=True)
class Unit:
    kind: str
    n: int = 0
    """The bytes of a hash value, in a link or a fork."""

    @property
    def name(self) -> str:
        return f"{self.kind}-{self.n}" if self.n else self.kind

    def order(self) -> tuple[int, int]:
        return KINDS.index(self.kind), self.n

    @cached_property
    def inputs(self) -> dict[str, int]:
        """The length of each field, in order."""
        n = self.n
        label = {"place": 17 + max(n, 32), "chain": 2, "family": 1}
        return {
            "sha256": {"state": 32, "block": 64},
            "sha512": {"state": 64, "block": 128},
            "keccak-f": {"state": 200},
            "link": label | {"from": 1, "received": n, "to": 1, "sent": n, "sum": 2, "enable": 1},
            "fork": {"place": 88, "kind": 1, "level": 1, "index": 4, "node": n, "sibling": n},
        }[self.kind]

    @cached_property
    def outputs(self) -> dict[str, int]:
        if self.kind == "link":
            return {"next_position": 2, "next_chain": 2, "next_sum": 2}
        if self.kind == "fork":
            return {"next_level": 1, "parent": 4, "big_parent": 4, "children": 2 * self.n}
        return {"next_state": self.inputs["state"]}

    @property
    def input_bytes(self) -> int:
        return sum(self.inputs.values())

    def bits(self, field: str) -> range:
        """Where a field is among the inputs, or among the outputs."""
        fields = self.inputs if field in self.inputs else self.outputs
        start = sum(list(fields.values())[: list(fields).index(field)])
        return range(8 * start, 8 * (start + fields[field]))

    def flows(self, part: int) -> list[Flow]:
        def flow(receives: bool, position: str, value: str) -> Flow:
            label = range(self.bits("family").stop)
            ranges = label, range(self.bits(position).start, self.bits(value).stop)
            fields = [(port, min(128, r.stop - port)) for r in ranges for port in r[::128]]
            return Flow(part, receives, self.n, self.bits("enable").start, fields)

        if self.kind != "link":
            return []
        return [flow(True, "from", "received"), flow(False, "to", "sent")]
