import numpy as np
import pytest
from support.signals import RATE, between_harmonics_db, tone

from pytimbre.dsp import limiter


def limited(sound):
    block = sound[:, np.newaxis].copy()
    limiter.run(block, 0.0, float(RATE))
    return block[:, 0]


def test_a_loud_tone_is_turned_down_and_not_distorted():
    out = limited(tone(220, [8]))
    assert np.abs(out).max() == pytest.approx(limiter.CEILING)
    assert between_harmonics_db(out[RATE // 10 :], 220) < -60


def test_a_wild_sample_turns_down_only_itself():
    sound = tone(220)
    sound[1000] = 1e6
    assert limited(sound) == pytest.approx(np.clip(sound, -1, limiter.CEILING), rel=0.02)
