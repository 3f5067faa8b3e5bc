import numpy as np
import pytest
from scipy.signal import butter, lfilter
from support.signals import RATE, excerpt, level_db, shelved, tone

from pytimbre.dsp import tone_filter
from pytimbre.dsp.tone_filter import Setting
from pytimbre.jit.records import new_record

NOISE = np.random.default_rng(0).normal(0, 0.05, RATE // 2)


def filtered(samples, setting):
    filter_, block = new_record(tone_filter.FILTER), np.float32(samples)[:, np.newaxis].copy()
    tone_filter.prepare(filter_, RATE)
    tone_filter.set_goal(filter_, RATE, setting)
    tone_filter.run_gliding(filter_, np.zeros(1, tone_filter.MEMORY), block)
    return block[:, 0]


@pytest.mark.parametrize(("cutoff", "boost"), [(20_000, 12), (3000, 18), (900, 0)])
def test_live_and_planned_it_is_a_butterworth_and_a_shelf(cutoff, boost):
    expected = 0.5 * shelved(lfilter(*butter(2, cutoff, fs=RATE), NOISE), 1200, 10 ** (boost / 20))
    live = filtered(NOISE, Setting(cutoff, 0.5, 64, 1, 1200, boost))
    logs = (*tone_filter.log_corner(np.array([cutoff, 1200]), RATE), np.log(10 ** (boost / 20)), np.log(0.5))
    plan, planned = np.array([logs], tone_filter.PLAN), np.float32(NOISE)[:, np.newaxis].copy()
    tone_filter.run_planned(np.zeros(1, tone_filter.MEMORY), planned, 0, 1024, plan)
    assert live[4800:] == pytest.approx(expected[4800:], abs=1e-5)
    assert planned[:, 0] == pytest.approx(expected, abs=1e-5)
    sine = tone(8000, (0.01,))
    gained = level_db(filtered(sine, Setting(cutoff, 0.5, 64, 1, 1200, boost))[4800:]) - level_db(sine)
    assert tone_filter.gain_db_at(8000, RATE, plan) == pytest.approx([gained], abs=0.05)


@pytest.mark.parametrize(("floor", "max_gain", "loss_db"), [(0, 30, 24.1), (0.85, 30, 1.4), (0.85, 4, 12.1)])
def test_the_floor_fills_the_hole_that_a_higher_note_would_fall_into_as_far_as_the_cap(floor, max_gain, loss_db):
    leap = np.r_[tone(100, (0.1,), 0.2), tone(1200, (0.1,), 0.2)]
    out = filtered(leap, Setting(300, mix=1, floor=floor, max_gain=max_gain))
    assert level_db(leap) - level_db(excerpt(out, 0.26, 0.4)) == pytest.approx(loss_db, abs=0.2)
