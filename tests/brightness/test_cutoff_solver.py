import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.signal import butter, lfilter
from support.signals import level_db, saw, shelved, tone, usual_brightness

from pytimbre.analysis.spectrum.noise_model import BANDS
from pytimbre.brightness.cutoff_solver import Solver

NO_HISS = np.zeros((1, BANDS), np.float32)


@settings(max_examples=40)
@given(st.floats(80, 600), st.floats(0.1, 0.9), st.sampled_from([44100, 48000, 96000]))
def test_the_solved_cutoff_gives_the_goal_through_a_real_butterworth(f0, share, rate):
    sound, solver = saw(f0, 0.3, rate), Solver(rate, 0.093)
    magnitudes, rms = solver.spectra(sound[np.newaxis, : solver.size])
    rows = solver.find_limits(magnitudes, rms, 30)
    rows["goal_hz"] = goal = rows["darkest_hz"][0] ** (1 - share) * rows["own_hz"][0] ** share
    solver.solve(rows, magnitudes, NO_HISS, 18)
    filtered = lfilter(*butter(2, solver.cutoff_hz(rows["log_corner"][0]), fs=rate), sound)[rate // 10 :]
    assert usual_brightness(filtered, rate) == pytest.approx(goal, rel=0.015)
    assert level_db(filtered * rows["makeup"][0]) == pytest.approx(level_db(sound), abs=0.3)


@settings(max_examples=40)
@given(st.floats(80, 600), st.floats(1.02, 1.5), st.sampled_from([44100, 48000, 96000]))
def test_the_solved_boost_gives_the_goal_through_a_real_shelf(f0, factor, rate):
    sound, solver = tone(f0, 0.1 / np.arange(1, 21) ** 2, 0.3, rate), Solver(rate, 0.093)
    magnitudes, rms = solver.spectra(sound[np.newaxis, : solver.size])
    (row,) = rows = solver.find_limits(magnitudes, rms, 30)
    rows["goal_hz"] = goal = factor * row["own_hz"]
    solver.solve(rows, magnitudes, NO_HISS, 18)
    filtered = shelved(sound, solver.cutoff_hz(row["log_shelf"]), np.exp(row["log_boost"]), rate)[rate // 10 :]
    assert row["log_corner"] == solver.open_corner
    assert usual_brightness(filtered, rate) == pytest.approx(goal, rel=0.015)
    assert level_db(filtered * row["makeup"]) == pytest.approx(level_db(sound), abs=0.3)
