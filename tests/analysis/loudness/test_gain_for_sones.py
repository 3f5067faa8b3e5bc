import numpy as np
import pytest
from support.signals import RATE, tone

from pytimbre.analysis.loudness.gain_for_sones import gain_db_to, gain_to_sones
from pytimbre.analysis.loudness.zwicker import sones_and_sharpness, to_phons


@pytest.mark.parametrize("rest_s", [0, 30])
def test_a_1_khz_tone_is_brought_to_60_db_for_4_sones_whatever_its_rests(rest_s):
    blocks = [tone(1000, [0.5]), np.zeros(rest_s * RATE, np.float32)]
    assert 20 * np.log10(0.5 * gain_to_sones(blocks, RATE, 4.019, 100)) == pytest.approx(-40, abs=0.3)


@pytest.mark.parametrize("length", [0, 10, RATE])
def test_silence_has_no_gain(length):
    assert gain_to_sones([np.zeros(length, np.float32)], RATE, 4, 100) is None


def test_any_spectrum_is_brought_to_any_loudness():
    random = np.random.default_rng(1)
    for sones in random.uniform(1, 200, 200):
        levels_db = random.uniform(0, 90, (1, 28))
        assert sones_and_sharpness(levels_db + gain_db_to(levels_db[0], sones))[0, 0] == pytest.approx(sones, rel=0.01)


def test_phons():
    assert to_phons(np.array([0, 1, 4])) == pytest.approx([2.8, 40, 60], abs=0.01)
