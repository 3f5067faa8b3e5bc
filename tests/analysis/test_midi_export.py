import numpy as np
import pytest
from support.signals import RATE, hertz, tone

from pytimbre.analysis.analyze import analyze_blocks
from pytimbre.analysis.midi_export import transcription
from pytimbre.midi import CONTROL, NOTE_ON, PITCH_BEND


def test_bend_states_its_range_comes_before_the_note_and_follows_vibrato():
    def semitones(time):
        return 0.2 + 0.25 * np.sin(2 * np.pi * 5 * time)

    heard = analyze_blocks([tone(hertz(69 + semitones(np.arange(RATE) / RATE)))], RATE)
    messages = sorted(transcription(heard.notes, heard.frames, 1.0, bend=True), key=lambda each: each.time)
    controls = [(each.first, each.second) for each in messages if each.kind == CONTROL]
    assert controls == [(101, 0), (100, 0), (6, 2), (38, 0), (101, 127), (100, 127)]
    assert [each.kind for each in messages[7:9]] == [PITCH_BEND, NOTE_ON]
    assert messages[8].first == 69
    bends = [each for each in messages if each.kind == PITCH_BEND and 0.1 < each.time < 0.9]
    assert len(bends) > 50
    for each in bends:
        assert (each.second * 128 + each.first - 8192) / 4096 == pytest.approx(semitones(each.time), abs=0.06)
    assert PITCH_BEND not in [each.kind for each in transcription(heard.notes, heard.frames, 1.0)]
