import numpy as np
import pytest

from pytimbre.analysis.loudness.third_octaves import CENTRES_HZ
from pytimbre.analysis.loudness.zwicker import FULL_SCALE_DB, NAMES, Zwicker, sones_and_sharpness
from pytimbre.dsp.framing import Spectra, frame_size

ROW = np.dtype([(name, np.float64) for name in ("rms", *NAMES)])


def described(samples, rate=48000, full_scale_db=FULL_SCALE_DB):
    rows = np.zeros(1, ROW)
    magnitudes, rows["rms"] = Spectra(len(samples), rate)(np.float32([samples]))
    before = magnitudes.copy()
    Zwicker(len(samples), rate).describe(rows, magnitudes, full_scale_db)
    assert np.array_equal(magnitudes, before, equal_nan=True)
    return rows[0]


def sine(hertz, level_db, rate=48000, window_s=0.0464):
    time = np.arange(frame_size(window_s, rate)) / rate
    return 10 ** ((level_db - FULL_SCALE_DB) / 20) * np.sin(2 * np.pi * hertz * time)


@pytest.mark.parametrize(("window_s", "tolerance"), [(0.0464, 0.04), (0.5, 0.02)])
@pytest.mark.parametrize(("hertz", "level_db", "sones"), [(250, 80, 14.655), (1000, 60, 4.019), (4000, 40, 1.549)])
def test_the_standards_tones(hertz, level_db, sones, window_s, tolerance):
    assert described(sine(hertz, level_db, window_s=window_s))["sones"] == pytest.approx(sones, rel=tolerance)


def test_the_standards_third_octave_spectrum():
    levels_db = [-60, -60, 78, 79, 89, 72, 80, 89, 75, 87, 85, 79, 86, 80]
    levels_db += [71, 70, 72, 71, 72, 74, 69, 65, 67, 77, 68, 58, 45, 30]
    assert sones_and_sharpness(np.array([levels_db], float))[0, 0] == pytest.approx(83.296, abs=0.005)


def test_a_critical_band_of_noise_at_1_khz_and_60_db_is_one_acum():
    time = np.arange(24000) / 48000
    partials = np.arange(920, 1081, 8)
    noise = sum(np.sin(2 * np.pi * hertz * time + hertz**2) for hertz in partials) / np.sqrt(len(partials))
    assert described(0.01 * noise)["sharpness"] == pytest.approx(1, abs=0.05)


def test_full_scale_is_only_a_gain():
    assert described(sine(1000, 80), full_scale_db=80)["sones"] == pytest.approx(described(sine(1000, 60))["sones"])


@pytest.mark.parametrize("rate", [4000, 22050, 384000])
@pytest.mark.parametrize("window_s", [0.01, 0.5])
def test_any_rate_and_window(rate, window_s):
    usual = described(sine(1000, 60, 48000, window_s))
    row = described(sine(1000, 60, rate, window_s), rate)
    assert (row["sones"], row["sharpness"]) == pytest.approx((usual["sones"], usual["sharpness"]), rel=0.02)


@pytest.mark.parametrize("samples", [np.zeros(2048), np.ones(2048), sine(1000, -10)])
def test_what_cannot_be_heard_gives_zero(samples):
    assert described(samples)[list(NAMES)].tolist() == (0, 0)


@pytest.mark.parametrize("level_db", [130, 400, 860])
def test_past_the_standards_range_stays_finite(level_db):
    assert np.isfinite(described(sine(100, level_db))[list(NAMES)].tolist()).all()


def test_any_spectrum_grows_louder_with_gain_and_has_a_sharpness_on_the_scale():
    random = np.random.default_rng(532)
    levels_db = random.uniform(-40, 60, (500, len(CENTRES_HZ))) + random.uniform(-20, 90, (500, 1))
    (sones, acum), (louder, _) = sones_and_sharpness(levels_db), sones_and_sharpness(levels_db + 3)
    assert (sones > 0).all() and (louder > sones).all()
    assert ((acum > 0) & (acum < 15)).all()
