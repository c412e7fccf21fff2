"""Verifies a proof file, and prints the statement that it proves as JSON."""

import argparse
import json
import sys
from pathlib import Path

from .circuit import read_bristol
from .encoding import Rejected, Unsupported
from .proof_file import verify


def main() -> int:
    parser = argparse.ArgumentParser(prog="python -m flock_verifier", description=__doc__)
    parser.add_argument("circuits", type=Path, help="the folder of exported circuits")
    parser.add_argument("proof", type=Path)
    parser.add_argument("--circuit", type=Path, help="the Bristol file of a circuit statement")
    arguments = parser.parse_args()
    try:
        bristol = arguments.circuit and read_bristol(arguments.circuit.read_text("utf-8-sig"))
        statement = verify(arguments.proof.read_bytes(), arguments.circuits, bristol)
    except Rejected as error:
        print(f"rejected: {error}", file=sys.stderr)
        return 1
    except (Unsupported, OSError, UnicodeDecodeError) as error:
        print(f"error: {error}", file=sys.stderr)
        return 2
    print(json.dumps(statement, sort_keys=True))
    return 0


if __name__ == "__main__":
    sys.exit(main())
