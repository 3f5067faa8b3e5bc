import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from pytimbre.dsp.declicking import ConfirmedLevel, declicked


def top(values, *spans):
    level = ConfirmedLevel(*spans)
    return max(level.push(value, 0.01) for value in values)


def test_a_level_must_last_or_else_come_again_soon():
    rest, stroke = [0.1] * 100, [5.0] * 5
    assert top(rest + stroke + rest + stroke, 0.08) == 0.1
    assert top(rest + stroke * 2, 0.08) == 5
    assert top(rest + stroke + rest + stroke, 0.08, 2) == 5
    assert top(rest + stroke + rest * 3 + stroke, 0.08, 2) == 0.1
    assert top(stroke, 0.08) == -math.inf


def test_a_click_goes_and_a_short_note_stays():
    levels = np.full(100, 0.01)
    levels[50:60] = 0.3
    clicked = levels.copy()
    clicked[20:25] = clicked[-3:] = 1e4
    assert declicked(clicked, 0.046, 0.0116).tolist() == levels.tolist()
    assert declicked(clicked * (clicked > 1), 0.046, 0.0116).max() == 1e4


@given(st.lists(st.floats(0, 1e6), max_size=60), st.sampled_from([0.01, 0.046, 0.5]), st.floats(0.02, 1))
def test_no_level_is_raised_and_gain_changes_nothing(levels, window_s, share):
    levels = np.array(levels)
    cleaned = declicked(levels, window_s, share * window_s)
    assert (cleaned <= levels).all()
    assert declicked(4 * levels, window_s, share * window_s) == pytest.approx(4 * cleaned)
