"""Expectations, and the exception and the words for each kind of fault."""

import pickle
from collections.abc import Callable
from pathlib import Path
from typing import Any

import flock_snark as flock
import pytest
from support import HALF_ADDER, START, sha256

PROOF = flock.prove_hash("sha256", {"a.txt": b"a"})
SUMS = f"{sha256(b'a').hex()}  a.txt\n".encode()
MORE_SUMS = SUMS + f"{sha256(b'b').hex()}  b.txt\n".encode()


def test_expectations_that_are_met() -> None:
    report = flock.verify(PROOF, checksums=SUMS)
    assert flock.verify(PROOF, checksums=MORE_SUMS, ignore_missing=True) == report
    assert flock.verify(PROOF, statement=report.statement, min_security=100) == report


@pytest.mark.parametrize(
    ("expected", "reason"),
    [
        ({"checksums": MORE_SUMS}, "line 2 of checksums.*add `ignore_missing`"),
        ({"statement": flock.verify(PROOF).statement | {"hash": "blake3"}}, "differs .* at `hash`"),
        ({"root": START}, "has no root"),
        ({"end": START}, "has no end"),
        ({"circuit": HALF_ADDER}, "not a circuit"),
        ({"require_zk": True}, "`require_zk` demands"),
        ({"min_security": 120}, "120 are required"),
        ({"min_security": float("nan")}, "NaN are required"),
    ],
)
def test_expectations_that_are_not(expected: dict[str, Any], reason: str) -> None:
    with pytest.raises(flock.Rejected, match=reason):
        flock.verify(PROOF, **expected)


@pytest.mark.parametrize(
    ("proof", "reason"),
    [(b"", "not a Flock proof"), (PROOF[:-1], "ends early"), (PROOF[:-2] + b"!!", "damaged")],
    ids=["empty", "short", "damaged"],
)
def test_a_bad_proof_is_rejected(proof: bytes, reason: str) -> None:
    with pytest.raises(flock.Rejected, match=reason) as raised:
        flock.verify(proof)
    # So that it can leave a worker process.
    assert pickle.loads(pickle.dumps(raised.value)).args == raised.value.args


def chain(**changes: Any) -> Callable[[], object]:
    arguments: dict[str, Any] = {"hash": "sha256", "start": START, "steps": 1}
    return lambda: flock.prove_chain(**arguments | changes)


def call(function: Callable[..., object], *arguments: Any, **keywords: Any) -> Callable[[], object]:
    return lambda: function(*arguments, **keywords)


@pytest.mark.parametrize(
    ("attempt", "kind", "reason"),
    [
        (chain(end=START), flock.Rejected, "which `end` is not"),
        (chain(hash="md5"), flock.InputError, '`hash`: expected one of sha256, .* found "md5"'),
        (chain(start=b"short"), flock.InputError, "expected 32 bytes in the start, found 5"),
        (chain(steps=-1), flock.InputError, "`steps` is negative"),
        (chain(steps=1 << 41), flock.InputError, "past the limit"),
        (chain(steps="1"), TypeError, "`steps`"),
        (chain(steps=None), TypeError, "`steps`"),
        (chain(zk="no"), TypeError, "`zk`"),
        (chain(zero_knowledge=True), TypeError, "unexpected keyword argument 'zero_knowledge'"),
        (chain(progress=True), TypeError, "`progress` must be callable"),
        (chain(zk=True, format=1), flock.InputError, "format 1 cannot hide"),
        (chain(threads=0), flock.InputError, "`threads` must be from 1"),
        (chain(segment_size=0), flock.InputError, "`segment_size` must be at least 1"),
        (chain(max_memory="1MiB"), flock.InputError, r"needs `max_memory` \d+MiB"),
        (call(flock.prove_hash, "sha256", []), flock.InputError, "at least one message"),
        (call(flock.prove_hash, "sha256", [b"", 7]), TypeError, r"messages\[1\] must be bytes"),
        (call(flock.prove_hash, "sha256", ["no such"]), FileNotFoundError, "^no such: "),
        (call(flock.verify, Path("no such")), FileNotFoundError, "^no such: "),
        (call(flock.verify, PROOF, scheme="lms"), flock.InputError, "needs `signatures`"),
        (call(flock.prove_excerpt, "sha256", b"abc", [(1, 9)]), flock.InputError, "passes the end"),
        (call(flock.prove_excerpt, "sha256", b"abc", [(2, 1)]), flock.InputError, "start <= stop"),
        (call(flock.prove_excerpt, "sha256", b"abc", [range(0, 3, 2)]), flock.InputError, "found"),
        (call(flock.prove_excerpt, "sha256", b"a", [(0, 1)], zk=False), flock.InputError, "always"),
        (call(flock.prove_merkle_tree, "sha256", [START, b"x"]), flock.InputError, "line 2"),
        (call(flock.prove_merkle_tree, "sha256", [b"x", START]), flock.InputError, "line 1"),
        (call(flock.prove_circuit, HALF_ADDER, [[0, 2]]), flock.InputError, "does not fit"),
        (call(flock.prove_circuit, HALF_ADDER, [[0, -1], [0, 1]]), flock.InputError, "line 1"),
        (call(flock.prove_circuit, HALF_ADDER, [0, 1]), TypeError, "a row of `inputs`"),
    ],
)
def test_each_fault_is_named(
    attempt: Callable[[], object], kind: type[Exception], reason: str
) -> None:
    with pytest.raises(kind, match=reason):
        attempt()


def test_under_zero_knowledge_no_message_quotes_the_input() -> None:
    leaves = [START.hex(), "swordfish"]
    with pytest.raises(flock.InputError, match="swordfish"):
        flock.prove_merkle_tree("sha256", leaves)
    with pytest.raises(flock.InputError, match=r"\(withheld\)") as raised:
        flock.prove_merkle_tree("sha256", leaves, zk=True)
    assert "swordfish" not in str(raised.value)


def test_a_proof_that_can_leak_says_so(caplog: pytest.LogCaptureFixture) -> None:
    flock.prove_hash("blake3", b"secret", zk=True)
    assert not caplog.records
    flock.prove_hash("blake3", b"secret")
    assert [(it.name, "without `zk`" in it.getMessage()) for it in caplog.records] == [
        ("flock_snark", True)
    ]
