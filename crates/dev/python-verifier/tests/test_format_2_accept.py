"""Fresh proofs in format 2 are accepted, and its draws are those of the prover's ledger."""

import json
import os
import subprocess
from dataclasses import replace
from math import log2
from pathlib import Path

import pytest
from support import (
    EXAMPLES,
    File,
    accept,
    chain,
    evaluations,
    excerpt,
    hashes,
    paths,
    prove,
    signatures,
    tree,
    value,
)

from flock_verifier.circuit import Circuit
from flock_verifier.encoding import Rejected
from flock_verifier.format_2.contents import Contents
from flock_verifier.format_2.parameters import PROFILES, Level, work
from flock_verifier.format_2.protocol import Protocol
from flock_verifier.format_2.system import Flow, Part, System, Tuple
from flock_verifier.format_2.transcript import Transcript
from flock_verifier.format_2.values import Value
from flock_verifier.rules import Rule, Term

PLAIN, HIDING = "--format=2", "--zk"


@pytest.mark.parametrize("mode", [PLAIN, HIDING])
@pytest.mark.parametrize("profile", PROFILES)
def test_each_draw_is_a_row_of_the_ledger(
    monkeypatch: pytest.MonkeyPatch, profile: str, mode: str
) -> None:
    errors: list[float] = []
    rows: list[tuple[int, float]] = []
    levels: list[Level] = []
    draw, draw_after, run = Transcript.draw, Transcript.draw_after, Protocol.run

    def counted(transcript: Transcript, bad: float, count: int = 1) -> list[Value]:
        errors.append(bad * 2.0**-128)
        assert work(bad, transcript.bits) < 36
        return draw(transcript, bad, count)

    def ground(transcript: Transcript, grinding: int, count: int) -> list[Value]:
        if not errors:  # Only queries have no count.
            level = levels.pop(0)
            errors.append((level.agreement / 2**level.depth) ** level.queries)
        rows.append((grinding, min(128, grinding - log2(errors.pop()))))
        return draw_after(transcript, grinding, count)

    def planned(own: Protocol, contents: Contents, transcript: Transcript) -> None:
        levels.extend(own.levels)
        run(own, contents, transcript)

    monkeypatch.setattr(Transcript, "draw", counted)
    monkeypatch.setattr(Transcript, "draw_after", ground)
    monkeypatch.setattr(Protocol, "run", planned)
    accept(chain("blake3", 3000, f"--profile={profile}", mode))

    options = ["--hash=blake3", "--count=3000", f"--profile={profile}", mode, "--json"]
    printed = subprocess.check_output([os.environ["FLOCK_SNARK"], "security", *options])
    ledger = json.loads(printed)["rounds"]
    assert [row["grinding"] for row in ledger] == [grinding for grinding, _ in rows]
    assert [row["bits"] for row in ledger] == pytest.approx([bits for _, bits in rows], abs=0.011)
    assert min(bits for _, bits in rows) >= PROFILES[profile].bits


def test_sha256_trees_and_64_lanes() -> None:
    accept(chain("blake3", 12000, PLAIN, "--commit-hash=sha256"))


def test_each_kind_of_statement() -> None:
    mixin = value(1).hex()
    entries = f"num_hashes,mixin\n0,\n3,\n33,{mixin}\n"
    accept(prove("chain", "--hash=sha256", "--start", mixin, "--entries", "-", PLAIN, text=entries))
    accept(hashes("sha3-256", [135, 200], PLAIN))
    accept(tree("ssz-list", 3, PLAIN))
    accept(paths("blake3", 77, [76, 3], True, PLAIN))
    accept(evaluations(40, "--public-input=1", PLAIN))
    accept(chain("blake3", 0, HIDING), segments=0)


@pytest.mark.parametrize("mode", [PLAIN, HIDING])
def test_segments(mode: str) -> None:
    accept(tree("blake3", 8, "--segment-size=2", "--no-fold", mode), 4)
    accept(evaluations(41, "--segment-size=21", "--no-fold", mode), 2)


def test_a_seal_of_several_blocks_under_a_job_key(tmp_path: Path) -> None:
    (tmp_path / "key").write_bytes(value(0))
    proof = chain(
        "keccak-f", 3, "--segment-size=2", "--no-fold", HIDING, f"--job-key={tmp_path / 'key'}"
    )
    assert len(File.read(proof.data).flags) == 37
    accept(proof, 2)


def test_excerpts() -> None:
    accept(excerpt("sha256", 300, ["0..11", "61..200", "5..9", "300..300"]))
    accept(excerpt("blake3", 3000, ["1000..2999"]))
    accept(excerpt("keccak256", 500, ["3..135", "130..420"], "--segment-size=2", "--no-fold"), 2)


def test_signatures_of_other_signers() -> None:
    accept(signatures(["lms", "hss", "xmss", "xmssmt", "slh-dsa-sha2-128s", "lean-xmss-keccak256"]))


def test_signatures_of_every_family() -> None:
    text = subprocess.check_output(EXAMPLES / "every_family", text=True)
    accept(prove("signatures", "-", "--segment-size=100", "--no-fold", text=text))


def test_signatures_in_zero_knowledge_and_segments_that_lack_a_part() -> None:
    accept(
        signatures(["lean-xmss-keccak256", "lms", "hss"], HIDING, "--segment-size=2", "--no-fold"),
        2,
    )


@pytest.mark.parametrize("hides", [False, True])
def test_bare_systems(tmp_path: Path, hides: bool) -> None:
    """These are the systems of `flock-prover`'s example."""
    subprocess.run([EXAMPLES / "systems", tmp_path], check=True)
    circuit = Circuit(16, [(2 + i, 10 + i, True) for i in range(8)], list(range(18, 26)))
    bare = System([Part(circuit, 200), Part(circuit, 600)])
    numbers = Rule(8, [Term(False, 0, range(200), 0)], [bytes([i]) for i in range(200)], True)
    flows = [Flow(0, False, 5, None, [(128, 8)]), Flow(1, True, 5, 8, [(0, 8)])]
    bus = System(bare.parts, [numbers], flows, [Tuple(True, 5, [0])])

    def verify(name: str, system: System) -> None:
        proof = (tmp_path / (name + "-zk" * hides)).read_bytes()
        Protocol(system, "fast", "blake3", hides).verify(b"context", proof)

    verify("bare", bare)
    verify("bus", bus)
    with pytest.raises(Rejected):
        verify("bus", replace(bus, tuples=[Tuple(True, 5, [1])]))
