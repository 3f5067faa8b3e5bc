import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.signal import get_window
from support.described import steady
from support.signals import RATE, excerpt, melody, play, tone

from pytimbre.analysis.analyze import analyze_blocks
from pytimbre.analysis.descriptors import DESCRIPTORS
from pytimbre.files.audio.reading import cleaned

LEVELS = ("rms", "loudness")


@pytest.mark.parametrize(("f0", "rate"), [(146.83, 44100), (523.25, 48000), (233.08, 96000), (220, 22050)])
def test_harmonic_descriptors_of_a_known_tone(f0, rate):
    a, h = np.array([0.3, 0.03, 0.2, 0.04, 0.1, 0.02]), np.arange(1, 7)
    p, decibels = a**2, 20 * np.log10(np.r_[a, [3e-4] * 9])
    expected = {
        "f0": f0,
        "confidence": 1,
        "rms": np.sqrt(p.sum() / 2),
        "brightness": f0 * a @ h / a.sum(),
        "brightness_ratio": a @ h / a.sum(),
        "bandwidth": f0 * np.sqrt(p @ h**2 / p.sum()),
        "harmonic_centroid": f0 * a @ h / a.sum(),
        "odd_centroid": f0 * a[::2] @ h[::2] / a[::2].sum(),
        "even_centroid": f0 * a[1::2] @ h[1::2] / a[1::2].sum(),
        "harmonic_centroid_power": f0 * p @ h / p.sum(),
        "odd_centroid_power": f0 * p[::2] @ h[::2] / p[::2].sum(),
        "even_centroid_power": f0 * p[1::2] @ h[1::2] / p[1::2].sum(),
        "odd": a[::2].sum() / a.sum(),
        "even": a[1::2].sum() / a.sum(),
        "odd_even_ratio": p[::2].sum() / p[1::2].sum(),
        "tristimulus1": p[0] / p.sum(),
        "tristimulus2": p[1:4].sum() / p.sum(),
        "tristimulus3": p[4:].sum() / p.sum(),
        "irregularity_jensen": (np.diff(a, append=0) ** 2).sum() / p.sum(),
        "irregularity_barthet": (np.diff(a, append=0) ** 2).sum() / (p.sum() + p.max()),
        "irregularity_krimphoff": np.abs(np.diff(decibels, 2)).sum() / 3,
    }
    got = steady(tone(f0, a, rate=rate), rate)
    assert {name: got[name] for name in expected} == pytest.approx(expected, rel=0.02)
    assert got["f0"] == pytest.approx(f0, rel=3e-4)


def test_spectral_descriptors_against_their_formulas():
    samples = tone(300, rate=44100) + np.random.default_rng(0).normal(0, 0.01, 44100).astype(np.float32)
    row, window, f = (
        analyze_blocks([samples], 44100).frames[20],
        get_window("hann", 2048),
        np.fft.rfftfreq(2048, 1 / 44100),
    )
    frames = [samples[centre - 1024 : centre + 1024].astype(float) for centre in (19 * 512, 20 * 512)]
    before, a = (np.abs(np.fft.rfft((each - np.average(each, weights=window)) * window)) for each in frames)
    expected = {
        "time": 20 * 512 / 44100,
        "centroid_beauchamp": f @ a / (a.max() + a.sum()),
        "rolloff": f[np.argmax(np.cumsum(a**2) >= 0.95 * np.sum(a**2))],
    }
    for suffix, weights, earlier in (("", a, before), ("_power", a**2, before**2)):
        centre = np.average(f, weights=weights)
        m2, m3, m4 = (np.average((f - centre) ** n, weights=weights) for n in (2, 3, 4))
        values = centre, np.sqrt(m2), m3 / m2**1.5, m4 / m2**2, 1 - np.corrcoef(weights, earlier)[0, 1]
        names = ("centroid", "spread", "skewness", "kurtosis", "flux")
        expected |= {name + suffix: value for name, value in zip(names, values, strict=True)}
    assert {name: row[name] for name in expected} == pytest.approx(expected, rel=1e-3, abs=2e-6)
    assert row["flatness"] == pytest.approx(np.exp(np.mean(np.log(a[1:] ** 2))) / np.mean(a**2), rel=0.05)


def test_hiss_moves_the_centroid_but_not_brightness():
    clean = tone(300)
    plain, noisy = steady(clean), steady(clean + np.random.default_rng(0).normal(0, 1e-3, RATE).astype(np.float32))
    assert noisy["centroid"] > 1.3 * plain["centroid"]
    assert noisy["brightness"] == pytest.approx(plain["brightness"], rel=0.005)


@pytest.mark.parametrize("level", [0, 0.2])
def test_silence_and_dc_give_zeros_and_no_note(level):
    result = analyze_blocks([np.full(RATE, level, np.float32)], RATE)
    assert all((result.frames[name] == (-120 if name == "loudness" else 0)).all() for name in DESCRIPTORS)
    assert not len(result.notes)


def test_only_levels_depend_on_gain():
    sound = excerpt(play(melody([62], 1)), 0, 1)
    loud, quiet = steady(sound), steady(sound * np.float32(1e-3))
    assert quiet["rms"] == pytest.approx(1e-3 * loud["rms"])
    assert quiet["loudness"] == pytest.approx(loud["loudness"] - 60, abs=0.01)
    others = [name for name in DESCRIPTORS if name not in LEVELS]
    assert {name: quiet[name] for name in others} == pytest.approx(
        {name: loud[name] for name in others}, rel=5e-3, abs=1e-5
    )


def test_it_recovers_from_nan():
    broken = tone(220, seconds=2)
    broken[1000:1004] = np.nan, np.inf, -np.inf, 1e38
    assert steady(cleaned(broken)) == pytest.approx(steady(tone(220, seconds=2)), rel=1e-3, abs=1e-5)


KINDS = {
    "noise": lambda rng, n: rng.normal(size=n),
    "clipped": lambda rng, n: np.sign(np.sin(np.arange(n) * rng.uniform(0.001, 3.2))),
    "click": lambda rng, n: (np.arange(n) == rng.integers(n)) * 1.0,
    "nyquist": lambda rng, n: (-1.0) ** np.arange(n),
    "ramp": lambda rng, n: np.linspace(0, 1, n),
    "tone": lambda rng, n: tone(rng.uniform(20, 5000), rng.uniform(0, 1, 9), n / RATE),
}


PIECES = st.tuples(st.sampled_from(list(KINDS)), st.integers(1, 9000), st.sampled_from([0, 1e-30, 1e-8, 0.01, 1, 1e6]))


@settings(max_examples=120)
@given(st.lists(PIECES, min_size=1, max_size=5), st.sampled_from([4000, 8000, 44100, 192000]), st.integers(0, 99))
def test_every_descriptor_is_finite_and_in_its_stated_range(pieces, rate, seed):
    rng = np.random.default_rng(seed)
    samples = np.concatenate([gain * KINDS[kind](rng, n) for kind, n, gain in pieces]).astype(np.float32)
    result = analyze_blocks([cleaned(samples)], rate)
    for name, member in DESCRIPTORS.items():
        for values in (result.frames[name], result.notes[name]):
            assert np.isfinite(values).all(), name
            assert ((member.value.range[0] - 1e-9 <= values) & (values <= member.value.range[1] + 1e-9)).all(), name
    assert (result.notes["offset"] > result.notes["onset"]).all()
