from pathlib import Path

import numpy as np
import pytest
from support.curves import RAMP, rise_and_fall
from support.signals import excerpt, level_db, melody, read, timed, usual_brightness

import pytimbre
from pytimbre.files.midi.midi_file import write_midi


def like(curve, pitches, step=2.0, **options):
    write_midi(Path("s.mid"), timed(melody(pitches, step, gap=0.1 * step, start=0)))
    return pytimbre.render("s.mid", "out.wav", like=curve, **options), read("out.wav")


def around(sound, *times):
    return [excerpt(sound, time - 0.06, time + 0.06) for time in times]


def test_each_note_takes_the_next_shape_in_colour_and_level_stretched_to_fit():
    remarks, sound = like(rise_and_fall(), [57, 60, 57])
    moments = around(sound, 0.45, 1.35, 2.45, 3.35, 4.45)
    assert list(map(usual_brightness, moments)) == pytest.approx([635, 865, 1038, 762, 635], rel=0.05)
    assert level_db(moments[1]) - level_db(moments[0]) == pytest.approx(0.46 * 12, abs=0.7)
    assert remarks == []


def test_a_shape_keeps_its_movement_two_octaves_up():
    early, late = map(usual_brightness, around(like(rise_and_fall(), [81])[1], 0.45, 1.35))
    assert late / early == pytest.approx(865 / 635, rel=0.05)


def test_a_drawn_curve_is_every_notes_shape_in_hertz_and_what_is_missed_is_told():
    remarks, sound = like(RAMP, [57, 84], settings={"life": 0})
    assert list(map(usual_brightness, around(sound, 0.45, 1.35))) == pytest.approx([750, 1250], rel=0.03)
    assert np.ptp(list(map(level_db, around(sound, 0.45, 1.35)))) < 1
    assert [remark[:25] for remark in remarks] == ["too dark for the clarinet"]


def test_a_voices_own_curve_is_a_setting():
    assert np.array_equal(like(None, [62], settings={"curve": "swell"})[1], like("swell", [62])[1])
