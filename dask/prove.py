"""Proves one statement on a Dask cluster, then merges the parts and verifies the proof.

Example, on two local workers:

    python dask/prove.py -o big.proof --shards 8 -- hash --hash sha256 big.iso
"""

import argparse
import itertools
import logging
import os
import secrets
import shutil
import signal
import subprocess
import sys
import tempfile
from collections.abc import Sequence
from contextlib import ExitStack, suppress
from pathlib import Path
from typing import Any

from distributed import Client, LocalCluster, as_completed, get_worker

LOOPBACK = "127.0.0.1"
PROOF_MAGIC = b"\x89FLOCK\r\n"
FOLDED = 2
LARGE_GROUP = 16

# A killed worker cannot stop its prover, but its end closes this program's standard input.
WATCHER = """
import os, shutil, signal, sys
if not sys.stdin.read():
    os.kill(int(sys.argv[1]), signal.SIGTERM)
    shutil.rmtree(sys.argv[2], ignore_errors=True)
"""


class JobKey:
    """The secret that zero-knowledge shards share, kept out of the arguments that Dask logs."""

    def __init__(self, secret: bytes) -> None:
        self.secret = secret

    def __repr__(self) -> str:
        return "JobKey(..)"


def is_cancelled() -> bool:
    """Whether nobody waits for this task any more. Dask itself never stops one that runs."""
    worker = get_worker()
    task = worker.state.tasks.get(worker.get_current_task())
    return task is None or task.state == "cancelled" or worker.status.name.startswith("clos")


def wait(prover: subprocess.Popen[bytes], stdin: bytes | None) -> bytes:
    """Returns the prover's standard error, and stops it early if its task is cancelled."""
    while not is_cancelled():
        with suppress(subprocess.TimeoutExpired):
            return prover.communicate(stdin, timeout=0.2)[1]
        stdin = None
    prover.kill()
    return prover.communicate()[1]


def prove_shard(command: list[str], directory: str, key: JobKey | None = None) -> bytes:
    """Runs one `flock-snark prove --shard` on a worker, and returns its part.

    The key goes through a pipe, so it is in no file and no list of processes.
    """
    command = [*command, "--job-key", "-"] if key else command
    return make_part(command, directory, key.secret if key else None, [])


def merge_group(binary: str, directory: str, *parts: bytes) -> bytes:
    """Merges consecutive parts on a worker, and returns the part that they make."""
    return make_part([binary, "merge", "--partial"], directory, None, parts)


def make_part(
    command: list[str], directory: str, stdin: bytes | None, inputs: Sequence[bytes]
) -> bytes:
    """Runs a command on files with these inputs, and returns the file that it writes."""
    with tempfile.TemporaryDirectory(prefix="flock-") as scratch:
        part = Path(scratch, "part")
        files = [Path(scratch, f"input-{number}") for number in range(len(inputs))]
        for file, contents in zip(files, inputs, strict=True):
            file.write_bytes(contents)
        null, pipe = subprocess.DEVNULL, subprocess.PIPE
        prover = subprocess.Popen(
            [*command, *files, "-o", part], cwd=directory, stdin=pipe, stdout=null, stderr=pipe
        )
        try:
            watch = [sys.executable, "-S", "-c", WATCHER, str(prover.pid), scratch]
            watcher = subprocess.Popen(watch, stdin=pipe, stderr=null, start_new_session=True)
            errors = wait(prover, stdin).decode(errors="replace")
            watcher.communicate(b"done")
        finally:
            prover.kill()
        if prover.returncode != 0:
            raise subprocess.CalledProcessError(prover.returncode, command, stderr=errors)
        return part.read_bytes()


def local_cluster(workers: int) -> LocalCluster:
    """Workers that take one shard at a time, listening on loopback only, with no dashboard."""
    return LocalCluster(
        n_workers=workers,
        threads_per_worker=1,
        silence_logs=logging.CRITICAL,  # The driver reports a failure once, with its cause.
        host=LOOPBACK,
        dashboard_address=None,
        scheduler_kwargs={"dashboard": False, "dashboard_address": f"{LOOPBACK}:0"},
    )


def is_folded(part: bytes) -> bool:
    """Reads the format, and after the header's length its flags."""
    return part[8] > 1 and part[20] & FOLDED != 0


def merge_in_a_tree(client: Client, args: argparse.Namespace, tasks: list[Any]) -> list[Any]:
    """Has the workers prove the nodes between folded parts, until one small group is left."""
    while (size := smallest_factor(len(tasks))) < len(tasks):
        groups = (tasks[first : first + size] for first in range(0, len(tasks), size))
        tasks = [
            client.submit(
                merge_group, args.binary, args.directory, *group, retries=args.retries, pure=False
            )
            for group in groups
        ]
    if len(tasks) > LARGE_GROUP:
        advice = "a number of shards with only small factors shares that work"
        print(f"note: the driver merges {len(tasks)} parts: {advice}", file=sys.stderr)
    return tasks


def smallest_factor(number: int) -> int:
    """The least factor above 1, or 1 for 1."""
    return next((factor for factor in range(2, number) if number % factor == 0), number)


