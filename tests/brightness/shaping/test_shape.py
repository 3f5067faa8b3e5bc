import numpy as np
import pytest
import soundfile
from scipy.signal import butter, lfilter
from support.curves import RAMP, rise_and_fall
from support.signals import RATE, brightness, clicked, excerpt, hertz, level_db, read, saw, usual_brightness, written

from pytimbre import Curve, analyze, shape
from pytimbre.performance import demo

BOTH = pytest.mark.parametrize("live", [False, True])


def shaped(samples, curve=RAMP, **options):
    result = shape(written("in.wav", samples, subtype="FLOAT"), curve, "out.wav", **options)
    return read("out.wav"), result


def at(samples, *moments):
    return np.interp(moments, *brightness(samples))


@BOTH
def test_it_follows_a_curve_and_keeps_the_level(live):
    out, result = shaped(saw(220, 2), live=live)
    assert at(out, 0.5, 1, 1.5) == pytest.approx([750, 1000, 1250], rel=0.02 if live else 0.005)
    assert level_db(excerpt(out, 0.2, 1.8)) == pytest.approx(level_db(saw(220)), abs=0.2)
    assert result.error() < 0.02
    assert result.share(0) > 0.95


def test_live_never_looks_ahead():
    first = saw(220, 1)
    outs = [shaped(np.r_[first, saw(f0, 1)], live=True)[0] for f0 in (220, 660)]
    assert np.array_equal(outs[0][:RATE], outs[1][:RATE])


@BOTH
def test_rate_channels_length_and_stereo_are_kept(live):
    left = saw(220, 1.003, 44100)
    shape(written("in.wav", np.c_[left, -0.5 * left], 44100), RAMP, "out.flac", live=live)
    out, rate = soundfile.read("out.flac")
    assert (rate, out.shape) == (44100, (len(left), 2))
    assert out[:, 1] == pytest.approx(-0.5 * out[:, 0], abs=2e-4)


@BOTH
@pytest.mark.parametrize("subtype", ["PCM_16", "PCM_24", "FLOAT"])
def test_depth_0_is_bit_exact(live, subtype):
    noise = np.random.default_rng(0).uniform(-1, 1, RATE)
    shape(written("in.wav", noise, subtype=subtype), RAMP, "out.wav", live=live, settings={"depth": 0})
    assert np.array_equal(read("out.wav"), read("in.wav"))


def test_depth_goes_part_way_or_exaggerates():
    flat = saw(220, 2)
    half, double = (shaped(flat, settings={"depth": depth})[0] for depth in (0.5, 2))
    assert at(half, 1)[0] == pytest.approx(np.sqrt(1000 * usual_brightness(flat)), rel=0.01)
    assert at(double, 0.6, 1, 1.4) == pytest.approx([640, 1000, 1440], rel=0.01)


def test_out_of_reach_is_told_and_relative_brings_it_in(cli):
    written("piccolo.wav", saw(1500, 2))
    written("dull.wav", lfilter(*butter(2, 200, fs=RATE), saw(110, 2)))
    assert "too dark\nA sound cannot be made darker" in cli("shape", "piccolo.wav", "--like", "swell", "-o", "o.wav")
    assert "0% too dark\nThe boost is at its limit" in cli("shape", "dull.wav", "--like", "swell", "-o", "o.wav")
    said = cli("shape", "piccolo.wav", "--like", "crescendo", "-o", "o.wav", "--relative", "--plot", "p.png")
    assert "Out of reach 0%" in said
    assert (np.diff(at(read("o.wav"), 0.3, 0.8, 1.3, 1.8)) > 50).all()


def test_the_gain_is_capped_and_the_level_kept_all_the_same():
    flat = saw(880, 1)
    out, _ = shaped(flat, Curve.from_points([0, 1], [200, 200]), settings={"max_gain": 6})
    assert level_db(excerpt(out, 0.2, 0.8)) == pytest.approx(level_db(flat), abs=0.3)
    assert usual_brightness(out) > 1100


def flat_melody(notes):
    return demo.flat(notes, round((notes[-1][1] + 0.2) * RATE))


