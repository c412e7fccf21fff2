"""Each statement, from Python's values and from files, against hashlib and the binary."""

import dataclasses
import io
import json
import re
from pathlib import Path
from typing import Literal

import flock_snark as flock
import pytest
from support import CRATES, HALF_ADDER, SIGNATURES, START, binary, made, sha256


def test_a_chain_has_the_bytes_and_the_report_of_the_binary(tmp_path: Path) -> None:
    proof = flock.prove_chain("SHA-256", START, 2, end=sha256(sha256(START)))
    assert proof == made(f"prove chain --hash sha256 --steps 2 --start {START.hex()}")
    path = tmp_path / "chain.proof"
    path.write_bytes(proof)
    printed = json.loads(binary("verify", path, "--json"))
    for given in proof, bytearray(proof), memoryview(proof), io.BytesIO(proof), path, str(path):
        assert dataclasses.asdict(flock.verify(given)) == printed | {"bit_order": None}


@pytest.mark.parametrize(
    ("options", "flags"),
    [
        ({"format": 2, "profile": "slim", "threads": 1}, "--format 2 --profile slim"),
        ({"pcs": "basefold", "commit_hash": "sha256"}, "--pcs basefold --commit-hash sha256"),
        ({"segment_size": 512, "backend": "portable"}, "--segment-size 512"),
        ({"max_memory": 1 << 30, "format": None}, "--max-memory 1GiB"),
    ],
)
def test_options_mean_what_the_flags_do(options: flock.Options, flags: str) -> None:
    expected = made(f"prove chain --hash blake3 --steps 600 --start {START.hex()} {flags}")
    assert flock.prove_chain("blake3", START.hex(), 600, **options) == expected


def test_entries() -> None:
    end = sha256(sha256(sha256(START)) + START)
    entries: list[dict[str, object]] = [{"num_hashes": 1}, {"num_hashes": 2, "mixin": START}]
    proof = flock.prove_entries(entries, start=START, end=end)
    assert flock.verify(proof, end=end).statement["kind"] == "entries"


def test_messages_are_bytes_paths_or_named(tmp_path: Path) -> None:
    def messages(proof: bytes) -> object:
        return flock.verify(proof).statement["messages"]

    def listed(data: bytes, **name: str) -> dict[str, object]:
        return {"length": len(data), "digest": sha256(data).hex(), **name}

    path = tmp_path / "é.txt"
    path.write_bytes(b"on disk")
    mixed: list[flock.File] = [b"", path, io.BytesIO(b"open")]
    expected = [listed(b""), listed(b"on disk", name=str(path)), listed(b"open")]
    assert messages(flock.prove_hash("sha256", iter(mixed))) == expected
    assert messages(flock.prove_hash("sha256", b"alone", zk=True)) == [listed(b"alone")]
    assert messages(flock.prove_hash("sha256", {"-": b"x"})) == [listed(b"x", name="-")]
    assert flock.prove_hash("blake3", tmp_path) == made("prove hash --hash blake3", tmp_path)


def test_an_excerpt_is_always_hidden() -> None:
    message = b"pay 12 to Ann, whose password is swordfish"
    proof = flock.prove_excerpt("sha256", message, [range(0, 3), (10, 13)])
    statement = flock.verify(proof, require_zk=True).statement
    assert statement["digest"] == sha256(message).hex()
    assert [bytes.fromhex(it["bytes"]) for it in statement["ranges"]] == [b"pay", b"Ann"]


def test_a_tree_and_its_paths() -> None:
    leaves = [sha256(bytes([index])) for index in range(4)]
    left, right = sha256(leaves[0] + leaves[1]), sha256(leaves[2] + leaves[3])
    root = sha256(left + right)
    tree = flock.prove_merkle_tree("sha256", (leaf for leaf in leaves), root=root)
    assert flock.verify(tree, root=root).statement["leaves"] == 4
    table = "\n".join(["a,b", *(f"{START.hex()},{leaf.hex()}" for leaf in leaves)])
    assert flock.prove_merkle_tree("sha256", table.encode(), columns="b") == tree
    ssz = flock.prove_merkle_tree("ssz-list", leaves, depth=2)
    assert flock.verify(ssz, root=sha256(root + (4).to_bytes(32, "little"))).statement["depth"] == 2

    path = {"leaf": leaves[2], "index": 2, "siblings": [leaves[3], left]}
    proof = flock.prove_merkle_paths("sha256", [path], root=root)
    assert proof == flock.prove_merkle_paths("sha256", {"root": root, "paths": [path]})
    assert flock.verify(proof, root=root.hex()).statement["paths"][0]["leaf"] == leaves[2].hex()


def test_another_tools_file_and_its_dict() -> None:
    dump = CRATES / "flock-input/tests/readers/files/oz-types.json"
    expected = made("prove merkle-paths --scheme openzeppelin", dump)
    for given in dump, json.loads(dump.read_bytes()):
        assert flock.prove_merkle_paths("openzeppelin", given) == expected


@pytest.mark.parametrize("radix", [None, 2, 10])
def test_integers_mean_the_same_in_every_radix(radix: Literal[2, 10] | None) -> None:
    gates = "".join(f"1 1 {bit} {8 + bit} INV\n" for bit in range(8))
    circuit = f"8 16\n1 8\n1 8\n{gates}".encode()
    proof = flock.prove_circuit(circuit, [[10], [11]], public_inputs=[0], radix=radix)
    rows = flock.verify(proof, circuit=circuit).statement["rows"]
    assert rows == [{"inputs": ["0a"], "outputs": ["f5"]}, {"inputs": ["0b"], "outputs": ["f4"]}]


def test_a_circuits_table_and_bit_order() -> None:
    table = b"x,y,z\n0,1,1\n"
    proof = flock.prove_circuit(HALF_ADDER, table, columns=["y", "z"], bit_order="msb")
    report = flock.verify(proof, circuit=HALF_ADDER)
    assert report.bit_order == "msb"
    assert report.statement["rows"] == [{"inputs": [None, None], "outputs": ["1"]}]
    with pytest.raises(flock.Rejected, match="another circuit"):
        flock.verify(proof, circuit=HALF_ADDER, bit_order="lsb")
    with pytest.raises(flock.InputError, match="name its file with `circuit`"):
        flock.verify(proof)


def test_signatures_as_a_file_and_as_dicts() -> None:
    proof = flock.prove_signatures(SIGNATURES)
    rows = [json.loads(line) for line in SIGNATURES.read_text().splitlines()]
    assert len(flock.verify(proof, signatures=reversed(rows)).statement["signatures"]) == len(rows)
    with pytest.raises(flock.Rejected, match=r"its signature 1, .* is not in signatures"):
        flock.verify(proof, signatures=rows[1:])

    row = {key: bytes.fromhex(rows[0][key]) for key in ("public_key", "message", "signature")}
    flock.verify(flock.prove_signatures([row], scheme="lms"), signatures=[row], scheme="lms")
    with pytest.raises(flock.Rejected, match="row 2"):
        flock.prove_signatures([row, row | {"message": b"other"}], scheme="lms")


@pytest.mark.parametrize("page", ["flock-python/README.md", "../README.md", "../docs/python.md"])
def test_the_manuals_examples_run(
    page: str, tmp_path: Path, monkeypatch: pytest.MonkeyPatch
) -> None:
    monkeypatch.chdir(tmp_path)
    examples = re.findall(r"```python\n(.*?)```", (CRATES / page).read_text("utf-8"), re.DOTALL)
    assert examples
    exec("\n".join(examples), {})
