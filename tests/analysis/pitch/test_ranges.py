import contextlib

import pytest
from hypothesis import given
from hypothesis import strategies as st
from support.signals import hold, written

from pytimbre import PytimbreError, analyze, load_curve
from pytimbre.analysis.pitch.ranges import EVERY_PITCH, pitch_range


@pytest.mark.parametrize("text", ["E1..G3", "28..55", "e1-g3", " Fb1 to 55.0 ", "E1\u2013G3", "28 55"])
def test_a_range_by_notes(text):
    assert pitch_range(text) == (28, 55)


def test_a_range_by_name():
    assert pitch_range("Double bass") == pitch_range("double_bass") == (23, 67)
    assert pitch_range("any") == EVERY_PITCH


@pytest.mark.parametrize(("text", "cause"), [("chello", "cello"), ("G3..E1", "must rise"), ("1..5", "between MIDI 22")])
def test_a_wrong_range_is_explained(text, cause):
    with pytest.raises(PytimbreError, match=cause):
        pitch_range(text)


@given(st.text("abcCG#0123456789.- to", max_size=12) | st.text())
def test_any_text_is_a_rising_range_or_refused(text):
    with contextlib.suppress(PytimbreError):
        low, high = pitch_range(text)
        assert low <= high


def test_a_range_rules_out_the_rest():
    take = written("take.wav", hold([40, 62, 64], 0.5, [0.3], gap=0.1))
    assert analyze(take).notes["pitch"] == pytest.approx([40, 62, 64], abs=0.1)
    for notes in (analyze(take, pitches="clarinet").notes, load_curve(take, pitches="clarinet").notes):
        assert notes["pitch"] == pytest.approx([62, 64], abs=0.1)
