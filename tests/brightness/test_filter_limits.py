"""What the filter may do to a sound, judged on what comes out."""

import numpy as np
import pytest
from scipy.signal import fftconvolve
from support.signals import RATE, band_db, brightness, dull, excerpt, hertz, level_db, saw, tone, usual_brightness

from pytimbre import Curve, load_curve, shape
from pytimbre.brightness.follower import Follower
from pytimbre.brightness.goals import FOLLOWER
from pytimbre.brightness.playback import Playback

BOTH = pytest.mark.parametrize("live", [False, True])


def shaped(sound, goal_hz, live, **settings):
    curve = goal_hz if isinstance(goal_hz, Curve) else Curve.from_points([0, 2], [goal_hz, goal_hz])
    out = shape(sound, curve, rate=RATE, live=live, settings=settings)
    return np.asarray(out, float), out.shaping


def body(samples):
    return excerpt(samples, 0.8, 1.8)


def noise(under, decibels):
    return np.random.default_rng(0).normal(0, under.std() * 10 ** (-decibels / 20), len(under))


@BOTH
def test_a_dull_sound_is_brightened_as_far_as_max_boost_allows(live):
    sound = dull(220)
    own = usual_brightness(sound)
    out, result = shaped(sound, 1.7 * own, live)
    assert usual_brightness(body(out)) == pytest.approx(1.7 * own, rel=0.02)
    assert level_db(body(out)) == pytest.approx(level_db(body(sound)), abs=0.2)
    assert result.met() > 0.9
    for most in (0, 3):
        out, result = shaped(sound, 1.7 * own, live, max_boost=most)
        assert np.median(result.boost) == pytest.approx(most, abs=0.01)
        assert result.share(1) > 0.9 > 0.1 > result.met()


@BOTH
def test_there_is_no_seam_between_darkening_and_brightening(live):
    sound = dull(220)
    own = usual_brightness(sound)
    out, _ = shaped(sound, curve := Curve.from_points([0, 2], [0.7 * own, 1.4 * own]), live)
    time, got = brightness(out)
    inside = (time > 0.2) & (time < 1.85)
    assert got[inside] == pytest.approx(np.interp(time, curve.time, curve.brightness)[inside], rel=0.02)
    assert band_db(excerpt(out, 0.2, 1.8), 8000, RATE) < -80  # the sound has nothing there, and a click would


@BOTH
def test_hiss_is_lifted_only_with_partials_and_its_rise_is_reported(live):
    for clean, under_db, least, most in (
        (tone(220, (0.1,), 2), 50, -1, 5),
        (dull(220), 30, -1, 5),
        (dull(220), 60, 9, 18),
    ):
        sound = np.r_[np.zeros(RATE // 5), clean + noise(clean, under_db)]  # a sample's hiss starts with its note
        out, result = shaped(sound, 1300, live)
        rise = band_db(body(out), 7500, 8500) - band_db(body(sound), 7500, 8500)
        assert least < rise < most
        assert np.median(result.hiss[(result.time > 0.8) & (result.time < 1.8)]) == pytest.approx(rise, abs=1)


@BOTH
def test_a_goal_under_the_pitch_does_not_lift_rumble(live):
    note = saw(880, 2)
    rumble = fftconvolve(noise(note, 0), np.hanning(400), "same")
    sound = note + rumble * note.std() / rumble.std() * 10 ** (-30 / 20)
    out, result = shaped(sound, 500, live)
    assert band_db(body(out), 0, 500) - band_db(body(sound), 0, 500) < 8
    assert result.share(-1) > 0.9


@BOTH
def test_leaps_leave_no_hole_in_the_level(live):
    sound = np.concatenate([saw(f0, 0.25) for f0 in (200, 400, 240, 480, 200, 300, 240, 480)])
    out, _ = shaped(sound, Curve.from_points([0, 0.6, 0.65, 1.2, 1.25, 2], [300, 300, 2500, 2500, 300, 300]), live)
    dry, wet = (fftconvolve(each**2, np.hanning(RATE // 25), "valid") for each in (sound, out))
    assert 10 * np.log10(dry / wet).max() < 3


@pytest.mark.parametrize(("live", "cleanest_db"), [(False, -55), (True, -42)])
@pytest.mark.parametrize("factor", [0.8, 1.6])
def test_a_chord_stays_clean(live, cleanest_db, factor):
    pitches = hertz(np.array([57, 61, 64]))
    sound = sum(map(dull, pitches))
    out = body(shaped(sound, goal := factor * usual_brightness(sound), live)[0])
    power, hz = np.abs(np.fft.rfft(out * np.blackman(RATE))) ** 2, np.arange(RATE // 2 + 1)
    between = np.all([np.abs(hz - f0 * np.rint(hz / f0)) > 6 for f0 in pitches], axis=0)
    assert 10 * np.log10(power[between].sum() / power.sum()) < cleanest_db
    assert usual_brightness(out) == pytest.approx(goal, rel=0.05)


@BOTH
def test_by_note_a_chord_keeps_its_top_voice(live):
    pitches = hertz(np.array([43, 55, 62, 71, 72]))
    sound = sum(0.4 * saw(f0, 2) for f0 in pitches)
    out = np.asarray(shape(sound, load_curve("swell"), rate=RATE, timing="note", live=live))
    top = pitches[-1] * np.array([0.98, 1.02])
    assert band_db(body(sound), *top) - band_db(body(out), *top) < 5
    assert usual_brightness(body(out)) < 0.6 * usual_brightness(sound)


def test_a_chord_that_is_sent_keeps_its_top_voice_above_the_cutoff():
    settings = FOLLOWER.defaults() | {"mode": "note"}
    follower, sound = Follower(settings), np.float32(saw(65, 0.1) + saw(1047, 0.1))
    follower.playback.load(Playback.prepared(Curve.from_points([0, 1], [200, 200])))
    for pitch in (36, 84):
        follower.playback.note_on(pitch)
    assert follower.update(sound, RATE, 0.005, 65).filter.cutoff > 0.8 * 1047


@BOTH
def test_a_clean_sine_is_not_boosted(live):
    assert np.median(shaped(tone(220, (0.3,), 2), 1500, live)[1].boost) < 0.5
