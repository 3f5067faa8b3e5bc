"""A daemon that the doctor starts on a free port for its checks, and that daemon's log."""

import os
import re
import subprocess
import threading
import time
from collections.abc import Callable, Sequence

from pytimbre.daemon.supervision.child_processes import python_command
from pytimbre.errors import PytimbreError

_START_S, _COMPILE_S = 45.0, 900.0  # a Raspberry Pi compiles for minutes
_STOP_S = 10.0
_READY = re.compile(r"Ready: listening for OSC on [\d.]+:(\d+)")
_TIME = re.compile(r"^\d{4}-\d\d-\d\d \d\d:\d\d:\d\d ")


class TrialDaemon:
    def __init__(self, flags: Sequence[str]) -> None:
        self.log: list[str] = []
        self._process = subprocess.Popen(
            python_command("pytimbre", "serve", "--port", "0", *flags),
            stdin=subprocess.DEVNULL,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            env=os.environ | {"PYTHONIOENCODING": "utf-8"},
        )
        self._reader = threading.Thread(target=self._read, name="trial daemon log", daemon=True)
        self._reader.start()

    def await_port(self, announce: Callable[[str], None]) -> int:
        start, timeout_s = time.perf_counter(), _START_S
        while time.perf_counter() - start < timeout_s:
            self._reader.join(0.05)
            ended, output = not self._reader.is_alive(), "\n".join(self.log)
            if ready := _READY.search(output):
                return int(ready[1])
            if ended:
                raise PytimbreError(f"the daemon does not start: {self.last_log_line()}")
            if "Compiling" in output and timeout_s != _COMPILE_S:
                timeout_s = _COMPILE_S
                announce("Compiling for this computer, the first time only ...")
        raise PytimbreError(f"the daemon has not started after {timeout_s:.0f} s")

    def last_log_line(self) -> str:
        status = self._process.poll()
        return (self.log[-1] if self.log else "its log is empty") + (f" (exit status {status})" if status else "")

    def close(self) -> None:
        self._process.terminate()
        try:
            self._process.wait(_STOP_S)
        except subprocess.TimeoutExpired:
            self._process.kill()
        self._reader.join(1)

    def _read(self) -> None:
        assert self._process.stdout
        with self._process.stdout as lines:
            for line in lines:
                if text := line.decode(errors="replace").rstrip():
                    self.log.append(_TIME.sub("", text))
        self._process.wait()
