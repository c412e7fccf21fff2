"""Times the installed package against `flock-snark`, in alternation. It fails if it is 5% slower.

Each proof is made in a fresh process. The binary is timed from its start to its exit, and the
package from the call to the written file. A shared machine changes speed from second to second, so
the figure is the median ratio of adjacent runs, which take turns to go first.
"""

import argparse
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

START = "00" * 32
MOST_RATIO = 1.05

CALL = """
import pathlib, sys, time, flock_snark
start, steps, format, threads, path = sys.argv[1], *map(int, sys.argv[2:5]), sys.argv[5]
began = time.perf_counter()
proof = flock_snark.prove_chain("sha256", start, steps, format=format, threads=threads)
pathlib.Path(path).write_bytes(proof)
print(time.perf_counter() - began)
"""


def binary_seconds(command: list[str]) -> float:
    began = time.perf_counter()
    subprocess.check_output(command)
    return time.perf_counter() - began


def package_seconds(command: list[str]) -> float:
    return float(subprocess.check_output(command))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("binary", help="a release build of flock-snark")
    parser.add_argument("--steps", default="65536", help="of the SHA-256 chain")
    parser.add_argument("--threads", default="1")
    parser.add_argument("--runs", type=int, default=15)
    args = parser.parse_args()

    ratios = []
    with tempfile.TemporaryDirectory() as folder:
        theirs, ours = Path(folder, "binary.proof"), Path(folder, "package.proof")
        for format in "12":
            binary = [args.binary, "prove", "chain", "--hash", "sha256", "--start", START]
            binary += ["--steps", args.steps, "--format", format, "--threads", args.threads]
            package = [sys.executable, "-c", CALL, START, args.steps, format, args.threads]
            pairs = []
            for run in range(args.runs):
                early = package_seconds([*package, str(ours)]) if run % 2 else None
                own = binary_seconds([*binary, "-o", str(theirs)])
                pairs.append((own, early or package_seconds([*package, str(ours)])))
            if ours.read_bytes() != theirs.read_bytes():
                sys.exit("the proofs differ, so the two are not of one version")
            by_binary, by_package = map(min, zip(*pairs, strict=True))
            ratios.append(statistics.median(second / first for first, second in pairs))
            figures = f"best of the binary {by_binary:.3f} s, of the package {by_package:.3f} s"
            print(f"Format {format}: {figures}; median ratio {ratios[-1]:.3f}")
    if max(ratios) > MOST_RATIO:
        sys.exit(f"a ratio is above {MOST_RATIO}")


if __name__ == "__main__":
    main()
