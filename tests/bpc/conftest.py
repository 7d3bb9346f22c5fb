import os
import signal
import subprocess
import sys
import tempfile
import time

import pytest

import bpc


@pytest.fixture(scope="session")
def wait_until():
    """Poll until a condition holds, and return its value. Fail if it never does."""

    def wait(condition, seconds=240):
        deadline = time.monotonic() + seconds
        while not (value := condition()):
            assert time.monotonic() < deadline, "gave up waiting"
            time.sleep(0.02)
        return value

    return wait


class Cluster:
    """A Dask scheduler on loopback, and workers, in processes and folders of their own.

    `address` is the scheduler's, and `client` is connected to it. `scheduler` and each of `workers`
    is a `subprocess.Popen`. No nanny restarts a worker that is killed.
    """

    def __init__(self, folder, wait_until):
        self._folder, self._wait_until, self.workers = folder, wait_until, []
        self.file = folder / "scheduler.json"
        self.scheduler = self._start("scheduler", "--port", "0")
        self.address = self.client = None

    def add_workers(self, count, **environment):
        """Start workers of one thread each, and wait until they have joined."""
        wanted = len(self.client.nthreads()) + count
        options = ["--nthreads", "1", "--no-nanny", "--death-timeout", "60"]
        self.workers += [self._start("worker", *options, **environment) for _ in range(count)]
        self._wait_until(lambda: len(self.client.nthreads()) >= wanted)

    def _start(self, role, *options, **environment):
        command = [sys.executable, "-m", f"distributed.cli.dask_{role}", *options]
        command += ["--host", "127.0.0.1", "--scheduler-file", self.file]
        command += ["--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
        home = tempfile.mkdtemp(prefix=role, dir=self._folder)
        paths = os.pathsep.join(map(os.path.abspath, sys.path))  # for the tests' own modules
        environment = os.environ | {"PYTHONPATH": paths, "TMPDIR": home} | environment
        return subprocess.Popen(command, cwd=home, env=environment)


@pytest.fixture
def empty_cluster(tmp_path_factory, wait_until):
    """A `Cluster` without workers."""
    distributed = pytest.importorskip("distributed")
    running = Cluster(tmp_path_factory.mktemp("cluster"), wait_until)
    try:
        wait_until(running.file.exists)
        with distributed.Client(scheduler_file=str(running.file), set_as_default=False) as client:
            running.address, running.client = client.scheduler.address, client
            yield running
            running.scheduler.send_signal(signal.SIGCONT)  # a frozen one would hold up the client
    finally:
        for process in (*running.workers, running.scheduler):
            process.kill()
            process.wait()


@pytest.fixture
def cluster(empty_cluster):
    """A `Cluster` with two workers."""
    empty_cluster.add_workers(2)
    return empty_cluster


@pytest.fixture
def read_changed(tmp_path, examples):
    """Read one of the example files, with a text in it replaced."""

    def read(name, old="", new="", **options):
        text = (examples / "formats" / name).read_text()
        assert old in text
        (tmp_path / "f").write_text(text.replace(old, new, 1))
        return bpc.read(tmp_path / "f", **options)

    return read
