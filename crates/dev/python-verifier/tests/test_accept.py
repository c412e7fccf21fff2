"""Fresh proofs are accepted, with the statement that the prover printed.

The transcript binds a relation's exact rules, so each proof also shows that both sides derive the
same ones. The sizes lie on both sides of the 32 rows that make a family a rule.
"""

import json
import subprocess
import sys
from pathlib import Path

import pytest
import support
from support import File, accept, batch, chain, evaluations, hashes, paths, prove, tree, verify

from flock_verifier.hashing import SCHEMES
from flock_verifier.parameters import PROFILES, choose


@pytest.mark.parametrize("commit_hash", ["blake3", "sha256"])
@pytest.mark.parametrize("profile", PROFILES)
def test_configurations(profile: str, commit_hash: str) -> None:
    assert len(choose(PROFILES[profile], 800, 11194).levels) > 1
    proof = chain("blake3", 800, "--profile", profile, "--commit-hash", commit_hash)
    assert File.read(proof.data).names == (profile, "ligerito", commit_hash)
    accept(proof)


def test_64_lanes_and_three_levels() -> None:
    levels = choose(PROFILES["fast"], 12000, 11194).levels
    assert levels[0].lanes > 32
    assert len(levels) >= 3
    accept(chain("blake3", 12000))


@pytest.mark.parametrize(
    ("name", "steps"), [("sha256", 32), ("keccak256", 33), ("sha3-256", 1), ("keccak-f", 3)]
)
def test_chains(name: str, steps: int) -> None:
    accept(chain(name, steps))


@pytest.mark.parametrize(
    ("name", "lengths"),
    [
        ("sha256", [0, 55, 56, 64, 64 * 31, 64 * 32, 64 * 40 + 60]),
        ("blake3", [0, 1, 64, 65, 1024, 1025, 5000]),
        ("keccak256", [0, 135, 136, 136 * 32, 136 * 33, 136 * 40 + 7]),
        ("sha3-256", [135, 200]),
    ],
)
def test_messages(name: str, lengths: list[int]) -> None:
    accept(hashes(name, lengths))


def test_a_named_message() -> None:
    proof = prove("hash", "--hash", "blake3", str(support.BRISTOL))
    assert "name" in proof.statement["messages"][0]
    accept(proof)


@pytest.mark.parametrize(
    ("scheme", "leaves"),
    [
        *(("blake3", leaves) for leaves in (2, 128, 129, 131, 256, 258, 263)),
        ("sha256", 37),
        ("keccak256", 6),
        ("rfc6962", 150),
        ("bitcoin", 137),
    ],
)
def test_trees(scheme: str, leaves: int) -> None:
    accept(tree(scheme, leaves))


@pytest.mark.parametrize("scheme", sorted(SCHEMES.keys() - {"rfc6962"}))
def test_paths_without_a_size(scheme: str) -> None:
    accept(paths(scheme, 4, [3, 0, 2, 3], False))


@pytest.mark.parametrize("scheme", ["blake3", "rfc6962", "bitcoin"])
def test_paths_with_a_size(scheme: str) -> None:
    accept(paths(scheme, 77, [76, *range(0, 77, 2)], True))


@pytest.mark.parametrize("public", [[], [0, 2], [1, 2]])
def test_circuits(public: list[int]) -> None:
    accept(evaluations(40, *(f"--public-input={i}" for i in public)))


def test_a_circuit_on_one_row() -> None:
    accept(evaluations(1))


def test_batches() -> None:
    assert verify(batch())["public"] == []
    assert [(p["output"], p["port"]) for p in verify(batch("--public"))["public"]] == [
        (True, 0),
        (False, 768),
    ]


def test_statements_without_instances() -> None:
    for proof in chain("blake3", 0), tree("bitcoin", 1), paths("sha256", 1, [0], False):
        accept(proof, segments=0)


def test_segments() -> None:
    accept(chain("blake3", 65, "--segment-size=32"), 3)
    accept(hashes("blake3", [4097], "--segment-size=12"), 6)
    accept(tree("blake3", 300, "--segment-size=130"), 3)
    accept(tree("blake3", 8, "--segment-size=1"), 7)
    accept(tree("rfc6962", 5, "--segment-size=3"), 3)
    accept(paths("bitcoin", 5, [1, 4, 4], True, "--segment-size=7"), 3)
    accept(evaluations(41, "--public-input=1", "--segment-size=20"), 3)


def test_the_command(tmp_path: Path) -> None:
    def run(data: bytes, *options: str) -> tuple[int, bytes]:
        (tmp_path / "proof").write_bytes(data)
        command = [sys.executable, "-m", "flock_verifier", support.CIRCUITS, tmp_path / "proof"]
        result = subprocess.run([*map(str, command), *options], capture_output=True)
        assert b"Traceback" not in result.stderr
        return result.returncode, result.stdout

    proof, option = evaluations(1), f"--circuit={support.BRISTOL}"
    status, printed = run(proof.data, option)
    assert (status, json.loads(printed)) == (0, proof.statement)
    assert run(proof.data[:-1], option) == (1, b"")
    assert run(proof.data) == (2, b"")


@pytest.mark.parametrize(("leaves", "depth"), [(1, 0), (3, 32), (133, 9)])
def test_ssz_lists(leaves: int, depth: int) -> None:
    accept(tree("ssz-list", leaves, "--depth", str(depth)))


@pytest.mark.parametrize("leaves", [2, 5, 400])
def test_openzeppelin_trees(leaves: int) -> None:
    accept(tree("openzeppelin", leaves))


def test_entries() -> None:
    mixin = support.value(1).hex()
    text = f"num_hashes,mixin\n0,\n0,{mixin}\n3,\n32,\n33,{mixin}\n40,\n"
    accept(prove("chain", "--hash", "sha256", "--start", mixin, "--entries", "-", text=text))
