"""The exported circuits are those of the specification, and compute what their names say."""

import hashlib
import struct
from pathlib import Path

import pytest
from blake3 import blake3
from support import CIRCUITS, flip, prove, value

from flock_verifier.circuit import BUILT_IN, built_in, read_bristol
from flock_verifier.encoding import Unsupported, ceil_div, integer, u32, u64
from flock_verifier.hashing import IV
from flock_verifier.signatures.parts import ROOTS
from flock_verifier.signatures.units import Unit


def evaluate(name: str, inputs: bytes) -> bytes:
    circuit, bits = built_in(CIRCUITS, name), integer(inputs)
    assert 8 * len(inputs) == circuit.inputs
    wires = [0, 1, *(bits >> i & 1 for i in range(circuit.inputs))]
    for a, b, is_and in circuit.gates:
        wires.append(wires[a] & wires[b] if is_and else wires[a] ^ wires[b])
    outputs = sum(wires[wire] << i for i, wire in enumerate(circuit.outputs))
    return outputs.to_bytes(ceil_div(len(circuit.outputs), 8), "little")


@pytest.mark.parametrize("name", BUILT_IN)
def test_the_digest_is_the_one_in_the_docs(name: str) -> None:
    docs = Path(__file__).parents[4] / "docs"
    page = "".join(
        (docs / f"{name}.md").read_text("utf-8") for name in ("statements", "signature-rules")
    )
    assert f"| `{name}` | `{built_in(CIRCUITS, name).digest.hex()}` |" in page


def test_another_circuit_is_refused(tmp_path: Path) -> None:
    (tmp_path / "blake3.circuit").write_bytes(flip((CIRCUITS / "blake3.circuit").read_bytes(), 99))
    with pytest.raises(Unsupported, match="not the blake3 circuit"):
        built_in(tmp_path, "blake3")


def test_sha256() -> None:
    block = value(0) + b"\x80" + (256).to_bytes(31, "big")
    assert evaluate("sha256", struct.pack(">8I", *IV) + block) == hashlib.sha256(value(0)).digest()


def test_sha512() -> None:
    block = value(0) + b"\x80" + (256).to_bytes(95, "big")
    assert (
        evaluate("sha512", struct.pack(">8Q", *ROOTS) + block) == hashlib.sha512(value(0)).digest()
    )


@pytest.mark.parametrize("n", [16, 24, 32, 64])
@pytest.mark.parametrize("seed", [b"\xff", b"\xfe", value(0), value(1), value(2)])
def test_links_and_forks(n: int, seed: bytes) -> None:
    def run(unit: Unit) -> dict[str, bytes]:
        inputs = (seed * 256)[: unit.input_bytes]
        sides = (unit.inputs, inputs), (unit.outputs, evaluate(unit.name, inputs))
        return {
            f: data[unit.bits(f).start // 8 :][:size]
            for side, data in sides
            for f, size in side.items()
        }

    link, fork = run(Unit("link", n)), run(Unit("fork", n))
    assert integer(link["next_position"]) == integer(link["from"]) + 1
    assert int.from_bytes(link["next_chain"]) == (int.from_bytes(link["chain"]) + 1) % 2**16
    assert integer(link["next_sum"]) == (integer(link["sum"]) + integer(link["to"])) % 2**16
    assert integer(fork["next_level"]) == (integer(fork["level"]) + 1) % 256
    assert (
        integer(fork["parent"]) == int.from_bytes(fork["big_parent"]) == integer(fork["index"]) // 2
    )
    children = [fork["node"], fork["sibling"]]
    assert fork["children"] == b"".join(children[::-1] if fork["index"][0] % 2 else children)


def test_blake3() -> None:
    block = value(0) + value(1)
    assert evaluate("blake3", u32(*IV) + block + u64(0) + u32(64, 11)) == blake3(block).digest()


def test_keccak_f() -> None:
    state = value(0) + b"\x1f" + bytes(134) + b"\x80" + bytes(32)
    assert evaluate("keccak-f", state)[:168] == hashlib.shake_128(value(0)).digest(168)


@pytest.mark.parametrize(("left", "right"), [(0, 1), (1, 0), (1, 1)])
def test_openzeppelin(left: int, right: int) -> None:
    pair = value(left) + value(right)
    output = evaluate("openzeppelin", pair + b"\x06" + bytes(70) + b"\x80" + bytes(64))
    assert output[:32] == hashlib.sha3_256(pair).digest()
    assert output[200] == (value(left) > value(right))


@pytest.mark.parametrize(("widths", "row"), [("1 2 1", "1 2"), ("3 0 1", "5")])
def test_the_old_bristol_format(tmp_path: Path, widths: str, row: str) -> None:
    text = f"2 5\n{widths}\n\n2 1 2 0 3 AND\n2 1 3 1 4 XOR\n"
    (tmp_path / "old.txt").write_text(text)
    proof = prove("circuit", str(tmp_path / "old.txt"), "-", text=row)
    assert read_bristol(text).digest.hex() == proof.statement["circuit"]


@pytest.mark.parametrize("gate", ["", "2 1 0 2 2 AND", "2 1 0 1 1 AND", "2 1 0 1 2 NAND"])
def test_a_malformed_bristol_file_is_refused(gate: str) -> None:
    with pytest.raises(Unsupported, match="malformed"):
        read_bristol(f"1 3\n2 1 1\n1 1\n{gate}")
