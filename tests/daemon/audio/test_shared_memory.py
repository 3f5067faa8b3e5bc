from pathlib import Path

import psutil
from support import signals
from support.jack import on


def page_faults(pid):
    return int(Path(f"/proc/{pid}/stat").read_text().rpartition(")")[2].split()[7])


def test_playing_listening_and_recording_make_the_audio_thread_ask_for_no_page(serve, jack, tmp_path):
    jack.start()
    sound = signals.written(tmp_path / "in.wav", signals.tone(500))
    daemon = serve("--record", "take.wav", "--input", sound, backend="auto")
    client, (device,) = daemon.client, psutil.Process(daemon.process.pid).children()
    on(client, "portaudio")
    before = page_faults(device.pid)
    client.send("/daemon/subscribe", "/{clarinet*,input}/rms")
    for voice in ("", *range(2, 17)):
        client.send(f"/clarinet{voice}/note", 69)
    client.values("/clarinet16/rms", 120)
    assert page_faults(device.pid) - before < 20  # the rings alone would take a thousand
