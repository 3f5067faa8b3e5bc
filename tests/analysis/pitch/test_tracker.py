import numpy as np
import pytest
from scipy.signal import butter, sosfilt
from support.rooms import HALL, ROOM, in_room, pink, rumble
from support.signals import CLEAN, RATE, hertz, hold, melody, play, tone

from pytimbre.analysis.analyzer import DESCRIBED_NOTES, Analyzer, NoteList

BOTH = pytest.mark.parametrize("live", [False, True])


def pitches_in(sound, live):
    notes = NoteList()
    list(Analyzer(RATE, DESCRIBED_NOTES, live=live).run([sound.astype(np.float32)], notes))
    return notes.array()["pitch"].round().tolist()


@BOTH
@pytest.mark.parametrize("room", [ROOM, HALL], ids=["room", "hall"])
def test_a_line_is_followed_in_a_room(room, live):
    line = [55, 62, 59, 67, 71, 64, 57, 74, 69, 60] * 2
    found = pitches_in(in_room(play(melody(line, 0.5, start=0.5), **CLEAN), room), live)
    assert [pitch for before, pitch in zip([0, *found], found, strict=False) if pitch != before] == line
    assert len(found) <= len(line) + (5 if live else 2)  # an echo's beating may strike a note again


@BOTH
@pytest.mark.parametrize("pitch", [45, 57, 70])
def test_a_pluck_over_rumble_is_one_note(pitch, live):
    pluck = tone(hertz(pitch), 0.06 / np.arange(1, 7), 3) * np.exp(-2 * np.arange(3 * RATE) / RATE)
    assert pitches_in(np.r_[np.zeros(RATE), pluck] + 0.004 * rumble(4 * RATE), live) == [pitch]


@BOTH
@pytest.mark.parametrize("mains", [49.97, 60.02])
def test_hum_over_hiss_is_no_note(mains, live):
    assert pitches_in(tone(mains, (0.006, 0.002, 0.003), 15) + 1e-3 * pink(15 * RATE), live) == []


@BOTH
def test_a_double_basses_lowest_notes(live):
    line = [28, 30, 33, 29, 35]
    assert pitches_in(hold(line, 0.7, 0.15 / np.arange(1, 10), gap=0.15), live) == line


@pytest.mark.parametrize("centre", [2500, 4200])
def test_a_singers_consonant_is_no_high_note(centre):
    band = butter(2, [centre / 1.2, centre * 1.2], "band", fs=RATE, output="sos")
    hiss = sosfilt(band, np.random.default_rng(0).normal(0, 0.2, 7000)) * np.hanning(7000)
    assert pitches_in(np.r_[hold([50], 0.5), hiss, hold([52], 0.5, start=0)], False) == [50, 52]
