from support.signals import cents_from, hertz, level_db, melody, part, play, timed

from pytimbre.engine.parts import deal
from pytimbre.files.midi import write_midi


def test_a_chord_takes_more_voices_and_an_overlap_does_not():
    chords = [event for line in ([60, 62], [64, 65], [67, 71]) for event in melody(line, 0.5, gap=0)]
    assert len(deal(timed(chords)).channels) == 3
    assert all(abs(cents_from(part(play(chords), 0.7, 1.05), hertz(pitch))) < 3 for pitch in (62, 71))
    assert len(deal(timed(melody([60, 62, 64], 0.5, gap=-0.2))).channels) == 1


def test_overlapping_notes_of_one_pitch_both_last():
    sound = play(melody([62, 62], 0.5, gap=-0.1, start=0))
    assert level_db(part(sound, 0.8, 1.0)) > -30


def test_a_note_that_never_ends_and_a_set_up_that_zeroes_the_breath():
    sound = play([(0, 0xB0, 2, 0), (0.1, 0x90, 62, 100)])
    assert level_db(part(sound, 0.5, 1)) > -30
    assert not sound[-480:].any()


def test_drums_are_left_out(cli, tmp_path):
    write_midi(tmp_path / "s.mid", timed(melody([60], 1) + melody([36] * 4, 0.25, gap=0.2, channel=9)))
    assert "drums" in cli("render", "s.mid", "-o", "out.wav")
