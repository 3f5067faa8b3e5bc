import numpy as np
import pytest
from scipy.signal import butter, sosfilt
from support.drums import groove
from support.rooms import HALL, ROOM, in_room, pink, rumble, under
from support.signals import CLEAN, RATE, hertz, hold, melody, play, tone

from pytimbre.analysis.analyzer import DESCRIBED_NOTES, Analyzer, NoteList
from pytimbre.analysis.pitch import downsampling, tracker

BOTH = pytest.mark.parametrize("live", [False, True])


def notes_in(sound, live):
    notes = NoteList()
    list(Analyzer(RATE, DESCRIBED_NOTES, live=live).run([sound.astype(np.float32)], notes))
    return notes.array()


def pitches_in(sound, live):
    return notes_in(sound, live)["pitch"].round().tolist()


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


def test_the_features_are_still_those_that_the_weights_were_fitted_to():
    """If this fails after a change to the front end or the features, fit the weights again."""
    with np.load(tracker.WEIGHTS_FILE) as stored:
        sound, expected = stored["probe_sound"], stored["probe_outputs"]
    for steps in range(11, len(expected), 10):  # odd ones: in the others, the decoder has changed the outputs
        listener = tracker.Tracker(downsampling.RATE, live=True)
        assert len(listener.push(sound[: steps * downsampling.STEP + 32]).levels) == steps
        assert listener._outputs == pytest.approx(expected[steps - 1], abs=0.1)


def slid(first, second, seconds, vibrato=0.0):
    time = np.arange(2 * RATE) / RATE
    pitch = np.interp(time, [0.9 - seconds / 2, 0.9 + seconds / 2], [first, second]) + vibrato * np.sin(38 * time)
    return np.pad(
        tone(hertz(pitch), 0.2 / np.arange(1, 7), 2) * np.interp(time, [0, 0.02, 1.97, 2], [0, 1, 1, 0]), RATE // 4
    )


@BOTH
@pytest.mark.parametrize(
    ("first", "second", "seconds", "vibrato"),
    [(55, 56, 0.1, 0), (70, 69, 0.05, 0.3), (48, 50, 0.2, 0), (64, 61, 0.2, 0.2), (57, 64, 0.25, 0), (62, 63, 0.3, 0)],
)
def test_a_slide_makes_two_notes_that_meet_in_it(first, second, seconds, vibrato, live):
    notes = notes_in(slid(first, second, seconds, vibrato), live)
    assert notes["pitch"] == pytest.approx([first, second], abs=0.15)
    assert notes["onset"][1] == pytest.approx(1.15, abs=seconds / 2 + 0.03)


@BOTH
@pytest.mark.parametrize(("depth", "seconds"), [(-2, 0.1), (-3, 0.12), (1, 0.06)])
def test_a_scoop_and_a_fall_belong_to_their_note(depth, seconds, live):
    time = np.arange(RATE) / RATE
    bend = np.interp(time, [0, seconds / 2, seconds, 1 - seconds, 1 - seconds / 2, 1], [1, 0.3, 0, 0, 0.3, 1])
    sound = tone(hertz(58 + depth * bend), 0.2 / np.arange(1, 7)) * np.interp(time, [0, 0.03, 0.9, 1], [0, 1, 1, 0])
    notes = notes_in(np.pad(sound, RATE // 4), live)
    if live and abs(depth) > 2:  # with no look ahead, so deep a bend may pass for the way to another note
        notes = notes[notes["offset"] - notes["onset"] > seconds]
    assert notes["pitch"] == pytest.approx([58], abs=0.1)


@BOTH
def test_a_long_note_may_drift(live):
    assert len(pitches_in(tone(hertz(np.linspace(60, 60.5, 8 * RATE)), seconds=8), live)) == 1


@BOTH
def test_the_pitch_follows_a_siren_and_its_notes_keep_up(live):
    glide = np.linspace(50, 74, 3 * RATE)
    analyzer = Analyzer(RATE, DESCRIBED_NOTES, live=live)
    frames = np.concatenate(list(analyzer.run([tone(hertz(glide), seconds=3)], notes := NoteList())))[15:-15]
    assert frames["f0"] == pytest.approx(hertz(50 + 8 * frames["time"]), rel=0.02)
    assert np.diff([50, *notes.array()["pitch"], 74]).max() < 7


@BOTH
@pytest.mark.parametrize("pitch", [45, 57, 72])
def test_a_string_that_is_plucked_again_is_a_new_note(pitch, live):
    time = np.arange(round(0.3 * RATE)) / RATE
    pluck = (
        tone(hertz(pitch), 0.2 / np.arange(1, 8), 0.3)
        * np.exp(-3 * time)
        * np.interp(time, [0, 0.002, 0.297, 0.3], [0, 1, 1, 0])
    )
    assert notes_in(np.pad(np.tile(pluck, 5), RATE // 5), live)["onset"] == pytest.approx(
        0.2 + 0.3 * np.arange(5), abs=0.03
    )


@BOTH
def test_a_tail_that_sinks_into_16_bits_is_no_new_note(live):
    time = np.arange(4 * RATE) / RATE
    sound = tone(hertz(64), 0.05 / np.arange(1, 6), 4) * np.exp(-2 * time - 5 * np.maximum(time - 0.5, 0))
    dither = np.random.default_rng(0).triangular(-1, 0, 1, len(sound) + RATE // 4)
    assert pitches_in(np.rint(np.pad(sound, (RATE // 4, 0)) * 2**15 + dither) / 2**15, live) == [64]


@BOTH
def test_drums_do_not_strike_a_held_note_again(live):
    line = [57, 64, 62, 69, 55]
    assert pitches_in(under(play(melody(line, 1.3)), groove(), 14), live) == line


@BOTH
def test_the_lead_is_followed_over_other_players(live):
    line = [67, 69, 71, 67, 72, 64]
    others = play(melody([60, 62, 64, 60] * 2, 0.45) + melody([52, 55, 57, 55], 0.9, channel=1))
    assert pitches_in(under(play(melody(line, 0.6)), others, 12), live) == line


@BOTH
@pytest.mark.parametrize(("mains", "level"), [(59.85, 1e-4), (50.1, 3e-3), (60.05, 3e-3)])
def test_an_amplifiers_buzz_is_no_note(mains, level, live):
    harmonics = np.arange(1, 50)
    buzz = tone(mains, level * harmonics**-0.9 * np.where(harmonics % 2, 1, 0.15), 10)
    assert pitches_in(buzz + 0.3 * level * pink(10 * RATE), live) == []
