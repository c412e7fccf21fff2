"""Makes fresh proofs with the Rust programs, and takes proof files apart."""

import json
import os
import subprocess
from dataclasses import dataclass, replace
from functools import cache
from hashlib import sha256
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any, Self

import pytest
from blake3 import blake3

from flock_verifier import proof_file
from flock_verifier.circuit import read_bristol
from flock_verifier.encoding import Reader, Rejected, integer, string, u32, u64

CIRCUITS = Path(os.environ["FLOCK_CIRCUITS"])
EXAMPLES = Path(os.environ["FLOCK_EXAMPLES"])
BRISTOL = Path(__file__).with_name("every_gate.txt")


def value(n: int) -> bytes:
    """One of a supply of different 32-byte values."""
    return sha256(u64(n)).digest()


def verify(data: bytes) -> dict[str, Any]:
    return proof_file.verify(data, CIRCUITS, read_bristol(BRISTOL.read_text()))


@dataclass(frozen=True)
class Proof:
    data: bytes
    statement: dict[str, Any]
    """As the prover printed it."""


@cache
def prove(*arguments: str, text: str = "") -> Proof:
    """Runs `flock-snark prove`, with `text` on its standard input."""
    with TemporaryDirectory() as folder:
        path = Path(folder, "proof")
        command = [os.environ["FLOCK_SNARK"], "prove", *arguments, "--json", "-o", str(path)]
        printed = subprocess.run(command, input=text.encode(), stdout=subprocess.PIPE, check=True)
        return Proof(path.read_bytes(), json.loads(printed.stdout)["statement"])


def chain(name: str, steps: int, *options: str) -> Proof:
    start = bytes(range(200 if name == "keccak-f" else 32)).hex()
    return prove("chain", "--hash", name, "--start", start, "--steps", str(steps), *options)


def hashes(name: str, lengths: list[int], *options: str) -> Proof:
    text = "".join(f"0x{'a5' * length}\n" for length in lengths)
    return prove("hash", "--hash", name, "--hex-lines", "-", *options, text=text)


def tree(scheme: str, leaves: int, *options: str) -> Proof:
    text = "".join(f"{value(n).hex()}\n" for n in range(leaves))
    return prove("merkle-tree", "--scheme", scheme, "-", *options, text=text)


def parent(scheme: str, left: bytes, right: bytes) -> bytes:
    if scheme == "blake3":
        return blake3(left + right).digest()
    if scheme == "bitcoin":
        return sha256(sha256(left[::-1] + right[::-1]).digest()).digest()[::-1]
    if scheme in ("sha256", "rfc6962", "ssz-list"):
        return sha256(b"\x01" * (scheme == "rfc6962") + left + right).digest()
    # Python has no Keccak-256.
    pair = b"".join(sorted([left, right])) if scheme == "openzeppelin" else left + right
    printed = prove("hash", "--hash", "keccak256", "--hex-lines", "-", text=pair.hex())
    return bytes.fromhex(printed.statement["messages"][0]["digest"])


def paths(scheme: str, size: int, indices: list[int], sized: bool, *options: str) -> Proof:
    level = [value(n) for n in range(size)]
    entries: list[dict[str, Any]] = [
        {"leaf": level[i].hex(), "index": i, "siblings": []} for i in indices
    ]
    for h in range((size - 1).bit_length()):
        if scheme == "bitcoin" and len(level) % 2:
            level.append(level[-1])
        for entry in entries:
            if (sibling := entry["index"] >> h ^ 1) < len(level):
                entry["siblings"].append(level[sibling].hex())
        pairs = (level[j : j + 2] for j in range(0, len(level), 2))
        level = [parent(scheme, *pair) if len(pair) == 2 else pair[0] for pair in pairs]
    if scheme == "openzeppelin":
        entries = [{"leaf": entry["leaf"], "siblings": entry["siblings"]} for entry in entries]
    text = json.dumps(
        {"root": level[0].hex(), "paths": entries} | ({"size": size} if sized else {})
    )
    return prove("merkle-paths", "--scheme", scheme, "-", *options, text=text)


