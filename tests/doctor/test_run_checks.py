"""The whole command, with the daemon that it starts."""

import itertools
import re
import socket
import subprocess
import sys
import threading

import psutil
import pytest
from click.testing import CliRunner
from support.jack import Controller, on
from support.processes import COMMAND, end
from support.running import free_port

from pytimbre.cli import main
from pytimbre.doctor import audio_output, microphone, midi_input, trial_daemon

pytestmark = pytest.mark.live


@pytest.fixture(autouse=True)
def quick(tmp_path, monkeypatch):
    """Shorter waits, and none of the user's own patches."""
    monkeypatch.setattr("pytimbre.files.patch_installer.pd_folders", lambda: [tmp_path / "pd"])
    monkeypatch.setattr("pytimbre.files.patch_installer.max_folders", list)
    for module, name in ((audio_output, "_CHORD_S"), (microphone, "_LISTEN_S"), (microphone, "_OPENING_S")):
        monkeypatch.setattr(module, name, 1.0)
    monkeypatch.setattr(midi_input, "_PORTS_S", 1.0)


def findings(report):
    """By topic: the verdict, and the text with its remedy on one line."""
    rows = re.findall(r"(?m)^(ok|skip|WARN|FAIL) +(\w+) +(.*(?:\n {17}.*)*)", report)
    return {topic: (verdict, " ".join(text.split())) for verdict, topic, text in rows}


def play_into_the_daemon(jack, player, done):
    """Connects a sine of amplitude 0.2 to its input as that appears, and blows again and again."""
    connected, breath = False, itertools.cycle((5, 20, 50, 90, 70, 30, 0))
    while not done.wait(0.1):
        player.send(0xB0, 2, next(breath))
        if not connected and "PortAudio:in_0" in jack.ports():
            line = ["jack_connect", "tone:output1", "PortAudio:in_0"]
            connected = subprocess.run(line, capture_output=True).returncode == 0


def test_on_jack_with_a_tone_and_a_controller(jack):
    jack.start(block=1024)
    tone, done = subprocess.Popen(["jack_simple_client", "tone"], stderr=subprocess.DEVNULL), threading.Event()
    try:
        with Controller() as player:
            playing = threading.Thread(target=play_into_the_daemon, args=(jack, player, done))
            playing.start()
            try:
                # Its status is left open: a busy machine has dropouts of its own.
                said = CliRunner().invoke(main, ["doctor", "--port", str(free_port())], catch_exceptions=False).output
            finally:
                done.set()
                playing.join()
    finally:
        end(tone)
    found = findings(said)
    assert said.index("Playing a soft A") < said.index("blow into it")
    assert found["Audio"][0] == "ok"
    assert re.search(r"JACK.*48000 Hz.* A at 440 Hz", found["Audio"][1])
    assert "blocks of 1024" in found["Latency"][1]
    assert "of 4 voices" in found["Dropouts"][1]
    assert "level -17 dBFS" in found["Input"][1]
    assert found["Breath"] == ("ok", "cc2, playing /clarinet")
    assert "  MIDI: listening to controller:out." in said


def test_with_no_device_it_fails_and_leaves_the_piece_alone(cli, tmp_path):
    (tmp_path / "take.wav").write_text("last night's")
    (tmp_path / "show.toml").write_text('device = "Anna\'s Scarlett"\nrecord = "take.wav"\nmidi = "EWI"\n')
    before = psutil.Process().children()
    said = cli("doctor", "--config", "show.toml", "--port", free_port(), status=1)
    found = findings(said)
    assert [found[topic][0] for topic in ("Port", "Audio", "Input", "MIDI")] == ["ok", "FAIL", "skip", "FAIL"]
    assert "was not found" in found["Audio"][1]
    assert "Scarlett" in said
    assert "Anna" not in said
    assert str(tmp_path) not in said
    assert [path.read_text() for path in tmp_path.glob("take*")] == ["last night's"]
    assert psutil.Process().children() == before


def test_a_running_daemon_is_only_read(jack, serve, cli, monkeypatch):
    jack.start(block=1024)
    daemon = serve(backend="auto")
    on(daemon.client, "portaudio")
    daemon.client.send("/clarinet/note", 69)
    monkeypatch.setattr("pytimbre.doctor.run_checks.TrialDaemon", None)
    found = findings(cli("doctor", "--port", daemon.port))
    assert "only read" in found["Port"][1]
    assert [found[topic][0] for topic in ("Audio", "Tests")] == ["ok", "skip"]
    daemon.client.hears(440)
    assert daemon.client.get("/clarinet/gain") == 1


def test_another_programs_port_and_a_daemon_that_does_not_start(cli, monkeypatch):
    monkeypatch.setattr(trial_daemon, "python_command", lambda *_: [sys.executable, "-c", "import no_such_numba"])
    with socket.socket(socket.AF_INET, socket.SOCK_DGRAM) as other:
        other.bind(("127.0.0.1", 0))
        found = findings(cli("doctor", "--port", other.getsockname()[1], status=1))
    assert found["Port"][0] == found["Daemon"][0] == "FAIL"
    assert "another program" in found["Port"][1]
    assert "No module named 'no_such_numba'" in found["Daemon"][1]


def test_a_library_that_does_not_load_is_a_finding(cli, monkeypatch):
    monkeypatch.setitem(sys.modules, "pytimbre.daemon.config", None)
    assert findings(cli("doctor", status=1))["Daemon"][0] == "FAIL"


def test_a_bad_option_gives_one_line():
    done = subprocess.run([*COMMAND, "doctor", "--rate", "8000"], capture_output=True, text=True)
    assert (done.returncode, done.stdout, len(done.stderr.splitlines())) == (1, "", 1)
