import numpy as np

from pytimbre.analysis.notes.alignment import match_notes


def line(pitches, onsets=None):
    return np.rec.fromarrays([np.arange(len(pitches)) if onsets is None else onsets, pitches], names="onset,pitch")


def test_alignment_survives_a_missed_note_an_extra_one_and_another_key():
    pairs = match_notes(line([60, 62, 64, 65, 67, 69, 71]), line([65, 67, 70, 72, 80, 74, 76]))
    assert pairs.tolist() == [[0, 0], [1, 1], [3, 2], [4, 3], [5, 5], [6, 6]]


def test_alignment_tells_which_repeated_note_is_missing_and_finds_an_excerpt():
    assert match_notes(line([60, 60, 60, 62], [0, 1, 3, 4]), line([60, 60, 60, 60, 62]))[:, 1].tolist() == [0, 1, 3, 4]
    whole = line([60, 64, 62, 65, 67, 60, 62, 64, 65, 69, 71, 72])
    assert match_notes(line([60, 62, 64, 65]), whole)[:, 1].tolist() == [5, 6, 7, 8]
