"""The daemon's log. It is rate-limited, and a terminal or pipe that stops reading blocks nothing."""

import contextlib
import logging
import queue
import sys
import threading
import time
from collections.abc import Callable

from pytimbre.daemon.supervision.rate_limit import RateLimit

log = logging.getLogger("pytimbre")


class DaemonLog(logging.Handler):
    def __init__(self, notify: Callable[[str], None]) -> None:
        """`notify` is given each warning too, once the daemon runs."""
        super().__init__()
        self._limit, self._dropped = RateLimit(0.5, 60), 0
        self._lines: queue.Queue[str | None] = queue.Queue(256)
        self._notify, self._running = notify, False
        self._writer = threading.Thread(target=self._write, name="log", daemon=True)
        self._writer.start()
        log.addHandler(self)
        log.setLevel(logging.INFO)
        log.propagate = False

    def mark_running(self) -> None:
        """Lines carry the time from here on."""
        self._running = True

    def emit(self, record: logging.LogRecord) -> None:
        if not self._limit.allows() and record.levelno < logging.CRITICAL:
            self._dropped += 1
            return
        line = self.format(record) + (f" ({self._dropped} lines before this were left out)" if self._dropped else "")
        self._dropped = 0
        if self._running and record.levelno > logging.INFO:
            self._notify(record.getMessage())
        with contextlib.suppress(queue.Full):
            self._lines.put_nowait(f"{time.strftime('%Y-%m-%d %H:%M:%S')} {line}" if self._running else line)

    def finish(self) -> None:
        log.removeHandler(self)
        with contextlib.suppress(queue.Full):
            self._lines.put_nowait(None)
        self._writer.join(1)

    def _write(self) -> None:
        encoding = getattr(sys.stdout, "encoding", None) or "utf-8"
        while (line := self._lines.get()) is not None:
            # Unbuffered, so that a stalled pipe holds no lock. Unlike os.write, it gives a Windows console Unicode.
            with contextlib.suppress(OSError), open(1, "wb", buffering=0, closefd=False) as out:
                out.write(f"{line}\n".encode(encoding, "backslashreplace"))
