"""A token bucket for errors, replies and log lines, so that a flood of messages cannot overload the daemon."""

import time


class RateLimit:
    def __init__(self, per_second: float, burst: float) -> None:
        self._per_second, self._burst = per_second, burst
        self._credit, self._at = burst, time.perf_counter()

    def allows(self, cost: float = 1) -> bool:
        now = time.perf_counter()
        self._credit, self._at = min(self._credit + (now - self._at) * self._per_second, self._burst), now
        if self._credit < cost:
            return False
        self._credit -= cost
        return True
