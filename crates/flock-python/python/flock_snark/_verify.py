"""Verifying, and what it reports."""

import json
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any, Literal

from . import _inputs, _native
from ._errors import InputError
from ._inputs import File, Value


@dataclass(frozen=True, kw_only=True)
class Report:
    """What a valid proof proves, and its figures: the keys of `flock-snark verify --json`.

    Attributes:
        statement: Its `kind` and every public value, with bytes in hex.
        folded: Whether one proof stands for all the segments.
        foldable: Whether `fold` can join it to others.
        security_bits: The bits of the weakest round.
        proof_bytes: The length of the whole file.
        bit_order: How the circuit of a `circuit` statement was read.
    """

    statement: dict[str, Any]
    format: int
    zero_knowledge: bool
    folded: bool
    foldable: bool
    profile: str
    pcs: str
    commit_hash: str
    security_bits: float
    segments: int
    proof_bytes: int
    bit_order: Literal["lsb", "msb"] | None = None


def verify(
    proof: File,
    *,
    statement: File | Mapping[str, Any] | None = None,
    root: Value | None = None,
    end: Value | None = None,
    checksums: File | None = None,
    ignore_missing: bool = False,
    signatures: File | Iterable[Mapping[str, Any]] | None = None,
    scheme: str | None = None,
    circuit: File | None = None,
    bit_order: Literal["lsb", "msb"] | None = None,
    require_zk: bool = False,
    min_security: float | None = None,
) -> Report:
    """Verifies a proof, and that it proves what is expected.

    A proof carries its statement. With no keyword, success means only that *that* statement holds.

    Args:
        proof: The proof's bytes, or its path.
        statement: Require exactly this statement, as a report has it or as a file of JSON.
        root: Require a Merkle tree or paths with this root.
        end: Require a chain or entries with this end.
        checksums: Require exactly the messages in this output of `sha256sum` or the like.
        ignore_missing: Pass over the lines of `checksums` for files that the proof is not about.
        signatures: Require exactly these schemes, keys, messages and contexts, in any order.
        scheme: The scheme of the rows of `signatures` that name none.
        circuit: Require a statement about this circuit. Such a statement needs it.
        bit_order: Require that `circuit` was read in this order.
        require_zk: Require a zero-knowledge proof.
        min_security: Require this many bits in every round.

    Raises:
        Rejected: The proof is damaged, does not hold, or is not the expected one.
        InputError: An expectation is malformed, or `circuit` is missing.
        OSError: A file cannot be read.
    """
    for name, given, needed, other in [
        ("ignore_missing", ignore_missing, "checksums", checksums),
        ("scheme", scheme, "signatures", signatures),
        ("bit_order", bit_order, "circuit", circuit),
    ]:
        if given and other is None:
            raise InputError(f"`{name}` needs `{needed}`")
    arguments = {
        "proof": _inputs.file("proof", proof),
        "statement": None if statement is None else _inputs.data("statement", statement),
        "root": _inputs.value(root),
        "end": _inputs.value(end),
        "checksums": None if checksums is None else _inputs.file("checksums", checksums),
        "ignore_missing": ignore_missing,
        "signatures": None if signatures is None else _inputs.data("signatures", signatures),
        "scheme": scheme,
        "circuit": None if circuit is None else _inputs.file("circuit", circuit),
        "bit_order": bit_order,
        "require_zk": require_zk,
        "min_security": min_security,
    }
    return Report(**json.loads(_native.verify(arguments)))
