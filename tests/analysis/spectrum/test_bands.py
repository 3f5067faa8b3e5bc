import numpy as np
import pytest
from support.drums import noise
from support.signals import RATE, hertz, tone

from pytimbre.analysis.descriptors import FULL_SCALE, LISTS, NEED_PITCH, STREAMS, DescriptorExtractor
from pytimbre.analysis.loudness import zwicker
from pytimbre.analysis.spectrum import bands

UNPITCHED = STREAMS.keys() - NEED_PITCH


def described(sound, rate=RATE, wanted=UNPITCHED):
    return DescriptorExtractor(rate, wanted).push(sound.astype(np.float32))[8:]


@pytest.mark.parametrize("rate", [16000, 44100, 96000])
def test_three_sines_give_their_levels(rate):
    frame = described(sum(tone(hz, [peak], 0.3, rate) for hz, peak in ((90, 0.4), (700, 0.2), (7000, 0.1))), rate)[0]
    assert [frame[name] * 2**0.5 for name in bands.NAMES] == pytest.approx([0.4, 0.2, 0.1], rel=0.02)


def test_the_bands_share_out_the_whole_power():
    frames = described(noise(0, 2))
    assert np.mean(sum(frames[name] ** 2 for name in bands.NAMES)) == pytest.approx(0.01, rel=0.02)


@pytest.mark.parametrize("rate", [44100, 48000])
def test_a_sine_is_in_the_same_mel_band_at_either_rate(rate):
    mel = described(tone(1000, [0.1], 0.3, rate), rate)[0]["mel"]
    assert mel.argmax() == 10
    assert np.sum(10 ** (mel / 10)) == pytest.approx(0.005, rel=0.01)


def test_gain_moves_only_the_first_mfcc():
    loud, soft = (described(gain * noise(1, 0.3))[0]["mfcc"] for gain in (1, 0.1))
    assert loud - soft == pytest.approx([20 * 40**0.5] + [0] * 12, abs=0.01)


@pytest.mark.parametrize("key", range(72, 84))
def test_chroma_starts_at_c(key):
    chroma = described(tone(hertz(key), [0.1], 0.3))[0]["chroma"]
    assert (chroma.argmax(), chroma.max()) == (key % 12, 1)


def test_the_schema_knows_what_silence_gives():
    frame = described(np.zeros(RATE))[-1]
    for name, member in STREAMS.items():
        assert frame[name] == pytest.approx(member.at_rest), name
    assert FULL_SCALE.default == zwicker.FULL_SCALE_DB


@pytest.mark.parametrize("rate", [4000, 44100, 192000])
def test_any_sound_gives_values_in_their_stated_range(rate):
    rng = np.random.default_rng(rate)
    pieces = [gain * rng.normal(size=rate // 10) for gain in rng.choice([0, 1e-30, 1e-8, 0.01, 1, 1e6], 20)]
    frames = described(np.concatenate(pieces), rate)
    for name in (*bands.NAMES, *zwicker.NAMES, *LISTS):
        (low, high), values = STREAMS[name].value.range, frames[name]
        assert (np.isfinite(values) & (low <= values) & (values <= high)).all(), name
