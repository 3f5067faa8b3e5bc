import contextlib
import signal
import subprocess

import soundfile
from support import signals
from support.jack import Controller, on
from support.processes import COMMAND, until
from support.running import Client


def test_it_says_where_it_listens_and_why_nothing_is_heard(serve):
    daemon = serve(backend="auto", midi=None)
    until(lambda: f"127.0.0.1:{daemon.port}" in daemon.log)
    if daemon.client.get("/daemon/backend") == "null":  # a developer's computer has a device
        assert "null backend" in daemon.log
        assert "plug one in" in daemon.log or "libportaudio2" in daemon.log


def test_without_portaudio_it_runs_and_names_the_remedy(serve, tmp_path, monkeypatch):
    (tmp_path / "sounddevice.py").write_text("raise OSError('PortAudio library not found')")
    monkeypatch.setenv("PYTHONPATH", str(tmp_path))
    daemon = serve(backend="auto")
    daemon.client.send("/clarinet/note", 69)
    daemon.client.hears(440)
    assert "PortAudio is not installed" in daemon.log


def heard_by_jack(folder):
    """What the daemon's first output really carries."""

    def recorded():
        line = ["jack_rec", "-f", folder / "jack.wav", "-d", "1", "-b", "24", "PortAudio:out_0"]
        with contextlib.suppress(subprocess.TimeoutExpired):  # now and then, JACK never wakes jack_rec
            return subprocess.run(line, capture_output=True, check=True, timeout=5)

    until(recorded, 20)
    samples, rate = soundfile.read(folder / "jack.wav")
    return samples[rate // 4 :], rate


def test_the_device_is_absent_appears_vanishes_dies_and_stalls(serve, jack, tmp_path):
    daemon = serve("--record", "take.wav", "--device", "system", backend="auto", midi=None)
    client, watcher = daemon.client, Client(daemon.port)
    client.send("/clarinet/transpose", 12)
    client.send("/clarinet/note", 57)
    assert client.get("/daemon/backend") == "null"
    for rate, blow in ((48000, signal.SIGTERM), (44100, signal.SIGKILL), (48000, signal.SIGSTOP)):
        jack.start(rate)
        on(client, "portaudio")
        samples, heard_rate = heard_by_jack(tmp_path)
        assert abs(signals.cents_from(samples, 440, heard_rate)) < 15
        watcher.send("/daemon/subscribe", "/daemon/notice")
        watcher.sync()
        jack.process.send_signal(blow)
        watcher.wait("/daemon/notice", lambda words: "has stopped" in words)
        assert client.get("/daemon/backend") == "null"
        client.hears(440)
        jack.process.send_signal(signal.SIGCONT) if blow == signal.SIGSTOP else jack.process.wait()
    on(client, "portaudio")
    client.reaches("/daemon/dropouts", lambda count: count >= 3)
    with Controller():
        client.reaches("/daemon/midi", lambda ports: "controller" in ports)
    assert daemon.stop() == 0
    take, rate = soundfile.read("take.wav")
    for start in range(rate, len(take) - rate, rate):
        assert abs(signals.cents_from(take[start : start + rate // 2, 0], 440, rate)) < 15


def test_a_device_at_too_low_a_rate_is_named_with_its_rate(serve, jack):
    jack.start(22050)
    daemon = serve(backend="auto")
    assert until(lambda: "runs at 22050 Hz" in daemon.log)


def test_a_named_device_is_never_swapped_for_another(serve, jack):
    jack.start()
    daemon = serve("--device", "Scarlett", backend="auto")
    assert daemon.client.get("/daemon/backend") == "null"
    assert "'Scarlett' was not found" in daemon.log


def test_it_is_duplex_hears_its_input_and_plays_it_only_when_asked(serve, jack, tmp_path, cli):
    jack.start()
    client = serve("--block", 256, backend="auto").client
    assert (client.get("/daemon/rate"), client.reaches("/daemon/block", bool)) == (48000, 256)
    assert client.get("/daemon/latency") > 0
    source = subprocess.Popen(
        ["jack_metro", "-b", "60", "-f", "500", "-D", "900", "-n", "tone"], stderr=subprocess.DEVNULL
    )
    try:
        port = until(lambda: [name for name in jack.ports() if name.startswith("tone:")])[0]
        until(lambda: subprocess.run(["jack_connect", port, "PortAudio:in_0"], capture_output=True).returncode == 0)
        client.hears(500, "input")
        assert not heard_by_jack(tmp_path)[0].any()
        client.send("/follower/source", "input")
        assert heard_by_jack(tmp_path)[0].any()
    finally:
        source.kill()
        source.wait()
    assert "JACK" in subprocess.run([*COMMAND, "devices"], capture_output=True, text=True, check=True).stdout


def test_the_count_of_late_blocks_that_other_tests_rely_on_does_rise(jack):
    with jack.start().slow_client():
        assert until(lambda: jack.late_blocks("slow") > 3)
