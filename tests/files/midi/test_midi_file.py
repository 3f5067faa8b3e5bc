import contextlib
import struct

import mido
import numpy as np
from hypothesis import given
from hypothesis import strategies as st
from support.scores import note, score

import pytimbre
from pytimbre.files.midi.midi_file import read_midi
from pytimbre.performance.voice_allocation import allocate_voices


def test_smpte_time_foreign_chunks_and_a_riff_wrapper(tmp_path):
    data = score(tmp_path / "s.mid", note(60, 1000), division=-(25 << 8) + 40).read_bytes()
    (tmp_path / "s.mid").write_bytes(
        b"RIFF....RMIDdata...." + data[:14] + b"XFIH" + struct.pack(">I", 2) + b"hi" + data[14:]
    )
    assert [each.time for each in read_midi(tmp_path / "s.mid")] == [0, 1, 1]


@given(st.lists(st.tuples(st.integers(0, 70), st.integers(0, 255)), max_size=5), st.integers(0, 70))
def test_a_damaged_file_is_read_or_refused(tmp_path_factory, damage, cut):
    path = tmp_path_factory.getbasetemp() / "damaged.mid"
    data = bytearray(score(path, [mido.MetaMessage("set_tempo"), *note(60, 480), *note(64, 480)]).read_bytes())
    for place, value in damage:
        data[place % len(data)] = value
    path.write_bytes(data[: len(data) - cut // 8])
    with contextlib.suppress(pytimbre.PytimbreError):
        times = [message.time for _, message in allocate_voices(read_midi(path)).messages]
        assert times == sorted(times)
        assert np.isfinite(times).all()
