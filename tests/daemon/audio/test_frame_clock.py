import numpy as np
import pytest
from support.signals import YEAR_S

from pytimbre.daemon.audio.frame_clock import FrameClock


def test_the_clock_finds_the_frame_of_a_moment_after_a_year_and_after_a_dropout():
    clock, rng = FrameClock(), np.random.default_rng(1)
    for lost_s in (0, 0.5):
        for now in YEAR_S + 10 * lost_s + np.cumsum(rng.uniform(0.01, 0.04, 100)):
            clock.observe(int((now - lost_s) * 48_000) // 256 * 256, now, 48_000, 256)
        assert clock.frame_at(now + 1) == pytest.approx((now + 1 - lost_s) * 48_000, abs=16)
