import numpy as np
import pytest
from support.signals import cents_from, held, hertz


@pytest.mark.parametrize("rate", [44100, 48000, 88200, 96000])
def test_in_tune_and_in_register_from_bass_clarinet_to_altissimo(rate):
    rng = np.random.default_rng(rate)
    for pitch in (34, 50, 94, *rng.integers(34, 95, 12)):
        for breath in (0.1, rng.uniform(0.1, 1), 1):
            note = held(int(pitch), 0.9, rate, breath=breath, lip=rng.uniform())
            assert abs(cents_from(note, hertz(pitch), rate)) < 3, (pitch, breath)
