import numpy as np
import pytest
from support.rooms import noisy, pink
from support.signals import RATE, excerpt, hertz, melody, play, saw, tone, usual_brightness

from pytimbre.analysis.analyze import analyze_blocks
from pytimbre.analysis.analyzer import DESCRIBED_NOTES, Analyzer
from pytimbre.analysis.descriptors import FRAME
from pytimbre.analysis.spectrum.spectral_shape import describe_brightness
from pytimbre.dsp.framing import Spectra


def frames_of(sound, live):
    return Analyzer(RATE, DESCRIBED_NOTES, live=True).push(sound)[0] if live else analyze_blocks([sound], RATE).frames


def plain_brightness(sound):
    """With no regard for noise."""
    framer = Analyzer(RATE, DESCRIBED_NOTES).extractor.framer
    spectra = Spectra(framer.size, RATE)
    magnitudes = spectra(framer.push(sound))[0]
    rows = np.zeros(len(magnitudes), FRAME)
    describe_brightness(rows, magnitudes, spectra.bin_hz)
    return rows["brightness"]


@pytest.mark.parametrize("live", [False, True])
def test_noise_hardly_moves_a_pitched_sounds_brightness(live):
    sound = play(melody([55, 62, 70, 58], 0.7, 0.05, start=0.6))
    clean, heard = frames_of(sound, live), frames_of(noisy(sound, 24), live)
    held = clean["rms"] > 0.5 * clean["rms"].max()
    assert np.median(np.abs(heard["brightness"][held] / clean["brightness"][held] - 1)) < 0.05
    assert usual_brightness(excerpt(noisy(sound, 24), 0.8, 3)) > 1.2 * usual_brightness(excerpt(sound, 0.8, 3))


@pytest.mark.parametrize("pitch", [34, 45, 57, 80])
def test_a_clean_sound_keeps_its_brightness(pitch):
    for sound in (play(melody([pitch, pitch + 2], 0.6), vibrato=0.5), saw(hertz(pitch), 1.4)):
        plain = plain_brightness(sound)[20:100]
        assert np.percentile(np.abs(frames_of(sound, False)["brightness"][20:100] / plain - 1), 90) < 0.01


def test_a_drone_is_never_taken_for_the_room():
    rate, amplitudes = 8000, 0.2 / np.arange(1, 20) ** 1.5
    analyzer, second = Analyzer(rate, DESCRIBED_NOTES, live=True), tone(110, amplitudes, rate=rate)
    heard = [analyzer.push(second + 1e-4 * pink(rate, rate, seed))[0][-1] for seed in range(300)]
    assert [each["f0"] for each in heard] == pytest.approx([110] * 300, rel=0.002)
    assert [each["brightness"] for each in heard] == pytest.approx([heard[0]["brightness"]] * 300, rel=0.01)


def test_surf_keeps_a_brightness_of_its_own():
    surf = 0.05 * pink(4 * RATE)
    plain = plain_brightness(surf)
    assert frames_of(surf, False)["brightness"][: len(plain)] == pytest.approx(plain, rel=1e-4)
