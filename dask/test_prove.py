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

from prove import LOOPBACK, local_cluster

BINARY = os.path.abspath(os.environ["FLOCK_SNARK"])
DRIVER = [sys.executable, str(Path(__file__).with_name("prove.py")), "--binary", BINARY]
STATEMENT = ["hash", "--hash", "blake3", "message", "--segment-size", "128", "--threads", "1"]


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

    def test_one_command_runs_a_local_cluster(self) -> None:
        self.assert_finishes(self.start("--shards", "3"))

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
            while not (provers := worker.children()):
                self.assertIsNone(driver.poll(), "the job ended before the worker was busy")
                time.sleep(0.002)
            for process in [worker, *provers]:
                with suppress(psutil.NoSuchProcess):
                    process.kill()
            self.assert_finishes(driver)

            absent = ["hash", "--hash", "blake3", "absent"]
            driver = self.start("--scheduler", cluster.scheduler_address, statement=absent)
            self.assertIn("error: absent", driver.communicate(timeout=300)[1])
            self.assertEqual(driver.returncode, 2)
            self.assertEqual(sorted(os.listdir(self.folder)), ["expected", "message", "proof"])


if __name__ == "__main__":
    unittest.main()
