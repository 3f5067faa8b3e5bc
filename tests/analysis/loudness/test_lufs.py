import pytest
from support.described import steady
from support.signals import tone

from pytimbre.analysis.loudness.lufs import k_weighting


@pytest.mark.parametrize("rate", [44100, 48000, 96000])
def test_a_full_scale_997_hz_sine_is_minus_3_lufs(rate):
    assert steady(tone(997, [1], rate=rate), rate)["loudness"] == pytest.approx(-3.01, abs=0.05)


def test_k_weighting_has_the_standards_coefficients():
    shelf, high_pass = (stage[:5] for stage in k_weighting(48000).tolist())
    assert shelf == pytest.approx([1.53512486, -2.69169619, 1.19839281, -1.69065929, 0.73248077], abs=1e-6)
    assert high_pass == pytest.approx([1, -2, 1, -1.99004745, 0.99007225], abs=1e-6)
