import numpy as np
import pytest
from support import signals
from support.harness import LOCAL, Program


def test_a_streamed_voice_leaves_the_speakers_until_its_part_goes(harness):
    pd, engine, streamer = Program(harness), harness.app.engine, harness.app.objects["clarinet"]._streamer
    pd.join("pt1", "sound", "clarinet")
    for words in (("/pt1/stream", 44100), ("/clarinet/gain", 0.5), ("/clarinet/life", 0), ("/clarinet/note", 69)):
        pd.say(*words)
    sound = []
    for _ in range(50):
        pd.say("/pt1/stream", 44100, len(sound) // 64)
        assert not engine.run(960).any()
        streamer._step()
        sound += [sample for _, _, *samples in pd.told("/pt1/sound") for sample in samples]
    assert pd.told("/pt1/sound")[-1][1] == pytest.approx(2 / 440)
    steady = np.array(sound[-22050:])
    assert abs(signals.cents_from(steady, 440, 44100)) < 2
    pd.close("pt1")
    assert signals.level_db(engine.run(24_000)[12_000:]) == pytest.approx(signals.level_db(steady), abs=0.1)


def test_limits(harness):
    assert "16000 Hz" in harness.refuses(LOCAL, "/clarinet/stream", 8000)
    errors = [harness.refuses((LOCAL[0], port), "/clarinet*/stream", 48000) for port in (1, 2, 3)]
    assert errors == ["", "", "32 voices are being streamed already"]
    harness.say((LOCAL[0], 1), "/clarinet*/stream", 0)
    assert not harness.refuses((LOCAL[0], 3), "/clarinet*/stream", 48000)
