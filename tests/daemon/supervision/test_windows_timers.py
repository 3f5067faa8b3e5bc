import ctypes
import math
import time
from types import SimpleNamespace

import pytest
from support.harness import LOCAL
from support.processes import ROOT
from support.running import bundle, message

from pytimbre.daemon.supervision import windows_timers

TICK_S = 1 / 64


@pytest.fixture
def windows(monkeypatch):
    """Its ordinary clocks tick every 15.6 ms. Returns the timer periods that are asked for."""
    periods, exact = [], time.time

    def precise(ticks):
        ticks.contents.value = round((exact() + 11_644_473_600) * 1e7)

    libraries = SimpleNamespace(
        kernel32=SimpleNamespace(GetSystemTimePreciseAsFileTime=precise),
        winmm=SimpleNamespace(timeBeginPeriod=periods.append),
    )
    monkeypatch.setattr(ctypes, "windll", libraries, raising=False)
    for name, fine in (("time", time.time), ("monotonic", time.monotonic)):
        monkeypatch.setattr(time, name, lambda clock=fine: math.floor(clock() / TICK_S) * TICK_S)
    return periods


def test_timetags_are_exact_under_a_coarse_clock(harness, windows):
    errors = []
    for _ in range(21):
        time.sleep(0.0023)  # to another phase of the tick
        due = time.perf_counter() + 5
        harness.receive(LOCAL, bundle(message("/clarinet/lip", 1.0), at=time.time_ns() / 1e9 + 5))
        errors += [abs(request.due - due) for request in harness.app.schedule.take_due(due + 1)]
    assert sorted(errors)[10] < 0.002


def test_timeouts_are_made_fine(windows):
    windows_timers.use_fine_timer()
    assert windows == [1]


def test_the_daemon_reads_no_coarse_clock():
    sources = [path for path in (ROOT / "pytimbre" / "daemon").rglob("*.py") if path.name != "windows_timers.py"]
    texts = {path.name: path.read_text(encoding="utf-8") for path in sources}
    assert len(texts) > 50
    assert [name for name, text in texts.items() if "time.monotonic" in text or "time.time(" in text] == []
