import numpy as np
import pytest
from support import signals

from pytimbre import Curve, PytimbreError, analyze, load_curve, render
from pytimbre.files.midi.midi_file import write_midi
from pytimbre.performance.note_list import as_messages

NOTES = [(0.0, 0.5, 62, 90), (0.5, 1.0, 62, 90), (1.0, 1.5, 69, 90)]


def test_notes_sound_as_their_midi_file_does_and_as_the_written_file(tmp_path):
    write_midi(tmp_path / "score.mid", as_messages(NOTES))
    sound = render(NOTES, rate=44100.0)
    assert (sound.shape[0], sound.rate, sound.dtype, sound.remarks) == (2, 44100, np.float32, ())
    assert np.array_equal(sound, render("score.mid", rate=44100))
    assert render(NOTES, "out.wav", rate=44100) == []
    assert analyze("out.wav").notes["pitch"] == pytest.approx([62, 62, 69], abs=0.1)


def test_every_form_of_a_note_is_the_same_note():
    records = np.array([note[:3] for note in NOTES], [("onset", float), ("offset", float), ("pitch", float)])
    dicts = [dict(zip(("onset", "offset", "pitch"), note, strict=False)) for note in NOTES]
    for form in (np.array(NOTES), records, dicts, iter(NOTES[::-1]), [list(note[:3]) for note in NOTES]):
        assert as_messages(form) == as_messages(NOTES)


def test_a_fractional_pitch_and_a_chord_are_played():
    sound = render([(0, 1, 60.5)], settings={"life": np.float32(0)})
    assert abs(signals.cents_from(np.asarray(sound[0, 20_000:45_000]), signals.hertz(60.5))) < 2
    chord = np.asarray(render([(0, 1, 60), (0, 1, 67)]))[0, 20_000:45_000]
    assert all(abs(signals.cents_from(chord, signals.hertz(pitch))) < 8 for pitch in (60, 67))


def test_an_analysis_a_curve_and_an_array_can_be_played(tmp_path):
    take = render(NOTES)
    for sound in (render(analyze(take).notes), render(load_curve(take)), render(NOTES, like=take, library="own")):
        assert analyze(sound).notes["pitch"][[0, -1]] == pytest.approx([62, 69], abs=0.15)


@pytest.mark.parametrize(
    ("score", "cause"),
    [
        ([], "holds no notes"),
        ([(60, 0, 1)], r"index 0, \(60, 0, 1\): it must end after it starts"),
        ([(0, 1, 60), (0, 1, "C4")], r"index 1.*a note is \(onset"),
        ([(0, 1, 440)], "from 1 to 127"),
        ([(0, 1, 60, 0.8)], "from 1 to 127"),
        ([(0, np.inf, 60)], "must end"),
        ([{"onset": 0, "pitch": 60}], "a note is"),
        (np.zeros(48_000), "load_curve"),
        (60, "not int"),
        (Curve.from_points([0, 1], [500, 900]), "has no notes to play"),
    ],
)
def test_what_is_no_score_is_refused(score, cause):
    with pytest.raises(PytimbreError, match=cause):
        render(score)


def test_an_array_may_have_a_rate_that_the_model_cannot_run_at():
    sound = render(NOTES, rate=22050)
    assert sound.shape[1] / 22050 == pytest.approx(render(NOTES).shape[1] / 48000, abs=1e-3)
    assert analyze(sound).notes["pitch"] == pytest.approx([62, 62, 69], abs=0.1)
