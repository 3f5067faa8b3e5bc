"""The command as a fork of a process that has imported it and loaded its kernels, which is most of a start."""

import multiprocessing
import os
import signal
import subprocess
import sys

import pytest

from support.processes import ROOT

_FORKING = multiprocessing.get_context("forkserver") if sys.platform == "linux" else None


def can_fork():
    return _FORKING is not None


def _run(arguments, log, folder, environment):
    from pytimbre.cli import main

    os.chdir(folder)
    os.environ.clear()
    os.environ.update(environment)
    descriptor = os.open(log, os.O_WRONLY | os.O_APPEND)
    for stream in (1, 2):
        os.dup2(descriptor, stream)
    main(arguments, prog_name="pytimbre")


class Forked:
    """As much of Popen as the tests use."""

    def __init__(self, arguments, log):
        self._process = _FORKING.Process(target=_run, args=(arguments, log, os.getcwd(), dict(os.environ)))  # noqa: PTH109
        _FORKING.set_forkserver_preload(["support.preloaded"])
        # The server is started by the first of these, and before Python 3.13 is not given our sys.path.
        with pytest.MonkeyPatch.context() as patch:
            patch.setenv("PYTHONPATH", str(ROOT / "tests"))
            self._process.start()
        self.pid = self._process.pid

    def poll(self):
        return self._process.exitcode

    def wait(self, timeout=None):
        self._process.join(timeout)
        if self.poll() is None:
            raise subprocess.TimeoutExpired("pytimbre", timeout)
        return self.poll()

    def send_signal(self, number):
        if self.poll() is None:
            os.kill(self.pid, number)

    def terminate(self):
        self.send_signal(signal.SIGTERM)

    def kill(self):
        self.send_signal(signal.SIGKILL)