def test_by_note_gives_another_melody_the_recorded_shapes():
    notes = [(0.1, 2.1, 69), (2.3, 2.9, 48), (3.1, 4.1, 57)]
    out, _ = shaped(flat_melody(notes), rise_and_fall(), timing="note")
    for (onset, offset, pitch), recorded, values in zip(
        notes, (57, 60, 57), ([635, 865], [1038, 762], [635, 865]), strict=True
    ):
        heard = at(out, *(onset + share * (offset - onset) for share in (0.25, 0.75)))
        assert heard == pytest.approx(np.array(values) * hertz(pitch) / hertz(recorded), rel=0.03)


def test_live_by_note_hears_the_onsets():
    out, _ = shaped(flat_melody([(0.1, 1.0, 57), (1.2, 2.1, 72)]), rise_and_fall(), timing="note", live=True)
    assert at(out, 0.35, 0.85, 1.45, 1.95) == pytest.approx([645, 895, 2 * 1026, 2 * 726], rel=0.04)


def test_align_fits_the_same_melody_in_other_timing(cli):
    out, _ = shaped(flat_melody([(0.5, 2.5, 57), (2.6, 3.1, 60)]), rise_and_fall(), timing="align")
    assert at(out, 1.5, 2.85) == pytest.approx([750, 900], rel=0.03)
    written("other.wav", flat_melody([(0.2 * i, 0.2 * i + 0.15, 50 + 7 * i % 30) for i in range(12)]))
    assert "cannot be aligned" in cli("shape", "other.wav", "--like", "arch", "--align", "-o", "o.wav", status=1)


def test_mean_only_keeps_the_sounds_own_movement():
    flat = np.r_[saw(220, 1), lfilter(*butter(2, 2000, fs=RATE), saw(220, 1))]
    first, second = at(shaped(flat, settings={"transform": "mean"})[0], 0.5, 1.5)
    assert (first + second) / 2 == pytest.approx(1000, rel=0.03)
    assert first / second == pytest.approx(np.divide(*at(flat, 0.5, 1.5)), rel=0.02)


def test_levels_flat_player_and_loudness():
    def swell_db(samples):
        return level_db(excerpt(samples, 0.7, 0.8)) - level_db(excerpt(samples, 0.2, 0.3))

    flat = saw(220, 1)
    assert swell_db(shaped(flat * np.linspace(0.3, 1, RATE), settings={"level": "flat"})[0]) == pytest.approx(
        0, abs=0.3
    )
    assert swell_db(shaped(flat, rise_and_fall(), settings={"level": "player"})[0]) == pytest.approx(6, abs=0.3)
    shaped(flat, Curve.from_points([0, 1], [350, 350]), settings={"level": "loudness"})
    assert analyze("out.wav").frames["loudness"][60] == pytest.approx(analyze("in.wav").frames["loudness"][60], abs=0.1)
    shaped(saw(220, 8), lufs=-30)
    assert np.median(analyze("out.wav").frames["loudness"]) == pytest.approx(-30, abs=0.3)


@BOTH
@pytest.mark.parametrize("samples", [np.zeros(RATE), np.full(3, 0.1)], ids=["silent", "tiny"])
def test_a_silent_or_tiny_input_comes_out_as_it_went_in(live, samples):
    out, result = shaped(samples, live=live)
    assert len(out) == len(samples)
    assert np.isfinite(out).all()
    assert not result.judged.any()


@pytest.mark.parametrize("live", [False, True])
def test_a_wild_sample_spoils_only_its_own_moment(live):
    sound, curve = saw(220, 3), Curve.from_points([0, 3], [700, 700])
    results, levels = [], []
    for samples in (0.05 * sound, clicked(0.05 * sound, "wild sample", 1)):
        path = written("in.wav", samples, subtype="FLOAT")
        results.append(shape(path, curve, "out.wav", live=live, settings={"level": "flat"}))
        levels.append(level_db(excerpt(read("out.wav"), 1.5, 2.9)))
    assert results[1].judged.mean() == pytest.approx(results[0].judged.mean(), abs=0.05)
    assert levels[1] == pytest.approx(levels[0], abs=0.5)
