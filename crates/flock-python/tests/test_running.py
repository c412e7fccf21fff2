"""Progress, other threads, and stopping. The long jobs would take hours if not stopped."""

import os
import signal
import subprocess
import sys
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Literal

import flock_snark as flock
import pytest
from support import START

# How long to wait before a hang is called one.
TIMEOUT = 120


@pytest.mark.parametrize("format", [1, 2])
def test_progress_rises_to_one_on_the_callers_thread(format: Literal[1, 2]) -> None:
    seen: list[tuple[float, int]] = []
    flock.prove_chain(
        "blake3",
        START,
        1500,
        format=format,
        segment_size=512,
        progress=lambda done: seen.append((done, threading.get_ident())),
    )
    shares = [done for done, _ in seen]
    assert len(shares) > 6 and shares == sorted(set(shares))
    assert (shares[0], shares[-1]) == (0, 1)
    assert {thread for _, thread in seen} == {threading.get_ident()}


def test_an_exception_from_progress_is_raised_and_harms_nothing() -> None:
    def stop(done: float) -> None:
        if done > 0:
            raise LookupError("enough")

    expected = flock.prove_chain("blake3", START, 600)
    with pytest.raises(LookupError, match="enough"):
        flock.prove_chain("blake3", START, 1 << 20, segment_size=512, zk=True, progress=stop)
    assert flock.prove_chain("blake3", START, 600) == expected


def test_threads_prove_side_by_side() -> None:
    def prove(steps: int) -> object:
        return flock.verify(flock.prove_chain("blake3", START, steps)).statement["steps"]

    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(prove, range(4))) == [0, 1, 2, 3]


@pytest.mark.skipif(sys.platform == "win32", reason="needs named pipes")
def test_the_interpreter_is_released(tmp_path: Path) -> None:
    # Opening a pipe blocks until both ends are open, so the writer needs the interpreter mid-call.
    program = """
import pathlib, threading, flock_snark
threading.Thread(target=pathlib.Path("pipe").write_bytes, args=[b"piped"]).start()
proof = flock_snark.prove_hash("blake3", "pipe")
print(flock_snark.verify(proof).statement["messages"][0]["length"])
"""
    os.mkfifo(tmp_path / "pipe")
    printed = subprocess.check_output(
        [sys.executable, "-c", program], cwd=tmp_path, timeout=TIMEOUT
    )
    assert printed == b"5\n"


@pytest.mark.skipif(sys.platform != "linux", reason="counts threads in /proc")
@pytest.mark.parametrize(
    "call",
    [
        'prove_chain("sha256", bytes(32), 1 << 40)',
        'prove_entries([{"num_hashes": 1 << 40}], start=bytes(32))',
        'prove_chain("blake3", bytes(32), 1 << 21, segment_size=1, no_fold=True, progress=report)',
        'prove_hash("sha256", "sparse")',
    ],
)
def test_ctrl_c_raises_and_ends_every_thread(call: str, tmp_path: Path) -> None:
    program = f"""
import os, signal, time, flock_snark
signal.signal(signal.SIGINT, signal.default_int_handler)
def report(done):
    if done == 0:
        print("proving", flush=True)
try:
    flock_snark.{call}
except KeyboardInterrupt:
    while len(os.listdir("/proc/self/task")) > 1:
        time.sleep(0.01)
    print("stopped")
"""
    with open(tmp_path / "sparse", "wb") as sparse:
        sparse.truncate(1 << 40)
    pipes = subprocess.PIPE
    child = subprocess.Popen(
        [sys.executable, "-c", program], cwd=tmp_path, stdout=pipes, stderr=pipes
    )
    try:
        assert child.stdout
        if "progress" in call:
            assert child.stdout.readline() == b"proving\n"
        while child.poll() is None and len(os.listdir(f"/proc/{child.pid}/task")) < 2:
            time.sleep(0.01)
        child.send_signal(signal.SIGINT)
        assert child.communicate(timeout=TIMEOUT) == (b"stopped\n", b"")
    finally:
        child.kill()
