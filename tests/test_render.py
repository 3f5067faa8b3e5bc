import contextlib
import struct

import mido
import numpy as np
import pytest
import soundfile
from hypothesis import given
from hypothesis import strategies as st
from support.signals import brightness, cents_from, hertz, level_db, melody, part, play, read, timed

import pytimbre
from pytimbre.engine.parts import deal
from pytimbre.files.midi import read_midi, write_midi


def note(pitch, ticks, channel=0, wait=0):
    return [
        mido.Message("note_on", note=pitch, channel=channel, time=wait),
        mido.Message("note_on", note=pitch, channel=channel, velocity=0, time=ticks),
    ]


def score(path, *tracks, division=480):
    mido.MidiFile(ticks_per_beat=division, tracks=[mido.MidiTrack(track) for track in tracks]).save(path)
    return path


def test_a_type_1_file_with_tempo_changes_and_two_parts(cli, tmp_path):
    tempo = [mido.MetaMessage("set_tempo", tempo=500_000), mido.MetaMessage("set_tempo", tempo=1_000_000, time=480)]
    low = [mido.Message("control_change", control=10, value=0, channel=2), *note(57, 480, 2), *note(62, 480, 2)]
    high = [mido.Message("control_change", control=10, value=127, channel=9), *note(76, 960, 9)]
    cli("render", score(tmp_path / "s.mid", tempo, low, high), "-o", "out.flac", "--rate", 44100)
    sound, rate = soundfile.read("out.flac")
    assert (rate, len(sound)) == (44100, round(1.8 * 44100))
    for start, end, side, pitch in ((0.1, 0.45, 0, 57), (0.6, 1.45, 0, 62), (0.1, 1.45, 1, 76)):
        assert abs(cents_from(part(sound[:, side], start, end, rate), hertz(pitch), rate)) < 1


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


def test_voices_on_their_own_outputs(tmp_path):
    write_midi(tmp_path / "s.mid", timed(melody([60], 0.5) + melody([67], 0.5, channel=1)))
    pytimbre.render("s.mid", "out.wav", settings={"clarinet2/output": 4, "clarinet/output": 3})
    assert [bool(channel.any()) for channel in soundfile.read("out.wav")[0].T] == [False, False, True, True]


def test_smpte_time_foreign_chunks_and_a_riff_wrapper(tmp_path):
    data = score(tmp_path / "s.mid", note(60, 1000), division=-(25 << 8) + 40).read_bytes()
    (tmp_path / "s.mid").write_bytes(
        b"RIFF....RMIDdata...." + data[:14] + b"XFIH" + struct.pack(">I", 2) + b"hi" + data[14:]
    )
    assert [each.time for each in read_midi(tmp_path / "s.mid")] == [0, 1]


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["absent.mid", "-o", "out.wav"], "absent.mid: no such file"),
        (["text.mid", "-o", "out.wav"], "not a MIDI file"),
        (["empty.mid", "-o", "out.wav"], "no notes"),
        (["long.mid", "-o", "out.wav"], "limit of 4 hours"),
        (["s.mid", "-o", "out.txt"], "must end in"),
        (["s.mid", "-o", "x" * 300 + ".wav"], "too long"),
        (["s.mid", "-o", "out.wav/x.wav"], "is a file, not a folder"),
        (["s.mid", "-o", "s.mid"], "already read from"),
        (["s.mid", "-o", "out.wav", "--rate", 100], "sample rate"),
        (["s.mid", "-o", "out.wav", "--set", "lpi=1"], "nearest is lip"),
        (["s.mid", "-o", "out.wav", "--set", "lip=2"], "from 0 to 1"),
        (["s.mid", "-o", "out.wav", "--profile", "wx6"], "nearest is wx5"),
    ],
)
def test_refusals_name_the_cause_and_leave_the_output_alone(cli, tmp_path, arguments, cause):
    (tmp_path / "text.mid").write_text("not MIDI")
    (tmp_path / "out.wav").write_text("precious")
    for name, track in (("s", note(60, 480)), ("empty", []), ("long", note(60, 2**27))):
        score(tmp_path / f"{name}.mid", track)
    assert cause in cli("render", *arguments, status=1)
    assert (tmp_path / "out.wav").read_text() == "precious"
    assert not list(tmp_path.glob(".*.part"))


@given(st.lists(st.tuples(st.integers(0, 70), st.integers(0, 255)), max_size=5), st.integers(0, 70))
def test_a_damaged_file_is_read_or_refused(tmp_path_factory, damage, cut):
    path = tmp_path_factory.getbasetemp() / "damaged.mid"
    data = bytearray(score(path, [mido.MetaMessage("set_tempo"), *note(60, 480), *note(64, 480)]).read_bytes())
    for place, value in damage:
        data[place % len(data)] = value
    path.write_bytes(data[: len(data) - cut // 8])
    with contextlib.suppress(pytimbre.PytimbreError):
        times = [message.time for _, message in deal(read_midi(path)).cues]
        assert times == sorted(times)
        assert np.isfinite(times).all()


def test_the_demo_writes_three_sounds_and_a_plot(cli, tmp_path):
    cli("demo", "-o", "demo", "--no-play")
    played, flat, shaped = (brightness(read(path))[1][10:-30] for path in sorted((tmp_path / "demo").glob("*.wav")))
    assert np.median(np.abs(shaped / played - 1)) < 0.01
    assert np.median(flat / played) > 1.5
    assert (tmp_path / "demo" / "brightness.png").read_bytes().startswith(b"\x89PNG")
