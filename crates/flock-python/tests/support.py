"""Inputs that the tests share, and the binary that they compare with."""

import hashlib
import os
import subprocess
import tempfile
from pathlib import Path

CRATES = Path(__file__).resolve().parents[2]
SIGNATURES = CRATES / "flock-signatures/examples/signatures.jsonl"
START = bytes(range(32))
HALF_ADDER = b"2 4\n2 1 1\n1 2\n2 1 0 1 2 XOR\n2 1 0 1 3 AND\n"


def sha256(data: bytes) -> bytes:
    return hashlib.sha256(data).digest()


def binary(*arguments: object) -> str:
    """What `flock-snark` prints."""
    command = [os.environ["FLOCK_SNARK"], *map(str, arguments)]
    return subprocess.run(command, check=True, stdout=subprocess.PIPE, text=True).stdout


def made(command: str, *arguments: object) -> bytes:
    """The file that `flock-snark` writes."""
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "proof")
        binary(*command.split(), *arguments, "-o", path)
        return path.read_bytes()
