import numpy as np
import pytest
from support.signals import cents_from, hertz, level_db, melody, part, play


def test_glide_takes_its_time():
    sound = play(melody([60, 64], [0.5, 2.5], start=0), glide=2)
    assert abs(cents_from(part(sound, 1.47, 1.53), hertz(62))) < 20


@pytest.mark.parametrize("pair", [(62, 63), (50, 69), (69, 50), (94, 50), (50, 94), (74, 62)])
def test_a_slur_has_no_gap_no_click_and_lands_in_register(pair):
    sound = play(melody(pair, 0.5, start=0))
    steady = [part(sound, 0.25, 0.45), part(sound, 0.6, 0.95)]
    around = [level_db(part(sound, start, start + 0.01)) for start in np.arange(0.48, 0.6, 0.002)]
    assert min(around) > min(map(level_db, steady)) - 8
    assert np.abs(np.diff(part(sound, 0.48, 0.6))).max() < 1.3 * max(np.abs(np.diff(each)).max() for each in steady)
    assert abs(cents_from(steady[1], hertz(pair[1]))) < 3


def test_lifting_a_trill_finger_goes_back_to_the_held_note():
    sound = play([*melody([62], 1, start=0), *melody([64], 0.2, start=0.2)])
    assert abs(cents_from(part(sound, 0.26, 0.39), hertz(64))) < 5
    assert abs(cents_from(part(sound, 0.5, 0.9), hertz(62))) < 3


def test_a_repeated_note_is_tongued():
    sound = play(melody([62, 62], 0.4, gap=0, start=0))
    assert level_db(part(sound, 0.425, 0.435)) < level_db(part(sound, 0.2, 0.35)) - 15


def test_velocity_shapes_the_tongue():
    def early_db(velocity):
        sound = play(melody([62], 0.5, start=0, velocity=velocity), breath=0.7)
        return level_db(part(sound, 0.01, 0.02)) - level_db(part(sound, 0.3, 0.5))

    assert early_db(127) > -3
    assert early_db(10) < -10
