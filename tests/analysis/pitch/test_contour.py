import numpy as np
import pytest
from support.described import steady
from support.signals import RATE, hertz, tone

from pytimbre.analysis.analyze import analyze_blocks


@pytest.mark.parametrize(
    ("amplitudes", "lowest", "highest"),
    [((1,), 34.2, 108), ((0.05, 1, 0.5, 0.3), 34.2, 108), ((0, 1, 1, 1), 34.2, 91), ((0.05, 0, 1, 0, 0.3), 37.7, 84)],
)
def test_pitch_from_bass_clarinet_to_piccolo_with_a_weak_fundamental(amplitudes, lowest, highest):
    """One that is all but missing is found from two harmonics under 5 kHz."""
    for pitch in np.arange(lowest, highest, 3.5):
        assert steady(tone(hertz(pitch), amplitudes, 0.3))["f0"] == pytest.approx(hertz(pitch), rel=0.003), pitch


def test_noise_has_no_pitch():
    result = analyze_blocks([np.random.default_rng(0).normal(0, 0.1, 3 * RATE).astype(np.float32)], RATE)
    assert not result.frames["f0"].any()
    assert not len(result.notes)
    assert np.median(result.frames["flatness"]) == pytest.approx(np.exp(-np.euler_gamma), abs=0.02)