def gather_parts(client: Client, args: argparse.Namespace, folder: Path) -> list[Path]:
    """Submits every shard, and saves the parts that are left for the driver to merge."""
    tasks = []
    for index in range(args.shards):
        command = [args.binary, "prove", *args.statement, "--shard", f"{index}/{args.shards}"]
        tasks.append(
            client.submit(
                prove_shard, command, args.directory, args.key, retries=args.retries, pure=False
            )
        )
    if client.submit(is_folded, next(as_completed(tasks))).result():
        tasks = merge_in_a_tree(client, args, tasks)
    # Each is saved as it arrives, so that no worker need keep it.
    indices = {task.key: index for index, task in enumerate(tasks)}
    parts = []
    for task in as_completed(tasks):
        parts.append(folder / f"part-{indices[task.key]}")
        parts[-1].write_bytes(task.result())
        task.release()
        print(f"{len(parts)} of {len(tasks)} parts are done", file=sys.stderr, flush=True)
    return parts


def move_aside(output: Path) -> None:
    """Keeps a file at the output that is no proof, as `flock-snark` does."""
    with suppress(FileNotFoundError), output.open("rb") as older:
        if older.read(len(PROOF_MAGIC)) in (b"", PROOF_MAGIC):
            return
    if output.exists():
        names = (Path(f"{output}.bak{number or ''}") for number in itertools.count())
        aside = output.rename(next(name for name in names if not os.path.lexists(name)))
        print(f"note: {output} was no proof, and is now {aside}", file=sys.stderr)


def run(args: argparse.Namespace) -> None:
    """Leaves a verified proof at the output, or else leaves the output as it was."""
    with ExitStack() as stack:
        scratch = tempfile.TemporaryDirectory(prefix=".flock-", dir=args.output.parent)
        folder = Path(stack.enter_context(scratch))
        cluster = args.scheduler or stack.enter_context(local_cluster(args.workers))
        parts = gather_parts(stack.enter_context(Client(cluster)), args, folder)

        proof = folder / "proof"
        merge = [args.binary, "merge", *parts, "-o", proof]
        subprocess.run(merge, stdout=subprocess.DEVNULL, check=True)
        circuit = ["--circuit", args.circuit] if args.circuit else []
        subprocess.run([args.binary, "verify", proof, *circuit], check=True)
        move_aside(args.output)
        proof.replace(args.output)


def parse_arguments() -> argparse.Namespace:
    """Reads the command line, and refuses what could only fail after the proving."""
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    add = parser.add_argument
    add("-o", "--output", type=Path, required=True, help="the proof to write")
    add("--shards", type=int, default=8, help="the number of tasks (default: 8)")
    add("--scheduler", help="the address of a running cluster (default: start a local one)")
    add("--workers", type=int, default=2, help="the workers of a local cluster (default: 2)")
    add("--retries", type=int, default=2, help="further tries of a failed shard (default: 2)")
    add("--binary", default="flock-snark", help="the program, here and on every worker")
    add("--directory", default=os.getcwd(), help="where workers find the inputs (default: here)")
    add("--circuit", help="for a `circuit` statement, the circuit to verify it with")
    add("--job-key", type=Path, help="for --zk, a secret to send to workers (default: a new one)")
    add("statement", nargs="+", help="after --, the arguments of `flock-snark prove`, without -o")
    args = parser.parse_args()

    if min(args.shards, args.workers) < 1 or args.retries < 0:
        parser.error("--shards and --workers must be positive, and --retries not negative")
    if shutil.which(args.binary) is None:
        parser.error(f"cannot find {args.binary}: install it, or name it with --binary")
    if "-" in args.statement:
        parser.error("workers cannot read standard input: save it to a file")
    if args.statement[0] == "circuit" and not args.circuit:
        parser.error("a `circuit` statement needs --circuit")
    if not args.output.parent.is_dir():
        parser.error(f"the folder {args.output.parent} does not exist")
    if args.output.exists() and not args.output.is_file():
        parser.error(f"{args.output} is not a regular file")
    if args.output.resolve() in {Path(word).resolve() for word in args.statement}:
        parser.error(f"{args.output} would replace an input")
    hides = "--zk" in args.statement or args.statement[0] == "excerpt"
    has_own_key = any(word.split("=")[0] == "--job-key" for word in args.statement)
    if args.job_key and (has_own_key or not hides):
        parser.error("--job-key needs a statement with --zk, and no key of its own")
    args.key = None
    if hides and not has_own_key:
        args.key = JobKey(args.job_key.read_bytes() if args.job_key else secrets.token_bytes(32))
    if os.sep in args.binary:
        args.binary = os.path.abspath(args.binary)
    return args


def main() -> int:
    """Returns an exit status with the meaning of `flock-snark`'s."""
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    try:
        run(parse_arguments())
    except subprocess.CalledProcessError as error:
        print(error.stderr or f"error: {error}\n", end="", file=sys.stderr)
        return 1 if error.returncode == 1 else 2
    except KeyboardInterrupt:
        print("interrupted: the provers are stopped, and nothing is written", file=sys.stderr)
        return 130
    except Exception as error:  # Python's own status for this is 1, which means "rejected".
        print(f"error: {str(error) or type(error).__name__}", file=sys.stderr)
        return 2
    return 0


if __name__ == "__main__":
    sys.exit(main())
