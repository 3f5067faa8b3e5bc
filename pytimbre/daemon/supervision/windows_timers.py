"""High-resolution time on Windows, whose ordinary clocks and timeouts tick every 15.6 ms.

For the same reason the daemon measures intervals with `time.perf_counter`, never `time.monotonic`.
"""

import ctypes
import time
from typing import Any

_TICKS_PER_S, _UNIX_EPOCH_TICKS = 10_000_000, 116_444_736_000_000_000  # Windows counts from 1601


def _windows() -> Any:
    return getattr(ctypes, "windll", None)


def unix_time() -> float:
    if not (windows := _windows()):
        return time.time()
    ticks = ctypes.c_uint64()
    windows.kernel32.GetSystemTimePreciseAsFileTime(ctypes.pointer(ticks))
    return (ticks.value - _UNIX_EPOCH_TICKS) / _TICKS_PER_S


def use_fine_timer() -> None:
    """Asks Windows for 1 ms timers, for as long as this process lives."""
    if windows := _windows():
        windows.winmm.timeBeginPeriod(1)
