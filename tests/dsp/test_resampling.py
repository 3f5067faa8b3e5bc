import numpy as np
import pytest
from support.signals import level_db

from pytimbre.dsp.resampling import read_between, sinc_table


def resampled(hertz, rate_in, rate_out):
    """From a ring whose end the reading passes, a year of frames on."""
    start, ring = (1 << 41) - 1000, np.zeros(1 << 15, np.float32)
    offsets = np.arange(-500, len(ring) - 500)
    ring[(start + offsets) % len(ring)] = np.sin(2 * np.pi * hertz * offsets / rate_in)
    out = np.empty(2000, np.float32)
    read_between(ring, start, 0.25, rate_in / rate_out, sinc_table(rate_in, rate_out), out)
    return out, np.sin(2 * np.pi * hertz * (0.25 / rate_in + np.arange(len(out)) / rate_out))


@pytest.mark.parametrize("rates", [(48000, 44100), (44100, 96000), (192000, 44100), (48000, 48000)])
@pytest.mark.parametrize("hertz", [147, 3000, 14000])
def test_a_sine_comes_out_as_itself(hertz, rates):
    out, expected = resampled(hertz, *rates)
    assert level_db(out - expected) < -70


def test_what_the_lower_rate_cannot_hold_is_left_out():
    assert level_db(resampled(30000, 96000, 44100)[0]) < -75
