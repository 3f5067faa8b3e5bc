import mido
import pytest
from hypothesis import given
from hypothesis import strategies as st
from support.scores import raw_file, score

from pytimbre.files.midi.midi_file import paired_notes, read_midi

ON, OFF, END = b"\x64\x90\x3e\x64", b"\x64\x80\x3e\0", b"\0\xff\x2f\0"  # each after 100 ms
WHOLE = raw_file(ON + OFF + END)


def notes_in(tmp_path, data):
    remarks = []
    (tmp_path / "s.mid").write_bytes(data)
    notes = paired_notes(read_midi(tmp_path / "s.mid", remarks.append)).values()
    return [(round(note.onset, 3), round(note.offset, 3)) for note in notes], remarks


@pytest.mark.parametrize(
    "data",
    [
        raw_file(b"\0\xff\x59\2\x08\0" + ON + OFF + END),
        raw_file(b"\0\xff\x58\0\0\xff\x54\1\x99\0\xff\x51\3\0\0\0" + ON + OFF + END),
        raw_file(b"\x32\xff\x60\1\0\x32" + ON[1:] + OFF + END),
        raw_file(ON + b"\0\xff\1\2\xe9\xff\0\xf0\2\x90\xf7\x64\x3e\0" + END),
        raw_file(ON + b"\0\xf8\0\xf2\1\2\0\xf7\1\xfa" + OFF + END),
        raw_file(ON + OFF),
        raw_file(ON + OFF + END + ON),
        WHOLE[:-1],
        WHOLE + b"\0" * 77,
        WHOLE.replace(b"MTrk\0\0\0\x0c", b"MTrk\0\0\0\0"),
        WHOLE.replace(b"MTrk\0\0\0\x0c", b"MTrk\0\0\0\5"),
        WHOLE.replace(b"\0\1\1\xf4", b"\0\x09\1\xf4"),
        raw_file(END, ON + OFF + END).replace(b"MTrk\0\0\0\4", b"MTrk\0\0\1\0"),
        raw_file(ON + OFF + b"\xff\xff\xff\x7f" + END[1:]),
    ],
    ids=[
        *("eight sharps", "bad metas", "unknown meta", "running status", "system bytes", "no ending", "after the end"),
        *("last byte", "padding", "no length", "short length", "track count", "long length", "ends in three days"),
    ],
)
def test_what_is_never_played_does_no_harm(tmp_path, data):
    assert notes_in(tmp_path, data) == ([(0.1, 0.2)], [])


def test_a_file_that_is_cut_off_plays_what_it_holds_and_says_so(tmp_path):
    notes, (remark,) = notes_in(tmp_path, raw_file(ON + OFF + ON + OFF)[:-6])
    assert (notes, remark[:18]) == ([(0.1, 0.2)], "track 1 is cut off")


def test_a_type_2_files_tracks_follow_one_another(tmp_path):
    assert notes_in(tmp_path, raw_file(ON + OFF + END, ON + OFF + END, form=2))[0] == [(0.1, 0.2), (0.3, 0.4)]


def test_ports_and_an_exclusive_message_in_two_pieces(tmp_path):
    (tmp_path / "s.mid").write_bytes(raw_file(b"\0\xff\x21\1\2\0\xf0\2\x7e\1\5\xf7\2\2\xf7" + END))
    first = read_midi(tmp_path / "s.mid")[0]
    assert (first.port, first.data) == (2, b"\x7e\1\2")


BYTE, TICKS = st.integers(0, 127), st.integers(0, 20_000)
EVENT = st.one_of(
    st.builds(mido.Message, st.sampled_from(["note_on", "note_off"]), note=BYTE, velocity=BYTE, time=TICKS),
    st.builds(mido.Message, st.just("aftertouch"), channel=st.integers(0, 15), value=BYTE, time=TICKS),
    st.builds(mido.Message, st.just("sysex"), data=st.lists(BYTE, max_size=200), time=TICKS),
    st.builds(mido.MetaMessage, st.just("set_tempo"), tempo=st.integers(1000, 2_000_000), time=TICKS),
    st.builds(mido.MetaMessage, st.just("text"), text=st.sampled_from(["", "MTrk", "x" * 200]), time=TICKS),
)


@given(st.lists(st.lists(EVENT, max_size=10), min_size=1, max_size=3))
def test_a_sound_file_is_read_as_mido_reads_it(tmp_path_factory, tracks):
    path, expected, time = score(tmp_path_factory.getbasetemp() / "any.mid", *tracks), [], 0
    for message in mido.MidiFile(path):
        time += message.time
        expected += [(pytest.approx(time), message.bytes())] * (not message.is_meta)
    ours = [
        (each.time, [0xF0, *each.data, 0xF7] if each.status == 0xF0 else list(each[1 : 3 if each.kind == 0xD0 else 4]))
        for each in read_midi(path)
        if each.status <= 0xF0
    ]
    assert ours == expected
