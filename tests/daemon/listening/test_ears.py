import numpy as np
import pytest
from support import signals

from pytimbre import analyze


def test_each_input_channel_streams_what_analyze_writes(serve):
    sounds = signals.saw(220), signals.tone(330)
    client = serve("--input", signals.written("in.wav", np.column_stack(sounds), subtype="FLOAT")).client
    for source, sound in zip(("input", "input2"), sounds, strict=True):
        frames = analyze(signals.written("one.wav", sound, subtype="FLOAT")).frames[60]
        for name in ("brightness", "f0", "odd", "tristimulus2", "loudness"):
            client.reaches(f"/{source}/{name}", lambda value, want=frames[name]: value == pytest.approx(want, rel=2e-3))


def test_notes_and_transitions_come_live_even_across_a_long_rest(client):
    client.send("/daemon/subscribe", "/clarinet/{onset,note_on,note_off,transition,loudness}")
    client.sync()
    for pitch in (62, 67):
        client.send("/clarinet/note", pitch, 90)
        client.wait("/clarinet/onset")
        assert client.wait("/clarinet/note_on")[0] == pytest.approx(pitch, abs=0.1)
        if pitch == 67:
            assert client.wait("/clarinet/transition")[0] > 0.8
        client.send("/clarinet/note", pitch, 0)
        assert client.wait("/clarinet/note_off")[0] == pytest.approx(pitch, abs=0.1)
        client.values("/clarinet/loudness", 80)


def test_bands_and_lists_are_streamed_and_got_as_analyze_gives_them(serve):
    path = signals.written("in.wav", signals.saw(220), subtype="FLOAT")
    client = serve("--input", path).client
    client.send("/daemon/subscribe", "/input/{chroma,mid}")
    assert np.argmax(client.wait("/input/chroma", lambda *values: max(values) == 1 and min(values) < 0.1)) == 9
    client.wait("/input/mid", lambda level: level > 0.01)
    for name, length in (("mel", 40), ("mfcc", 13)):
        client.send("/daemon/get", f"/input/{name}")
        assert len(client.wait(f"/input/{name}")) == length
