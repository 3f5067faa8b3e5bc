import pytest
from hypothesis import given
from hypothesis import strategies as st
from support.wind import OFF, ON, Rig

from pytimbre.wind.midi_tuning import MidiTuning

NAME = [32] * 16
DUMP = [byte for key in range(128) for byte in ((70, 32, 0) if key == 62 else (127, 127, 127))]
OCTAVE, FINE_OCTAVE = [64, 64, 34, *[64] * 9], [64, 0, 64, 0, 96, 0, *[64, 0] * 9]


@pytest.mark.parametrize(
    ("body", "pitch"),
    [
        ([8, 1, 5, *NAME, *DUMP, 0], 70.25),
        ([8, 4, 1, 5, *NAME, *DUMP, 0], 70.25),
        ([8, 2, 0, 2, 60, 61, 0, 0, 62, 63, 64, 0], 63.5),
        ([8, 7, 3, 0, 1, 62, 63, 64, 0], 63.5),
        ([8, 5, 0, 0, *NAME, *OCTAVE, 0], 61.7),
        ([8, 6, 0, 0, *NAME, *FINE_OCTAVE, 0], 62.5),
        ([8, 8, 0, 0, 1, *OCTAVE], 61.7),
        ([8, 8, 3, 127, 126, *OCTAVE], 62),  # every channel but ours
        ([8, 9, 3, 127, 127, *FINE_OCTAVE], 62.5),
        ([4, 3, 0, 32], 61.5),
        ([4, 4, 0, 67], 65),
        ([4, 1, 0, 100], 62),
    ],
)
def test_each_tuning_message(body, pitch):
    rig = Rig()
    rig.send(0xF0, 0x7E, 0x7F, *body, 0xF7)
    rig.send(ON, 62, 100)
    assert rig.pitch() == pitch
    rig.send(OFF, 62, 0)
    assert not rig.sounds()


def test_only_a_real_time_message_moves_a_note_that_sounds_and_a_program_can_be_chosen():
    rig = Rig()
    rig.send(ON, 62, 100)
    rig.send(0xF0, 0x7E, 0, 8, 7, 0, 1, 1, 62, 65, 0, 0, 0xF7)
    assert rig.pitch() == 62
    rig.send(0xF0, 0x7F, 0, 8, 2, 2, 1, 62, 67, 0, 0, 0xF7)
    assert rig.pitch() == 67
    rig.enter(3, 1)
    rig.send(ON, 62, 100, after=1)
    assert rig.pitch() == 65
    rig.send(OFF, 62, 0, after=1)
    assert not rig.sounds()


@given(st.sampled_from([4, 8]), st.integers(0, 10), st.lists(st.integers(0, 127), max_size=50))
def test_any_message_leaves_pitches_near_the_keyboard(kind, form, body):
    midi_tuning = MidiTuning()
    midi_tuning.receive(bytes([0x7F, 0, kind, form, *body]))
    assert all(-2 <= (midi_tuning.pitch(key, 1, None) or key) <= 130 for key in range(128))
    assert abs(midi_tuning.semitones) <= 65
