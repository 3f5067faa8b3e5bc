import signal

import numpy as np
import pytest
import soundfile
from support import signals

from pytimbre.daemon.audio.recorder import Recorder
from pytimbre.engine.engine import Engine


@pytest.mark.posix("signals")
@pytest.mark.parametrize("stop", [signal.SIGINT, signal.SIGTERM, getattr(signal, "SIGKILL", None)])
def test_a_recording_is_whole_however_the_daemon_ends_and_the_last_one_is_kept(serve, tmp_path, stop):
    (tmp_path / "take.wav").write_text("yesterday")
    daemon = serve("--record", "take.wav")
    daemon.client.send("/clarinet/life", 0)
    daemon.client.send("/clarinet/note", 69)
    daemon.client.send("/daemon/subscribe", "/clarinet/f0")
    daemon.client.values("/clarinet/f0", 70)
    daemon.process.send_signal(stop)
    assert daemon.process.wait(10) == (-9 if stop == signal.SIGKILL else 0)
    assert abs(signals.cents_from(signals.read("take.wav")[-24000:-4800], 440)) < 1
    assert "should be" not in soundfile.info("take.wav").extra_info
    assert (tmp_path / "take-1.wav").read_text() == "yesterday"


def test_a_recording_keeps_its_pitch_through_a_change_of_rate(tmp_path):
    engine = Engine(48000)
    recorder = Recorder(engine, tmp_path / "take.wav")
    recorder.start()
    for rate in (48000, 44100):
        engine.set_rate(rate)
        start = engine.frame
        engine.run(rate // 2)
        engine.state.output_ring[0, start : engine.frame] = 0.5 * np.sin(2 * np.pi * 440 * np.arange(rate // 2) / rate)
    recorder.step()
    recorder.step()
    recorder.close()
    take = soundfile.read(tmp_path / "take.wav")[0][:, 0]
    assert max(abs(signals.cents_from(half, 440)) for half in np.array_split(take, 2)) < 1
