"""Runs the driver on local clusters. FLOCK_SNARK names the binary."""

import os
import subprocess
import sys
import tempfile
import time
import unittest
from contextlib import suppress
from pathlib import Path

import psutil
from distributed import Client

from prove import LOOPBACK, JobKey, local_cluster

BINARY = os.path.abspath(os.environ["FLOCK_SNARK"])
DRIVER = [sys.executable, str(Path(__file__).with_name("prove.py")), "--binary", BINARY]
STATEMENT = ["hash", "--hash", "blake3", "message", "--segment-size", "128", "--threads", "1"]

# Each shard of this takes minutes, so a prover that ends in a test was stopped.
LONG = ["chain", "--hash", "keccak-f", "--start", "00" * 200, "--steps", "4000000"]
LONG += ["--backend", "portable", "--threads", "1", "--segment-size", "512"]


def provers_under(parent: psutil.Process) -> list[psutil.Process]:
    provers = []
    for child in parent.children(recursive=True):
        with suppress(psutil.NoSuchProcess):
            provers += [child] if child.cmdline()[:2] == [BINARY, "prove"] else []
    return provers


def is_running(process: psutil.Process) -> bool:
    with suppress(psutil.NoSuchProcess):
        return bool(process.is_running() and process.status() != psutil.STATUS_ZOMBIE)
    return False


class DriverTest(unittest.TestCase):
    """Each test has a folder with a message, and the proof that one process makes of it."""

    def setUp(self) -> None:
        self.folder = Path(self.enterContext(tempfile.TemporaryDirectory()))
        (self.folder / "message").write_bytes(bytes(range(256)) * 1000)
        command = [BINARY, "prove", *STATEMENT, "-o", "expected"]
        subprocess.run(command, cwd=self.folder, capture_output=True, check=True)

    def start(self, *options: str, statement: list[str] = STATEMENT) -> subprocess.Popen[str]:
        command = [*DRIVER, "-o", "proof", *options, "--", *statement]
        pipe = subprocess.PIPE
        driver = subprocess.Popen(command, cwd=self.folder, stdout=pipe, stderr=pipe, text=True)
        self.addCleanup(driver.kill)
        return driver

    def assert_finishes(self, driver: subprocess.Popen[str]) -> None:
        out, err = driver.communicate(timeout=300)
        self.assertEqual(driver.returncode, 0, err)
        self.assertIn("The proof is valid", out)
        proof, expected = ((self.folder / name).read_bytes() for name in ("proof", "expected"))
        self.assertTrue(proof == expected)

    def test_zero_knowledge_shards_share_a_key_that_is_never_shown(self) -> None:
        secret = "a secret of at least thirty-two bytes"
        (self.folder / "key").write_text(secret)
        self.assertNotIn(secret, repr(JobKey(secret.encode())))
        hiding = [*STATEMENT[:4], "--segment-size", "2048", "--zk"]
        out, err = self.start("--shards", "2", statement=hiding).communicate(timeout=300)
        self.assertIn("zero knowledge", out, err)
        failing = self.start("--job-key", "key", "--retries", "0", statement=[*hiding, "missing"])
        shown = "".join(failing.communicate(timeout=300))
        self.assertIn("missing", shown)
        self.assertNotIn(secret, shown)

    def test_workers_finish_the_tree_of_a_folded_proof(self) -> None:
        folding = [*STATEMENT[:4], "--segment-size", "1100", "--format", "2", "--threads", "1"]
        command = [BINARY, "prove", *folding, "-o", "expected"]
        report = subprocess.run(command, cwd=self.folder, capture_output=True, check=True)
        self.assertIn(b"4 segments, 100 bits (format 2, folded", report.stderr)
        self.assert_finishes(self.start("--shards", "4", statement=folding))

    def assert_all_end(self, provers: list[psutil.Process]) -> None:
        deadline = time.monotonic() + 60
        while (left := [*filter(is_running, provers)]) and time.monotonic() < deadline:
            time.sleep(0.05)
        for prover in left:
            prover.kill()
        self.assertEqual(left, [])

    def start_long(self, *options: str) -> tuple[subprocess.Popen[str], list[psutil.Process]]:
        """Starts a long job, and waits for its prover."""
        driver = self.start("--shards", "1", "--workers", "1", *options, statement=LONG)
        while not (provers := provers_under(psutil.Process())):
            self.assertIsNone(driver.poll(), "the job ended before a worker was busy")
            time.sleep(0.05)
        return driver, provers

    def test_one_command_runs_a_local_cluster_and_loses_no_file(self) -> None:
        (self.folder / "proof").write_text("older")
        self.assert_finishes(self.start("--shards", "3"))
        self.assertEqual((self.folder / "proof.bak").read_text(), "older")

    def test_a_stopped_driver_leaves_no_prover(self) -> None:
        driver, provers = self.start_long()
        driver.terminate()
        self.assert_all_end(provers)
        self.assertIn("interrupted", driver.communicate(timeout=300)[1])
        self.assertEqual(sorted(os.listdir(self.folder)), ["expected", "message"])

    def test_a_cluster_stops_proving_when_its_driver_worker_or_scheduler_goes(self) -> None:
        with local_cluster(1) as cluster:
            scheduler = ["--scheduler", cluster.scheduler_address]
            driver, provers = self.start_long(*scheduler)
            driver.kill()
            driver.communicate()
            self.assert_all_end(provers)

            driver, provers = self.start_long(*scheduler)
            time.sleep(0.5)  # The watcher starts just after its prover.
            worker = provers[0].parent()
            assert worker is not None
            worker.kill()
            self.assert_all_end(provers)
        self.assertIn("error: ", driver.communicate(timeout=300)[1])
        self.assertEqual(driver.returncode, 2)

    def test_format_2_reaches_every_shard(self) -> None:
        statement = [*STATEMENT, "--format", "2"]
        command = [BINARY, "prove", *statement, "-o", "expected"]
        subprocess.run(command, cwd=self.folder, capture_output=True, check=True)
        self.assert_finishes(self.start("--shards", "2", statement=statement))

    def test_a_job_survives_a_killed_worker(self) -> None:
        with local_cluster(2) as cluster, Client(cluster) as client:
            ours = [psutil.Process(), *psutil.Process().children(recursive=True)]
            sockets = [socket for process in ours for socket in process.net_connections()]
            self.assertEqual({s.laddr.ip for s in sockets if s.status == "LISTEN"}, {LOOPBACK})
            worker = psutil.Process(min(client.run(os.getpid).values()))

            driver = self.start("--scheduler", cluster.scheduler_address, "--shards", "8")
            assert driver.stderr is not None
            self.assertTrue(any("1 of 8 parts" in line for line in driver.stderr))
            while not (provers := provers_under(worker)):
                self.assertIsNone(driver.poll(), "the job ended before the worker was busy")
                time.sleep(0.002)
            worker.kill()
            self.assert_all_end(provers)
            self.assert_finishes(driver)

            absent = ["hash", "--hash", "blake3", "absent"]
            driver = self.start("--scheduler", cluster.scheduler_address, statement=absent)
            self.assertIn("error: absent", driver.communicate(timeout=300)[1])
            self.assertEqual(driver.returncode, 2)
            self.assertEqual(sorted(os.listdir(self.folder)), ["expected", "message", "proof"])


if __name__ == "__main__":
    unittest.main()
