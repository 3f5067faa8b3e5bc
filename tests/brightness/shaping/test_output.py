import numpy as np
import pytest
import soundfile
from support import signals
from support.signals import RATE

from pytimbre import Curve, PytimbreError, ShapedSound, Shaping, load_curve, save_curve, shape

SAW = signals.saw(220).astype(np.float32)
STEREO = np.stack((SAW, 0.5 * SAW))
RISING = Curve.from_points([0, 1], [500, 1200])


@pytest.mark.parametrize("options", [{}, {"live": True}, {"lufs": -20}, {"timing": "note"}, {"settings": {"depth": 0}}])
def test_an_array_is_shaped_as_its_file_is_and_keeps_its_axes(options):
    signals.written("in.wav", STEREO.T, subtype="FLOAT")
    report = shape("in.wav", RISING, "out.wav", **options)
    written, given = soundfile.read("out.wav", dtype="float32")[0], STEREO.copy()
    assert np.array_equal(shape(given.T, RISING, rate=RATE, **options), written)
    assert np.array_equal(shape("in.wav", RISING, **options), written.T)
    shaped = shape(given, RISING, rate=RATE, **options)
    assert np.array_equal(shaped, written.T)
    assert np.array_equal(given, STEREO)
    assert (type(report), type(shaped), shaped.rate, report.rate) == (Shaping, ShapedSound, RATE, RATE)
    assert np.array_equal(shaped.shaping.after, report.after)
    assert np.diff(report.time) == pytest.approx(report.hop)


def test_an_array_can_be_written_and_can_be_the_model():
    player = signals.tone(220, (0.3, 0.2, 0.1, 0.05))
    save_curve(load_curve(player, rate=RATE), "own/curves/player.json")
    signals.written("in.wav", SAW)
    report = shape(SAW, player, "out.flac", rate=RATE)
    assert report.error() < 0.01
    assert signals.read("out.flac").shape == SAW.shape
    for shaped in (shape("in.wav", player, rate=RATE), shape(SAW, "player", rate=RATE, library="own")):
        assert shaped.shape == SAW.shape
        assert shaped.shaping.goal == pytest.approx(report.goal, rel=1e-3)
    assert {line.get_label() for line in report.plot().axes[0].lines} == {"before", "reference", "after"}


def test_mistakes_with_arrays_are_named():
    signals.written("in.wav", SAW)
    for call, cause in (
        (lambda: shape("score.mid", RISING, "out.mid"), "with --cc"),
        (lambda: shape(SAW, RISING), "needs its sample rate"),
        (lambda: shape("in.wav", SAW), "needs its sample rate"),
        (lambda: shape("in.wav", RISING, rate=RATE), "a file has its own"),
        (lambda: shape(SAW, np.zeros(RATE), rate=RATE), "the array is silent"),
        (lambda: Curve.from_points([0, 1, 2], [500, 600]), "the same length"),
    ):
        with pytest.raises(PytimbreError, match=cause):
            call()
