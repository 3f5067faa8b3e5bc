import numpy as np
import pytest
from support.signals import RATE, brightness, hertz, melody, play, written

from pytimbre import PytimbreError, load_curve


def test_a_recording_gives_brightness_pitch_level_and_notes_and_its_rests_no_jumps():
    sound = play([(0.02 * i, 0xB0, 2, 50 + i // 2) for i in range(130)] + melody([57, 64], 1.3, gap=0.6))
    hiss = np.random.default_rng(0).normal(0, 1, len(sound)) * np.interp(
        np.arange(len(sound)) / RATE, [0.9, 1.1, 1.3], [1e-4, 5e-3, 1e-4]
    )
    curve = load_curve(written("take.wav", sound + hiss))
    time, expected = brightness(sound)
    held = (time > 1.55) & (time < 2)
    assert np.interp(time[held], curve.time, curve.brightness) == pytest.approx(expected[held], rel=0.01)
    assert curve.notes["pitch"] == pytest.approx([57, 64], abs=0.05)
    assert np.interp(1.8, curve.time, curve.pitch) == pytest.approx(hertz(64), rel=0.002)
    rest = (curve.time > 0.85) & (curve.time < 1.35)
    assert np.abs(np.diff(np.log(curve.brightness[rest]))).max() < 0.05
    assert curve.level[rest].min() < curve.level.max() - 30


@pytest.mark.parametrize(("level", "cause"), [(0, "is silent"), (0.1, "holds no notes")])
def test_a_reference_without_notes_says_so(level, cause):
    with pytest.raises(PytimbreError, match=f"ref.wav {cause}"):
        load_curve(written("ref.wav", np.random.default_rng(0).normal(0, 1, RATE) * level))
