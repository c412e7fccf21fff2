"""Circuits, from their serialisation (docs/protocol.md) or a Bristol file (docs/statements.md)."""

import struct
from dataclasses import dataclass
from functools import cache, cached_property
from hashlib import sha256
from pathlib import Path

from .encoding import Unsupported, ceil_div, string, u32, u64

TAG = b"flock circuit"
AND = 2**31

BUILT_IN = {
    "sha256": "d401b5e699affeabee43cb9a64d0332eedcd4bd0ca8242102e674294dcc2a7dd",
    "blake3": "309d270bb683949ec1bea4d4a663907a94dbb9fb1d357a3b6dbcf971b81f854d",
    "keccak-f": "1185c21f50d46c909bf5053afb9495be4adc3ae41d011f79573a395634df3200",
    "openzeppelin": "2add3f168e2dd2f6cc7937451e42a788a790265db6f789902d94706b04d616be",
    "openzeppelin-tree": "f09753a61dbffcc5f4f376c0cfd6713220cf55135a20775ba26926333bced94b",
    "sha512": "92f02fe730615c060103e6844e607bd13ada4c246bdc406b489a976d3f367247",
    "link-16": "b87c604e433f483b2993dec96c0b2ae9822c2775648246da108187f58849a0ad",
    "link-24": "6e4499a65f566acdbc12732d7773f92e2ff479d89840e46c90a90f669de936e4",
    "link-32": "f719e17b28a44cdc1b45bd674a44aaf12a3bd2e9fb30060290b777f0bcfbe1ae",
    "link-64": "3a5427ace6185f82a49e87703017b58c82b2440712fe79c0c45e733242a54605",
    "fork-16": "9fff4437b925a76c93b75f5cf71c3d85e45f52b24f5d33ec20edc2bc002614f7",
    "fork-24": "fa366893a5c11df7b63d54e8c0b0af292c0bd27d899896b31ccb74b5746d7af1",
    "fork-32": "87ecc27a047ceb77f0305f03fddc95997d3dce463af71da2b5feaa839b4ec153",
    "fork-64": "ec4954228a72e58b15f52399da8553b24ab109683e1022dd6220a8a9eedc26cc",
}


@dataclass(frozen=True)
class Circuit:
    inputs: int
    gates: list[tuple[int, int, bool]]
    """Each gate's two operand wires, and whether it is an AND."""
    outputs: list[int]

    @cached_property
    def digest(self) -> bytes:
        gates = b"".join(u32(a, b + AND * is_and) for a, b, is_and in self.gates)
        counts = u32(self.inputs, len(self.gates), len(self.outputs))
        return sha256(TAG + counts + gates + u32(*self.outputs)).digest()

    @cached_property
    def cells(self) -> list[tuple[int, int, int]]:
        """The wires `(a, b, z)` of each cell."""
        inputs = [(wire, 1, wire) for wire in range(2, 2 + self.inputs)]
        gates = enumerate(self.gates, 2 + self.inputs)
        return inputs + [(a, b, wire) for wire, (a, b, is_and) in gates if is_and]

    @property
    def first_output_port(self) -> int:
        return 128 * ceil_div(self.inputs, 128)

    @property
    def ports(self) -> list[int]:
        """The wire of each port."""
        unused = [0] * (self.first_output_port - self.inputs)
        return [*range(2, 2 + self.inputs), *unused, *self.outputs]


@cache
def built_in(folder: Path, name: str) -> Circuit:
    """Reads an exported circuit, which must have the digest that the specification gives."""
    path = folder / f"{name}.circuit"
    data = path.read_bytes()
    if sha256(data).hexdigest() != BUILT_IN[name]:
        raise Unsupported(f"{path} is not the {name} circuit")
    inputs, count, _, *wires = (n for (n,) in struct.iter_unpack("<I", data[len(TAG) :]))
    operands = zip(wires[0 : 2 * count : 2], wires[1 : 2 * count : 2], strict=True)
    return Circuit(inputs, [(a, b % AND, b >= AND) for a, b in operands], wires[2 * count :])


@dataclass(frozen=True)
class Bristol:
    circuit: Circuit
    input_widths: list[int]
    output_widths: list[int]

    @property
    def digest(self) -> bytes:
        widths = b"".join(u64(len(w), *w) for w in (self.input_widths, self.output_widths))
        return sha256(string(b"bristol") + self.circuit.digest + widths).digest()


def read_bristol(text: str) -> Bristol:
    try:
        return _read_bristol([line.split() for line in text.splitlines() if line.strip()])
    except (ValueError, LookupError) as error:
        raise Unsupported(f"the Bristol file is malformed: {error!r}") from None


def _read_bristol(lines: list[list[str]]) -> Bristol:
    gate_count, wire_count = map(int, lines[0])
    header = [[int(n) for n in line] for line in lines[1 : len(lines) - gate_count]]
    match header:
        case [[first, second, output]]:
            input_widths, output_widths = [n for n in (first, second) if n], [output]
        case [[i, *input_widths], [o, *output_widths]]:
            if (i, o) != (len(input_widths), len(output_widths)):
                raise ValueError("a wrong number of widths")
        case _:
            raise ValueError("a wrong number of lines")
    inputs, outputs = sum(input_widths), sum(output_widths)
    if max(inputs, outputs) > 2**20 or min(inputs, outputs, *input_widths, *output_widths) < 1:
        raise ValueError("a width is out of range")

    gates: list[tuple[int, int, bool]] = []

    def gate(a: int, b: int, is_and: bool) -> int:
        if a == b:
            return a if is_and else 0
        if is_and and 0 in (a, b):
            return 0
        neutral = 1 if is_and else 0
        if neutral in (a, b):
            return b if a == neutral else a
        gates.append((a, b, is_and))
        return 1 + inputs + len(gates)

    wires = {i: 2 + i for i in range(inputs)}
    for *fields, name in lines[1 + len(header) :]:
        reads, _, *numbers = map(int, fields)
        match name, numbers[:reads]:
            case "XOR" | "AND", [a, b]:
                results = [gate(wires[a], wires[b], name == "AND")]
            case "INV", [a]:
                results = [gate(wires[a], 1, False)]
            case "EQW", [a]:
                results = [wires[a]]
            case "EQ", [0 | 1 as constant]:
                results = [constant]
            case "MAND", operands:
                pairs = zip(operands[: reads // 2], operands[reads // 2 :], strict=True)
                results = [gate(wires[a], wires[b], True) for a, b in pairs]
            case _:
                raise ValueError(f"a bad {name} gate")
        for wire, result in zip(numbers[reads:], results, strict=True):
            if wire in wires:
                raise ValueError(f"wire {wire} is set twice")
            wires[wire] = result
    last_wires = [wires[wire] for wire in range(wire_count - outputs, wire_count)]
    return Bristol(Circuit(inputs, gates, last_wires), input_widths, output_widths)
