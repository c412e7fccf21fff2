"""Folded proofs are accepted, and damaged ones rejected.

Recording a program and walking it takes most of the time, so only three shapes get that. The
others still verify the top's proof, whose domain has the shape and the pattern, and every ticket.
"""

import json
import os
import subprocess
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import cache, partial
from hashlib import sha256
from pathlib import Path

import pytest
from support import (
    Proof,
    chain,
    excerpt,
    flip,
    hashes,
    prove,
    reject,
    signatures,
    tree,
    value,
    verify,
)

from flock_verifier.encoding import Reader, Rejected, string, u32, u64
from flock_verifier.folding import verifier
from flock_verifier.folding.matrix import Claim
from flock_verifier.folding.program import Folding
from flock_verifier.format_2.values import ONE, Words

FORMAT = "--format=2"
CHECK_CLAIMS = verifier.check_claims

Deferred = list[tuple[Folding, Words, Claim]]


@pytest.fixture(autouse=True)
def deferred() -> Iterator[Deferred]:
    """What each folded proof left to the check of its claims."""
    calls: Deferred = []
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(verifier, "check_claims", lambda *arguments: calls.append(arguments))
        yield calls


def accept(deferred: Deferred, proof: Proof, has_pattern: bool = True) -> None:
    assert verify(proof.data) == proof.statement
    assert (deferred.pop()[0].pattern is not None) == has_pattern


def steps() -> Proof:
    return chain("blake3", 9, FORMAT, "--segment-size=2")


@pytest.mark.parametrize(
    "make",
    [
        pytest.param(
            lambda: hashes("blake3", [6500], "--zk", "--segment-size=34"), id="hidden-crown"
        ),
        pytest.param(lambda: signatures(["lms", "lms"], "--segment-size=1"), id="bus"),
    ],
)
def test_the_program(deferred: Deferred, make: Callable[[], Proof]) -> None:
    assert verify(make().data) == make().statement
    [(folding, state, on_program)] = deferred
    CHECK_CLAIMS(folding, state, on_program)


def test_the_program_of_a_chain_and_false_claims(
    monkeypatch: pytest.MonkeyPatch, deferred: Deferred
) -> None:
    assert verify(steps().data) == steps().statement
    [(folding, state, on_program)] = deferred
    monkeypatch.setattr(folding, "record", cache(folding.record))
    CHECK_CLAIMS(folding, state, on_program)
    with pytest.raises(Rejected, match="program"):
        CHECK_CLAIMS(folding, state, replace(on_program, value=on_program.value + ONE))
    first = 2 * folding.link + 4
    with pytest.raises(Rejected, match="carried claim"):
        CHECK_CLAIMS(folding, [*state[:first], state[first] + ONE, *state[first + 1 :]], on_program)


@pytest.mark.parametrize(
    ("scheme", "leaves", "size"),
    [("rfc6962", 15, 8), ("bitcoin", 7, 6), ("openzeppelin", 11, 2), ("ssz-list", 6, 4)],
)
def test_trees(deferred: Deferred, scheme: str, leaves: int, size: int) -> None:
    depth = ["--depth=3"] * (scheme == "ssz-list")
    accept(deferred, tree(scheme, leaves, FORMAT, f"--segment-size={size}", *depth))


def test_stretches(deferred: Deferred) -> None:
    accept(deferred, hashes("sha256", [400, 0], FORMAT, "--segment-size=2", "--profile=secure"))
    accept(deferred, excerpt("keccak256", 1400, ["600..700"], "--segment-size=1"))
    options = (
        "--hash=sha256",
        "--start",
        value(1).hex(),
        "--entries",
        "-",
        FORMAT,
        "--segment-size=2",
    )
    accept(deferred, prove("chain", *options, text=f"num_hashes,mixin\n6,{value(2).hex()}\n"))


def test_all(tmp_path: Path, deferred: Deferred) -> None:
    members = [chain("blake3", count, "--zk", "--foldable", "--segment-size=2") for count in (3, 0)]
    accept(deferred, members[0], has_pattern=False)
    for number, member in enumerate(members):
        (tmp_path / str(number)).write_bytes(member.data)
    command = [os.environ["FLOCK_SNARK"], "fold", "0", "1", "--json", "-o", "all"]
    statement = json.loads(subprocess.check_output(command, cwd=tmp_path))["statement"]
    assert statement["statements"] == [member.statement for member in members]
    data = (tmp_path / "all").read_bytes()
    accept(deferred, Proof(data, statement), has_pattern=False)
    reject(changed(data, 0, lambda header: flip(header, -1)), "different ends")


def changed(data: bytes, frame: int, change: Callable[[bytes], bytes]) -> bytes:
    """The file with another body in one frame, and a correct checksum."""
    file = Reader(data[12:], "the file")
    bodies = [file.frame("a frame").data for _ in range(4)]
    bodies[frame] = change(bodies[frame])
    return data[:12] + b"".join(string(body) + sha256(body).digest() for body in bodies)


def test_damaged_files() -> None:
    data = steps().data
    assert changed(data, 0, lambda body: body) == data
    reject(changed(data, 0, lambda header: flip(header, -1)), "ticket")
    reject(changed(data, 0, lambda header: u32(6) + header[4:]), "state's length")
    reject(changed(data, 0, lambda header: u32(4) + header[4:]), "flags do not fit")
    reject(changed(data, 0, lambda header: u32(0) + header[4:]))
    reject(changed(data, 2, lambda room: room[:8] + u64(3) + room[16:]), "check fails")
    reject(changed(data, 3, lambda branch: branch[:8] + u64(4) + branch[16:]), "every leaf")

    # The state starts after two numbers and three lengths, and a link has three words.
    reader = Reader(data[12:], "the file")
    branch, state = [reader.frame("a frame").data for _ in range(4)][3], 44
    entry = state + Reader(branch[state - 8 :], "the state").number() + 8
    note = entry + 40 + Reader(branch[entry + 32 :], "the points").number() + 9
    for offset, reason in [
        (state, "outer links"),
        (state + 16 * 6, "log"),
        (state + 16 * 9, "check fails"),
        (entry, "log"),
        (entry + 40, "ticket"),
        (note - 9, "log"),
        (note + 16, "ticket"),
        (-1, "check fails"),
    ]:
        reject(changed(data, 3, partial(flip, offset=offset)), reason)
