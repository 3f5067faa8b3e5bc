import numpy as np
import pytest
from support.signals import RATE, held, hertz, level_db, partial


def harmonics_db(pitch, rate=RATE):
    sound = held(pitch, 0.4, rate, life=0, noise=0)
    found = [abs(partial(sound, each * hertz(pitch), hertz(pitch), rate)[len(sound) // 2]) for each in range(1, 9)]
    return 20 * np.log10(found)


def test_neighbouring_notes_differ_in_colour_but_not_in_level():
    steps = np.diff([harmonics_db(pitch) for pitch in range(60, 73)], axis=0)
    assert 3 < np.median(np.sqrt((steps**2).mean(axis=1))) < 8
    levels = [level_db(held(pitch, life=0, bend=0.27)) for pitch in range(55, 95, 3)]
    assert np.ptp(levels) < 1


def test_a_notes_colour_is_the_same_at_any_rate():
    assert harmonics_db(62, 44100)[::2] == pytest.approx(harmonics_db(62, 96000)[::2], abs=1.5)
