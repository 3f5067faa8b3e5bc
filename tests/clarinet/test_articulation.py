import numpy as np
import pytest
from support.signals import cents_from, excerpt, hertz, level_db, live, melody, partial, play


def test_glide_takes_its_time():
    sound = play(melody([60, 64], [0.5, 2.5], start=0), glide=2)
    assert abs(cents_from(excerpt(sound, 1.47, 1.53), hertz(62))) < 20


@pytest.mark.parametrize("pair", [(62, 63), (50, 69), (69, 50), (94, 50), (50, 94), (74, 62)])
@pytest.mark.parametrize(("joins", "most_dip_db"), [(0, 8), (1, 25)])
def test_a_slur_has_no_gap_no_click_and_lands_in_register(pair, joins, most_dip_db):
    sound = play(melody(pair, [0.5, 0.7], start=0), joins=joins)
    steady = [excerpt(sound, 0.25, 0.45), excerpt(sound, 0.6, 0.95)]
    around = [level_db(excerpt(sound, start, start + 0.01)) for start in np.arange(0.48, 0.6, 0.002)]
    assert min(around) > min(map(level_db, steady)) - most_dip_db
    assert np.abs(np.diff(excerpt(sound, 0.48, 0.6))).max() < 1.3 * max(np.abs(np.diff(each)).max() for each in steady)
    assert abs(cents_from(steady[1], hertz(pair[1]))) < 3


def test_lifting_a_trill_finger_goes_back_to_the_held_note():
    sound = live([*melody([62], 1, start=0), *melody([64], 0.2, start=0.2)], 1)
    assert abs(cents_from(excerpt(sound, 0.26, 0.39), hertz(64))) < 5
    assert abs(cents_from(excerpt(sound, 0.5, 0.9), hertz(62))) < 3


def test_a_clean_repeat_is_a_short_silence():
    sound = play(melody([62, 62], 0.4, gap=0, start=0), joins=0)
    assert level_db(excerpt(sound, 0.425, 0.435)) < level_db(excerpt(sound, 0.2, 0.35)) - 15


def test_velocity_shapes_the_tongue():
    def early_db(velocity):
        sound = play(melody([62], 0.5, start=0, velocity=velocity), breath=0.7)
        return level_db(excerpt(sound, 0.01, 0.02)) - level_db(excerpt(sound, 0.3, 0.5))

    assert early_db(127) > -3
    assert early_db(10) < -10


def arrivals_ms(sound, pitch):
    """When the first and the third harmonic reach half of their level."""
    envelopes = (np.abs(partial(sound, harmonic * hertz(pitch), hertz(pitch))) for harmonic in (1, 3))
    return [np.argmax(each > 0.5 * np.median(excerpt(each, 0.4, 0.6))) / 48 for each in envelopes]


@pytest.mark.parametrize("pitch", [53, 67, 79])
def test_a_soft_note_starts_as_a_sine_and_a_hard_one_all_at_once(pitch):
    soft, hard = (arrivals_ms(play(melody([pitch], 0.7, start=0, velocity=each), life=0), pitch) for each in (35, 127))
    assert soft[1] - soft[0] > 25
    assert hard[1] - hard[0] < 12
    assert hard[0] < 20 < soft[0]


@pytest.mark.parametrize(("breath", "most_ms"), [(30, 45), (48, 38), (88, 28), (127, 21)])
def test_a_quick_breath_is_not_slowed(breath, most_ms):
    """The limits are what a clarinet with no bloom takes for its lowest note."""
    attack = [(0.002 * step, 0xB0, 2, breath * (step + 1) // 4) for step in range(4)]
    for pitch in (50, 69, 88):
        sound = play(attack + melody([pitch], 0.7, start=0.002, velocity=breath))
        period = round(48000 / hertz(50))
        assert level_db(sound[48 * (2 + most_ms) :][:period]) > level_db(excerpt(sound, 0.4, 0.6)) - 3.5


def test_pads_knock_at_a_change_of_fingering_and_nowhere_else():
    quiet, usual, loud = (play(melody([62, 64], 0.5, start=0), life=0, noise=0, keys=each) for each in (0, 0.25, 1))
    assert np.array_equal(excerpt(quiet, 0, 0.499), excerpt(loud, 0, 0.499))
    knocks = [level_db(excerpt(each - quiet, 0.5, 0.52)) - level_db(excerpt(quiet, 0.2, 0.4)) for each in (usual, loud)]
    assert -40 < knocks[0] < -20
    assert knocks[1] - knocks[0] == pytest.approx(12, abs=2)
