import numpy as np
import pytest
from support.signals import tone

from pytimbre.dsp.resonators import Resonators


@pytest.mark.parametrize("rate", [8000, 48000, 384000])
def test_a_sine_fills_its_own_channel_and_no_other(rate):
    centres = np.array([300.0, 2000.0])
    for own, hertz in enumerate(centres):
        powers, whole = Resonators(centres, 0.1 * centres, rate, rate // 100).push(tone(hertz, (1,), 0.2, rate))
        assert powers[-1, own] == pytest.approx(0.25, rel=0.01)  # half of the sine: the positive frequency
        assert powers[-1, 1 - own] < 1e-5
        assert 0.3 < whole[-1] <= 0.5
