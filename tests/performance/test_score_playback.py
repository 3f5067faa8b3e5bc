import soundfile
from support.signals import melody, timed

import pytimbre
from pytimbre.files.midi.midi_file import write_midi


def test_voices_on_their_own_outputs(tmp_path):
    write_midi(tmp_path / "s.mid", timed(melody([60], 0.5) + melody([67], 0.5, channel=1)))
    pytimbre.render("s.mid", "out.wav", settings={"clarinet2/output": 4, "clarinet/output": 3})
    assert [bool(channel.any()) for channel in soundfile.read("out.wav")[0].T] == [False, False, True, True]
