import numpy as np
import pytest
from support.drums import groove
from support.rooms import ROOM, in_room, under
from support.signals import RATE, melody, play

from pytimbre import load_curve
from pytimbre.brightness.curves import bleed

LINE = [57, 64, 62, 69, 55, 60, 67, 59]


def swelling(**settings):
    return play([(0.05 * i, 0xB0, 2, 75 + round(30 * np.sin(i / 9))) for i in range(170)] + melody(LINE, 1), **settings)


def curves_with_and_without(sound, monkeypatch):
    cleaned = load_curve(sound, rate=RATE)
    monkeypatch.setattr(bleed, "certainty", lambda *_: 0)
    return cleaned, load_curve(sound, rate=RATE)


@pytest.mark.parametrize(
    ("other", "under_db", "limit"),
    [(groove, 15, 0.08), (lambda: play(melody([83, 80, 78, 85] * 3, 0.7, velocity=120)), 10, 0.3)],
    ids=["drums", "another player"],
)
def test_bleed_is_left_out_of_a_curve(other, under_db, limit, monkeypatch):
    """A lone high part has few partials, and those that fall on the player's own stay in."""
    clean = load_curve(swelling(), rate=RATE)
    judged = clean.level > clean.level.max() - 20
    errors = [
        np.percentile(np.abs(curve.brightness / clean.brightness - 1)[judged], 85)
        for curve in curves_with_and_without(under(swelling(), other(), under_db), monkeypatch)
    ]
    assert errors[0] < min(limit, 0.5 * errors[1])


@pytest.mark.parametrize(
    "take",
    [
        swelling,
        lambda: swelling(noise=1, vibrato=1),
        lambda: in_room(swelling(), ROOM),
        lambda: play(melody([34, 36], 2)),
    ],
    ids=["plain", "breathy", "in a room", "low"],
)
def test_a_clean_take_is_left_as_it_is(take, monkeypatch):
    cleaned, plain = curves_with_and_without(take(), monkeypatch)
    assert np.array_equal(cleaned.brightness, plain.brightness)


def test_an_even_floor_is_taken_off_the_harmonics():
    spectrum, out = np.full((1, 1400), 0.02, np.float32), np.empty((1, 2))
    spectrum[0, [40, 80, 120]] += 1
    bleed.measure_harmonics(spectrum, np.array([400.0]), 10.0, out)
    assert out[0, 0] == pytest.approx(800, rel=0.04)
