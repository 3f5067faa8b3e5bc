"""Runs every kernel once before audio starts, so that nothing compiles while someone plays."""

import contextlib
import subprocess
import sys
import time
from collections.abc import Callable

import numpy as np

from pytimbre.analysis.analyzer import analyze_blocks
from pytimbre.analysis.descriptors import NEED_PITCH, STREAMS, Describer
from pytimbre.analysis.hits import HitDetector
from pytimbre.brightness.follower import Follower
from pytimbre.brightness.steering import FOLLOWER
from pytimbre.clarinet.colour import palette
from pytimbre.daemon.supervision.children import python_command
from pytimbre.dsp.cache import cache_folder
from pytimbre.dsp.resampling import read_between, sinc_table
from pytimbre.engine.callback import machine_code
from pytimbre.engine.engine import DEFAULT_RATE, Engine
from pytimbre.engine.state import Action


def _engine() -> None:
    engine = Engine()
    engine.post(Action.PANIC)
    engine.run(1)
    machine_code()
    palette(DEFAULT_RATE, np.zeros(1))
    read_between(engine.state.voice_rings[0], 0, 0.0, 1.0, sinc_table(1, 1), np.zeros(1, np.float32))


def _listener() -> None:
    tone = np.sin(np.arange(DEFAULT_RATE // 4, dtype=np.float32) * 0.05)
    Describer(DEFAULT_RATE, STREAMS.keys() - NEED_PITCH).push(tone)
    HitDetector(DEFAULT_RATE).push(tone)
    analyze_blocks([tone], DEFAULT_RATE)
    for level in ("keep", "sones"):
        Follower(FOLLOWER.defaults() | {"target": 500.0, "level": level}).update(tone, DEFAULT_RATE, 0.1, 380.0)


_HALVES = {"engine": _engine, "listener": _listener}


def warm_up(show: Callable[[float], None]) -> None:
    """`show` is given the seconds spent compiling, now and then, if there is any to do."""
    folder = cache_folder(__name__)
    if folder is None:
        show(0)
    elif not folder.exists():
        _compile_apart(show)
    for half in _HALVES.values():
        half()
    if folder:
        with contextlib.suppress(OSError):
            folder.mkdir(exist_ok=True)


def _compile_apart(show: Callable[[float], None]) -> None:
    """In two processes: it is quicker, and the compiler's memory goes with them."""
    start, quiet = time.perf_counter(), subprocess.DEVNULL
    children = [subprocess.Popen(python_command(__name__, half), stdout=quiet, stderr=quiet) for half in _HALVES]
    try:
        while any(child.poll() is None for child in children):
            show(time.perf_counter() - start)
            time.sleep(0.1)
    finally:
        for child in children:
            child.kill()
            child.wait()


if __name__ == "__main__":
    _HALVES[sys.argv[1]]()
