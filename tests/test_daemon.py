"""The protocol, against a real daemon."""

import signal
import subprocess
import time

import numpy as np
import pytest
import soundfile
from support import signals
from support.processes import COMMAND, require
from support.running import Client, bundle, message

from pytimbre.daemon.addresses import ADDRESSES


def test_it_says_where_it_listens_and_why_nothing_is_heard(serve):
    daemon = serve(backend="auto", midi=None)
    assert f"127.0.0.1:{daemon.port}" in daemon.log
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


def test_numbers_of_any_type_are_taken_and_clamped(client):
    for given, expected in (((1, "i"), 1), ((0.25, "d"), 0.25), ((0, "h"), 0), (True, 1), (-3.0, 0), (7, 1)):
        client.send("/clarinet/breath", given)
        assert client.get("/clarinet/breath") == expected


def test_a_wrong_message_changes_nothing_and_says_why(client):
    for arguments, cause in (
        (("/clarinet/lip", float("nan")), "finite number"),
        (("/clarinet/lip", "firm"), "'firm'"),
        (("/clarinet/lip",), "got 0 arguments"),
        (("/clarinet/lpi", 1), "nearest is /clarinet/lip"),
        (("/clarinet/f0", 1), "cannot be set"),
        (("/clarinet/{lip,face}", 1), "player, physical"),
        (("/clarinet/profile", "wx6"), "nearest is wx5"),
        (("/clarinet/midi", 60, 1, 1), "status"),
        (("/follower/source", "tape"), "nearest is tap"),
        (("/follower/play",), "no curve"),
        (("/tap/audio", 0, 48000, "x"), "numbers"),
        (("/daemon/subscribe", "/input/rms", "rtae", 3), "nearest is rate"),
        (("/daemon/reply_port", client.peer[1]), "own port"),
    ):
        assert cause in client.refusal(*arguments)
    assert (client.get("/clarinet/lip"), client.get("/clarinet/profile")) == (0.5, "auto")


def test_every_setting_takes_its_own_default_and_every_value_can_be_got(client):
    kept = {text: member for text, _, member in ADDRESSES.values() if member.kind in ("setting", "status", "stream")}
    for text, member in kept.items():
        if member.kind == "setting" and text.split("/")[1] in ("daemon", "clarinet", "follower"):
            client.send(text, member.value.default)
    client.send("/daemon/get", "/*/*")
    got = {}
    for address, arguments in client.messages(10):
        assert address != "/daemon/error", arguments
        got[address] = arguments[0]
        if got.keys() >= kept.keys():
            break
    assert got.keys() >= kept.keys()
    assert max(map(len, client.datagrams)) <= 1400


def test_patterns_set_many_and_a_button_acts_once(client):
    client.send("/clarinet[2-3]/lip", 0.25)
    assert [client.get(f"/clarinet{n}/lip") for n in ("", 2, 3, 4)] == [0.5, 0.25, 0.25, 0.5]
    client.send("/daemon/ping", 1.0)
    client.send("/daemon/ping", 0.0)
    assert [address for address, _ in client.sync()] == ["/daemon/pong"]


def test_reply_port(client):
    listener = Client()
    client.send("/daemon/reply_port", float(listener.port))
    client.send("/daemon/ping")
    client.send("/nowhere")
    assert listener.wait("/daemon/pong")[0] > 0
    assert listener.wait("/daemon/error")[0] == "/nowhere"


def test_subscribing_sends_settings_on_change_and_unsubscribing_stops_a_stream(client):
    client.send("/daemon/subscribe", "/clarinet/{lip,rms,f0}")
    assert client.wait("/clarinet/lip") == [0.5]
    Client(client.peer[1]).send("/clarinet/lip", 0.75)
    assert client.wait("/clarinet/lip") == [0.75]
    client.send("/daemon/unsubscribe", "/*/rms")
    client.sync()
    client.values("/clarinet/f0", 3)
    assert {address for address, _ in client.messages(0.1)} == {"/clarinet/f0"}


