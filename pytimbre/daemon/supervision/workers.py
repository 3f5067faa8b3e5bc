"""Threads that are restarted when they fail. If one keeps failing or hangs, the daemon ends: it is never half alive."""

import logging
import queue
import threading
import time
from collections import deque
from collections.abc import Callable

from pytimbre.daemon.supervision import compiler_activity
from pytimbre.errors import PytimbreError

log = logging.getLogger("pytimbre")

MAX_FAILURES, FAILURE_WINDOW_S = 5, 60.0
HUNG_S = 30.0
MAX_JOBS = 64


class Worker:
    """A thread that calls `step` over and over. `step` returns the seconds to wait, which `wake` cuts short."""

    def __init__(
        self,
        name: str,
        step: Callable[[], float],
        *,
        recover: Callable[[], None] | None = None,
        may_hang: bool = False,
        wakeup: threading.Event | None = None,
    ) -> None:
        """Setting the `wakeup` event has the same effect as `wake`."""
        self.name, self._step, self._recover, self._may_hang = name, step, recover, may_hang
        self._wake, self._stopping = wakeup or threading.Event(), False
        self._failures: deque[float] = deque(maxlen=MAX_FAILURES)
        self._steps = self._checked_steps = 0
        self._busy, self._stuck_s = False, 0.0
        self._thread = threading.Thread(target=self._run, name=name, daemon=True)

    def start(self) -> None:
        self._thread.start()

    def wake(self) -> None:
        self._wake.set()

    def stop(self) -> None:
        self._stopping = True
        self.wake()

    def join(self, seconds: float) -> None:
        self._thread.join(seconds)

    def failure(self, seconds: float) -> str | None:
        """Called every `seconds`. It counts calls rather than reading a clock, so a computer's sleep is not a hang."""
        is_stuck = self._busy and self._steps == self._checked_steps and not compiler_activity.is_under_way()
        self._stuck_s = self._stuck_s + seconds if is_stuck else 0.0
        self._checked_steps = self._steps
        if not self._thread.is_alive():
            return f"the {self.name} thread keeps failing"
        return f"the {self.name} thread has hung" if self._stuck_s > HUNG_S and not self._may_hang else None

    def _run(self) -> None:
        while not self._stopping:
            self._wake.clear()
            self._steps, self._busy = self._steps + 1, True
            try:
                wait = self._step()
            except Exception as error:
                known = isinstance(error, PytimbreError)  # its message names the cause, so it needs no traceback
                log.error("The %s thread failed, and is restarted: %s", self.name, error, exc_info=not known)
                self._failures.append(time.perf_counter())
                if len(self._failures) == MAX_FAILURES and self._failures[-1] - self._failures[0] < FAILURE_WINDOW_S:
                    return
                if self._recover:
                    self._recover()
                wait = 0.1
            self._busy = False
            if wait > 0.01 and not self._stopping:
                self._wake.wait(wait)
            elif wait > 0:
                time.sleep(wait)  # finer than an event's timeout, which on Windows counts in 16 ms


class BackgroundJobs:
    """Slow work, done in order on its own thread, so that OSC messages need not wait for it."""

    def __init__(self, name: str) -> None:
        self._queue: queue.Queue[tuple[Callable[[], None], Callable[[Exception], None]]] = queue.Queue()
        self.worker = Worker(name, self._step, may_hang=True)

    @property
    def has_space(self) -> bool:
        return self._queue.qsize() < MAX_JOBS

    def require_space(self) -> None:
        """Lets a caller fail before it changes anything. Only the control thread adds jobs, so the space stays free."""
        if not self.has_space:
            raise PytimbreError(f"{MAX_JOBS} files are waiting to be read or written already")

    def add(self, job: Callable[[], None], refuse: Callable[[Exception], None]) -> None:
        self.require_space()
        self._queue.put((job, refuse))
        self.worker.wake()

    def finish(self, seconds: float) -> None:
        end = time.perf_counter() + seconds
        while self._queue.unfinished_tasks and time.perf_counter() < end:
            time.sleep(0.01)

    def _step(self) -> float:
        if self._queue.empty():
            return 60.0
        job, refuse = self._queue.get()
        try:
            job()
        except Exception as error:
            refuse(error)
        finally:
            self._queue.task_done()
        return 0.0
