import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from support.curves import RAMP, rise_and_fall

from pytimbre.brightness.curves.drawing import POINTS, drawn_over, outline


def test_a_longer_duration_stretches_the_notes_too():
    curve = drawn_over(rise_and_fall(), 2 * rise_and_fall().duration, ())
    assert curve.notes.tolist() == [(0, 1.8, 2, 57), (2.4, 4.2, 4.4, 60)]


@given(
    st.dictionaries(st.integers(0, POINTS - 1), st.floats(20, 24000), min_size=1),
    st.sampled_from([None, RAMP, rise_and_fall()]),
)
def test_the_pen_moves_its_own_points_and_nothing_else(moved, under):
    strokes = np.zeros(POINTS)
    strokes[list(moved)] = list(moved.values())
    curve, before = drawn_over(under, 0, strokes), outline(under) if under else 740
    assert outline(curve) == pytest.approx(np.where(strokes, strokes, before))
    assert curve.notes.tolist() == (under.notes.tolist() if under else [])