def test_the_physical_controls_take_over_and_breath_takes_back(client):
    for words in (("gamma", 0.5), ("zeta", 0.3), ("note", 53)):
        client.send(f"/clarinet/{words[0]}", words[1])
    client.reaches("/clarinet/f0", lambda f0: 0.96 < f0 / signals.hertz(53) < 0.996)
    client.send("/clarinet/breath", 0.7)
    client.hears(signals.hertz(53))


def test_timetags_sequence_tightly_without_blocking(serve):
    daemon = serve("--record", "take.wav")
    client, start = daemon.client, time.time() + 1.5
    for index in reversed(range(8)):
        client.raw(bundle(message("/clarinet/note", 81, 127), at=start + 0.25 * index))
        client.raw(bundle(message("/clarinet/note", 81, 0), at=start + 0.25 * index + 0.02))
    client.raw(bundle(message("/daemon/ping"), at=start + 2.1))
    client.raw(bundle(message("/clarinet/lip", 1.0), at=start + 3600))
    assert client.get("/clarinet/lip") == 1
    assert time.time() < start
    client.wait("/daemon/pong")
    daemon.stop()
    sounding = np.flatnonzero(signals.read("take.wav"))
    onsets = sounding[np.diff(sounding, prepend=-9999) > 480] / 48000
    assert len(onsets) == 8
    assert np.median(np.abs(np.diff(onsets) - 0.25)) < 0.001


def test_panic_ends_notes_drops_the_schedule_and_unroutes_the_microphone(client):
    client.send("/clarinet3/note", 69)
    client.send("/follower/source", "input")
    client.hears(440, "clarinet3")
    client.raw(bundle(message("/clarinet/lip", 1.0), at=time.time() + 0.3))
    client.send("/daemon/panic")
    client.raw(bundle(message("/daemon/ping"), at=time.time() + 0.4))
    client.wait("/daemon/pong")
    client.hears(0, "clarinet3")
    assert (client.get("/clarinet/lip"), client.get("/follower/source")) == (0.5, "none")


@pytest.mark.parametrize("stop", [signal.SIGINT, signal.SIGTERM, signal.SIGKILL])
def test_a_recording_is_whole_however_the_daemon_ends_and_the_last_one_is_kept(serve, tmp_path, stop):
    (tmp_path / "take.wav").write_text("yesterday")
    daemon = serve("--record", "take.wav")
    daemon.client.send("/clarinet/note", 69)
    daemon.client.send("/daemon/subscribe", "/clarinet/f0")
    daemon.client.values("/clarinet/f0", 70)
    daemon.process.send_signal(stop)
    assert daemon.process.wait(10) == (-9 if stop == signal.SIGKILL else 0)
    assert abs(signals.cents_from(signals.read("take.wav")[-24000:-4800], 440)) < 1
    assert "should be" not in soundfile.info("take.wav").extra_info
    assert (tmp_path / "take-1.wav").read_text() == "yesterday"


def test_liblo_can_play_it(client):
    require("oscsend")
    subprocess.run(["oscsend", "127.0.0.1", str(client.peer[1]), "/clarinet/midi", "m", "00904564"], check=True)
    client.hears(440)


def test_monitor(serve, cli):
    daemon = serve()
    daemon.client.send("/clarinet2/note", 69)
    shown = cli("monitor", "--port", daemon.port, "--once")
    assert all(word in shown for word in ("dropouts 0", "load", "clarinet2", "A4"))
    daemon.stop()
    assert "no daemon answers" in cli("monitor", "--port", daemon.port, "--once", status=1)


def test_a_taken_port_gives_one_line(serve):
    done = subprocess.run([*COMMAND, "serve", "--port", str(serve().port)], capture_output=True, text=True)
    assert (done.returncode, len(done.stderr.splitlines())) == (1, 1)
    assert "is taken" in done.stderr
