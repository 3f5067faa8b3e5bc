"""A real daemon on a stand-in for Windows' audio, and on Linux's real sound servers."""

import json
import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from support.jack import on, real_time_threads
from support.processes import COMMAND, ROOT, end, require, until
from support.running import listen_for

from pytimbre.jit.cache import cache_folder

SPEAKERS, MICROPHONE = ["Speakers (USB Audio)", "output", 48000], ["Microphone (Webcam)", "input", 44100]


@pytest.fixture
def plug(tmp_path, monkeypatch):
    shutil.copy(ROOT / "tests/support/stand_ins/sounddevice.py", tmp_path)
    monkeypatch.setenv("PYTHONPATH", os.pathsep.join([str(tmp_path), os.environ.get("PYTHONPATH", "")]))
    monkeypatch.delenv("SD_ENABLE_ASIO", raising=False)

    def plug(*devices):
        Path("next.json").write_text(json.dumps(devices))
        Path("next.json").replace("devices.json")

    return plug


def test_two_rates_a_dropout_and_another_usb_port(plug, serve):
    plug(SPEAKERS, MICROPHONE)
    daemon = serve("--device", "Speakers (USB Audio)", "--input-device", "Webcam", backend="auto")
    client = daemon.client
    on(client, "portaudio")
    until(lambda: "48000 Hz, 2 outputs, 2 inputs from Microphone" in daemon.log)
    listen_for(client, 0.5)
    before = client.get("/daemon/dropouts")
    Path("stall").touch()
    client.reaches("/daemon/dropouts", lambda count: count > before)
    assert "has stopped" not in daemon.log
    plug(["Speakers (2- USB Audio)", *SPEAKERS[1:]], MICROPHONE)
    client.reaches("/daemon/device", lambda name: name.startswith("Speakers (2- USB"))
    assert "ASIO" not in Path("happened.txt").read_text()


def test_asio_is_loaded_when_it_is_named_and_then_seldom(plug, serve):
    plug(SPEAKERS)
    listen_for(serve("--device", "Scarlett (ASIO)", backend="auto").client, 2.5)
    for flags in ([], ["--asio"]):
        subprocess.run([*COMMAND, "devices", *flags], capture_output=True, check=True)
    assert Path("happened.txt").read_text().splitlines() == ["looked with ASIO", "looked", "looked with ASIO"]


def test_a_stream_that_keeps_dying_gets_a_safer_latency(plug, serve):
    plug(["Flaky", "output", 48000])
    daemon = serve(backend="auto")
    until(lambda: "safer latency, of 50 ms" in daemon.log, 30)
    on(daemon.client, "portaudio")
    listen_for(daemon.client, 1.5)
    assert daemon.log.count("has stopped") == 2


SLOW_COMPUTER = """
import sys, time
from pytimbre.clarinet import calibration
from pytimbre.cli import main
from pytimbre.daemon.audio import driver
from pytimbre.daemon.supervision import workers
workers.HUNG_S, driver._STUCK_S, quick, made = 1.0, 1.5, calibration.tables, {48000}
calibration.tables = lambda rate: (rate in made or time.sleep(2.5), made.add(rate), quick(rate))[-1]
main()
"""


def test_a_new_rates_tuning_may_take_longer_than_a_hang(plug, serve):
    plug(["Speakers", "output", 44100])
    daemon = serve(backend="auto", command=[sys.executable, "-c", SLOW_COMPUTER])
    daemon.client.reaches("/daemon/rate", lambda rate: rate == 44100, 30)
    daemon.client.send("/clarinet/note", 69)
    daemon.client.hears(440)
    assert "hung" not in daemon.log


@pytest.fixture
def pulseaudio(tmp_path, monkeypatch):
    """A server of our own with a null sink, as ALSA's default device."""
    require("pulseaudio")
    socket = tmp_path / "socket"
    (tmp_path / ".asoundrc").write_text("pcm.!default { type pulse }\nctl.!default { type pulse }\n")
    monkeypatch.setenv("PYTIMBRE_CACHE", str(cache_folder(__name__).parent))
    for name, value in (("HOME", tmp_path), ("XDG_RUNTIME_DIR", tmp_path), ("PULSE_SERVER", f"unix:{socket}")):
        monkeypatch.setenv(name, str(value))
    modules = ["module-null-sink rate=48000", f"module-native-protocol-unix socket={socket} auth-anonymous=1"]
    line = ["pulseaudio", "-n", "--exit-idle-time=-1", "--use-pid-file=no", *(f"--load={each}" for each in modules)]
    server = subprocess.Popen(line, stderr=subprocess.DEVNULL)
    until(socket.exists)
    yield
    end(server)


@pytest.mark.linux("PulseAudio and ALSA")
def test_on_pulseaudio_it_settles_and_its_callback_is_real_time(pulseaudio, serve):
    daemon = serve(backend="auto")
    client = daemon.client
    client.send("/clarinet/note", 69)

    def has_settled():
        on(client, "portaudio")
        told = daemon.log
        listen_for(client, 4)
        return daemon.log == told

    assert until(has_settled, 60)
    client.hears(440, "input")  # the sink's monitor
    may_be_real_time = subprocess.run(["chrt", "-f", "1", "true"], capture_output=True).returncode == 0
    assert len(real_time_threads(daemon.process.pid)) == may_be_real_time
