import numpy as np
import pytest
from support.curves import RAMP
from support.signals import RATE, brightness, cents_from, excerpt, hertz, level_db, read, tone, written

import pytimbre

NOTES = [(0.2, 0.8, 62.15), (0.8, 1.4, 65), (1.46, 2.0, 64.8), (2.4, 3.2, 69)]  # a slur, the tongue, a rest


def player(interval=0, upper=(0.5, 0.8, 0.3, 0.3)):
    """A made-up player who swells, and brightens as they do."""
    time = np.arange(round(3.5 * RATE)) / RATE
    f0, gate = np.full(len(time), hertz(NOTES[0][2] + interval)), np.zeros(len(time))
    for onset, offset, pitch in NOTES:
        f0[time >= onset], gate[(time >= onset) & (time < offset)] = hertz(pitch + interval), 1
    swell = 0.65 + 0.35 * np.sin(2 * np.pi * time / 1.3)
    gate = np.convolve(gate, np.hanning(480) / 240, "same")
    return 0.1 * gate * swell * (tone(f0, [1], 3.5) + swell * tone(f0, (0, *upper), 3.5))


def in_notes(sound):
    times, values = brightness(sound)
    return values[np.flatnonzero(np.any([(times > on + 0.06) & (times < off - 0.06) for on, off, _ in NOTES], axis=0))]


@pytest.mark.parametrize("source", ["take.wav", "take.json"])
def test_a_recording_or_its_curve_is_played_with_its_timing_intonation_dynamics_and_colour(source):
    pytimbre.save_curve(pytimbre.load_curve(written("take.wav", take := player())), "take.json")
    assert pytimbre.render(source, "out.wav") == []
    ours = read("out.wav")
    assert np.percentile(np.abs(in_notes(ours) / in_notes(take) - 1), 90) < 0.04
    for onset, offset, pitch in NOTES:
        assert abs(cents_from(excerpt(ours, onset + 0.05, offset - 0.05), hertz(pitch))) < 3
    starts = np.concatenate([np.arange(onset + 0.06, offset - 0.1, 0.05) for onset, offset, _ in NOTES])
    gains = [level_db(excerpt(ours, at, at + 0.05)) - level_db(excerpt(take, at, at + 0.05)) for at in starts]
    assert np.ptp(gains) < 1.5

    def dip(time):
        return (
            np.median(gains)
            + level_db(excerpt(take, time - 0.06, time - 0.04))
            - level_db(excerpt(ours, time - 0.008, time + 0.008))
        )

    assert dip(0.8) < 5 < 10 < dip(1.435)
    assert level_db(excerpt(ours, 0, 0.17)) < -70
    assert level_db(excerpt(ours, 2.2, 2.35)) < -70


def test_a_low_instrument_is_moved_by_octaves_and_transpose_adds_to_that():
    remarks = pytimbre.render(written("bass.wav", player(-24)), "out.wav", settings={"transpose": 2})
    assert remarks[0] == "moved up 1 octave, into the clarinet's range; --set instrument=bass goes lower"
    assert abs(cents_from(excerpt(read("out.wav"), 2.5, 3.1), hertz(59))) < 3


def test_a_brighter_instrument_is_followed_relative_to_its_own_brightness():
    remarks = pytimbre.render(written("oboe.wav", take := player(upper=[0.1] * 8 + [0.25] * 10)), "out.wav")
    assert "followed at" in remarks[0]
    ours, theirs = in_notes(read("out.wav")), in_notes(take)
    assert np.median(ours / theirs) < 0.8
    assert np.corrcoef(ours, theirs)[0, 1] > 0.85


def test_the_command_plots_the_two_and_reports(cli, tmp_path):
    said = cli("render", written("take.wav", player()), "-o", "out.flac", "--plot", "both.png", "--seed", 3)
    assert "Brightness error: median 0." in said
    assert (tmp_path / "both.png").read_bytes().startswith(b"\x89PNG")


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["drawn.json"], "--like drawn.json"),
        (["silence.wav"], "is silent"),
        (["absent.wav"], "no such file"),
        (["swel"], "nearest is swell"),
        (["swell", "--like", "fade"], "only a MIDI file"),
        (["swell", "--rate", 100], "sample rate"),
        (["swell", "--seed", "x"], "seed must be a number"),
        (["swell", "--set", "leader=input"], "render the recording"),
    ],
)
def test_refusals(cli, tmp_path, arguments, cause):
    pytimbre.save_curve(RAMP, "drawn.json")
    written("silence.wav", np.zeros(4800))
    assert cause in cli("render", *arguments, "-o", "out.wav", status=1)
    assert not (tmp_path / "out.wav").exists()