def evaluations(rows: int, *options: str) -> Proof:
    text = "".join(f"{n % 4} {n // 4 % 4} {n // 16 % 2}\n" for n in range(rows))
    return prove("circuit", str(BRISTOL), "-", *options, text=text)


def excerpt(name: str, length: int, ranges: list[str], *options: str) -> Proof:
    text = "".join(chr(32 + n % 89) for n in range(length))
    return prove(
        "excerpt", "--hash", name, "-", *(f"--range={r}" for r in ranges), *options, text=text
    )


def signatures(schemes: list[str], *options: str) -> Proof:
    """Takes the signature of each scheme from the list that the manual uses."""
    path = Path(__file__).parents[3] / "flock-signatures/examples/signatures.jsonl"
    lines = {json.loads(line)["scheme"]: line + "\n" for line in path.read_text().splitlines()}
    return prove("signatures", "-", *options, text="".join(lines[scheme] for scheme in schemes))


@cache
def batch(*options: str) -> bytes:
    with TemporaryDirectory() as folder:
        path = Path(folder, "proof")
        subprocess.run([EXAMPLES / "batch", path, *options], check=True)
        return path.read_bytes()


@dataclass(frozen=True)
class Segment:
    index: int
    crossing: bytes
    proof: bytes
    sizes: list[int] | None
    """Format 1 has none."""

    def __bytes__(self) -> bytes:
        sizes = b"" if self.sizes is None else u64(len(self.sizes), *self.sizes)
        return u64(self.index) + string(self.crossing) + string(self.proof) + sizes


@dataclass(frozen=True)
class File:
    """A proof file's contents. `bytes(file)` frames them with correct checksums."""

    format: int
    flags: bytes
    """With the tag of a job key, if they have room for one."""
    names: tuple[str, ...]
    instances: int
    segment_size: int
    statement: bytes
    shard: bytes
    segments: list[Segment]

    @classmethod
    def read(cls, data: bytes) -> Self:
        file, number = Reader(data[12:], "the file"), integer(data[8:12])
        header, shard, segments = file.frame("header"), file.frame("shard"), []
        while file.offset < len(file.data):
            segment = file.frame("segment")
            fields = segment.number(), segment.string(), segment.string()
            sizes = [segment.number() for _ in range(segment.number())] if number == 2 else None
            segments.append(Segment(*fields, sizes))
        if number == 2 and header.take(4)[0] & 1:
            header.option(lambda: header.take(32))
        flags = header.data[: header.offset]
        assert header.flag()
        names = header.text(), header.text(), header.text()
        rest = header.number(), header.number(), header.string()
        return cls(number, flags, names, *rest, shard.data, segments)

    def __bytes__(self) -> bytes:
        header = self.flags + b"\1" + b"".join(string(name.encode()) for name in self.names)
        header += u64(self.instances, self.segment_size) + string(self.statement)
        segments = map(bytes, self.segments)
        frames = (string(body) + sha256(body).digest() for body in (header, self.shard, *segments))
        return proof_file.MAGIC + u32(self.format) + b"".join(frames)

    def with_first_segment(self, **changes: Any) -> Self:
        return replace(self, segments=[replace(self.segments[0], **changes), *self.segments[1:]])


def accept(proof: Proof, segments: int = 1) -> None:
    assert verify(proof.data) == proof.statement
    assert len(File.read(proof.data).segments) == segments


def reject(file: File | bytes, reason: str | None = None) -> None:
    with pytest.raises(Rejected, match=reason):
        verify(bytes(file))


def flip(data: bytes, offset: int) -> bytes:
    damaged = bytearray(data)
    damaged[offset] ^= 1
    return bytes(damaged)
