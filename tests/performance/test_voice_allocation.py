import pytest
from support.signals import cents_from, excerpt, hertz, level_db, melody, play, timed

from pytimbre.files.midi.midi_file import write_midi
from pytimbre.performance.voice_allocation import allocate_voices


def test_a_chord_takes_more_voices_and_an_overlap_does_not():
    chords = [event for line in ([60, 62], [64, 65], [67, 71]) for event in melody(line, 0.5, gap=0)]
    assert len(allocate_voices(timed(chords)).channels) == 3
    assert all(abs(cents_from(excerpt(play(chords), 0.7, 1.05), hertz(pitch))) < 3 for pitch in (62, 71))
    assert len(allocate_voices(timed(melody([60, 62, 64], 0.5, gap=-0.2))).channels) == 1


def test_overlapping_notes_of_one_pitch_both_last():
    sound = play(melody([62, 62], 0.5, gap=-0.1, start=0))
    assert level_db(excerpt(sound, 0.8, 1.0)) > -30


def test_a_note_that_never_ends_and_a_set_up_that_zeroes_the_breath():
    sound = play([(0, 0xB0, 2, 0), (0.1, 0x90, 62, 100)])
    assert level_db(excerpt(sound, 0.5, 1)) > -30
    assert not sound[-480:].any()


def test_drums_are_left_out(cli, tmp_path):
    write_midi(tmp_path / "s.mid", timed(melody([60], 1) + melody([36] * 4, 0.25, gap=0.2, channel=9)))
    assert "drums" in cli("render", "s.mid", "-o", "out.wav")


def on_track(track, events):
    return [(*event, *[0] * (4 - len(event)), track) for event in events]


def heard(sound, start, pitch):
    return abs(cents_from(excerpt(sound, start + 0.2, start + 0.6), hertz(pitch))) < 4


def test_a_tracks_controllers_are_its_own_and_those_of_a_track_with_no_notes_are_everyones():
    bent = on_track(1, [(0, 0xE0, 127, 127), *melody([60], 1, start=1)])
    sound = play(bent + on_track(2, melody([67], 1, start=0)))
    assert (heard(sound, 0, 67), heard(sound, 1, 62)) == (True, True)
    assert heard(play([(0, 0xE0, 127, 127), *on_track(2, melody([67], 1, start=0))]), 0, 69)


def test_a_note_that_is_held_under_a_later_voice_goes_on():
    sound = play(melody([55], 3, start=0) + melody([67, 64], 0.8, start=1))
    assert all(heard(sound, start, pitch) for start, pitch in ((1, 55), (1, 67), (1.8, 55), (1.8, 64)))


@pytest.mark.parametrize("zone", [[], [(0, 0xB0, 101, 0), (0, 0xB0, 100, 6), (0, 0xB0, 6, 15)]], ids=["bare", "zoned"])
def test_one_line_on_rotating_channels_is_as_loud_as_on_one(zone):
    line = [each for step in range(15) for each in melody([60 + step % 2], 0.3, -0.02, 0.3 * step, channel=step + 1)]
    assert len(allocate_voices(timed(zone + line)).channels) == (1 if zone else 15)
    assert level_db(excerpt(play(zone + line), 3.1, 3.25)) == pytest.approx(
        level_db(excerpt(play(melody([60], 1)), 0.3, 0.9)), abs=0.7
    )


def test_an_mpe_chord_keeps_each_notes_bend():
    zone = [(0, 0xB0, 101, 0), (0, 0xB0, 100, 6), (0, 0xB0, 6, 15), (0.05, 0xE2, 0, 68)]
    sound = play(zone + melody([55], 1, channel=1) + melody([62], 1, channel=2))
    assert (heard(sound, 0.1, 55), heard(sound, 0.1, 65)) == (True, True)


def test_a_tuning_message_reaches_every_track():
    retuned = (0, 0xF0, 0, 0, 0, 0, bytes([0x7F, 0x7F, 8, 2, 0, 1, 60, 64, 64, 0]))
    assert heard(play([retuned, *on_track(3, melody([60], 1, channel=4))]), 0.1, 64.5)
