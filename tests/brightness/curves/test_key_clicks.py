import numpy as np
import pytest
from support.signals import RATE, melody, play, written

from pytimbre import load_curve


def test_key_clicks_leave_no_spikes_and_an_accent_stays():
    accent = [(0, 0xB0, 2, 45), (1.5, 0xB0, 2, 127), (1.65, 0xB0, 2, 45)]
    sound = play(accent + melody([62, 65], 1.0))
    clicked, click = sound.copy(), np.random.default_rng(0).normal(0, 1, 1000) * np.exp(-np.arange(1000) / 200)
    for moment in (0.5, 0.8, 1.08):
        clicked[round(moment * RATE) :][:1000] += sound.std() * click
    clean, heard = (load_curve(written("take.wav", each, subtype="FLOAT")) for each in (sound, clicked))
    assert heard.brightness == pytest.approx(clean.brightness, rel=0.15)
    assert np.interp(1.6, heard.time, heard.brightness) > 1.3 * np.interp(1.35, heard.time, heard.brightness)
