import numpy as np
import pytest
from support.signals import RATE, excerpt, level_db, read, saw, usual_brightness, written
from support.sones import sones

from pytimbre import Curve, PytimbreError, shape
from pytimbre.brightness.follower import Follower
from pytimbre.brightness.goals import FOLLOWER

BOTH = pytest.mark.parametrize("live", [False, True])


def darkened(samples, level="sones", max_gain=30, **options):
    settings, curve = {"level": level, "max_gain": max_gain}, Curve.from_points([0, 1], [400, 400])
    shape(written("in.wav", samples, subtype="FLOAT"), curve, "out.wav", settings=settings, **options)
    return read("out.wav")


@BOTH
@pytest.mark.parametrize("gain", [1, 0.01])
def test_sones_are_kept_where_bs_1770_loses_a_third(live, gain):
    sound = gain * saw(220)
    out = darkened(sound, live=live)
    assert sones(out) == pytest.approx(sones(sound), rel=0.04)
    assert usual_brightness(out) == pytest.approx(400, rel=0.02)
    assert sones(darkened(sound, "loudness", live=live)) < 0.67 * sones(sound)


@BOTH
def test_full_scale_says_how_loud_the_sound_is_heard(live):
    assert darkened(saw(220), live=live, full_scale=60)[RATE // 2 :] == pytest.approx(
        100 * darkened(0.01 * saw(220), live=live)[RATE // 2 :], abs=0.01
    )


@BOTH
def test_the_filter_closes_no_further_than_the_cap_makes_up_for(live):
    out = darkened(saw(220), max_gain=6, live=live)
    assert sones(out) == pytest.approx(sones(saw(220)), rel=0.03)
    assert usual_brightness(out) > 500


@BOTH
def test_what_cannot_be_heard_keeps_its_energy(live):
    sound = np.r_[0.01 * saw(220), np.zeros(RATE // 4)]
    out = darkened(sound, live=live, full_scale=40)
    assert level_db(excerpt(out, 0.3, 0.7)) == pytest.approx(level_db(excerpt(sound, 0.3, 0.7)), abs=0.3)


def test_any_sound_gets_a_gain_within_the_cap():
    random = np.random.default_rng(2)
    for _ in range(100):
        settings = {"level": "sones", "target": random.uniform(50, 5000), "max_gain": random.uniform(3, 30)}
        sound = (saw(random.uniform(400, 3000), 0.1) + random.normal(0, 0.01, RATE // 10)) * 10 ** random.uniform(-6, 6)
        setting = Follower(FOLLOWER.defaults() | settings).update(sound, RATE, 0.005, 0, random.uniform(40, 140)).filter
        assert np.isfinite(setting).all()
        assert 0.5 < setting.gain <= 10 ** (settings["max_gain"] / 20)


@BOTH
def test_results_are_brought_to_one_loudness(live):
    for sound in (saw(220, 4), 0.1 * saw(110, 4)):  # long enough for its ends not to count
        assert sones(darkened(sound, "keep", live=live, sones=12)) == pytest.approx(12, rel=0.04)


@pytest.mark.parametrize(
    ("options", "complaint"),
    [
        ({"sones": 10, "lufs": -20}, "not both"),
        ({"sones": 0}, "from 0.1 to 200 sones"),
        ({"sones": np.nan}, "from 0.1 to 200 sones"),
        ({"full_scale": 0}, "full_scale must be from 40 to 140"),
        ({"sones": 10}, "too quiet"),
    ],
)
def test_refusals(options, complaint):
    with pytest.raises(PytimbreError, match=complaint):
        darkened(np.zeros(RATE), **options)
