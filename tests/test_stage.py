"""It keeps going: against real JACK, with things going wrong."""

import contextlib
import os
import resource
import signal
import subprocess
import sys
import threading
import time
from pathlib import Path

import numpy as np
import psutil
import pytest
import soundfile
from support import signals
from support.jack import Controller
from support.processes import COMMAND, until
from support.running import Client, bundle, message

from pytimbre import load_curve
from pytimbre.daemon import workers
from pytimbre.daemon.recorder import Recorder
from pytimbre.engine.engine import Engine


def on(client, backend):
    return client.reaches("/daemon/backend", lambda name: name == backend)


def page_faults(pid):
    return int(Path(f"/proc/{pid}/stat").read_text().rpartition(")")[2].split()[7])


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


def test_it_plays_when_its_launcher_has_closed_the_standard_descriptors(serve, jack):
    jack.start()
    on(serve(backend="auto", preexec_fn=lambda: os.closerange(0, 3)).client, "portaudio")


def test_a_device_at_too_low_a_rate_is_named_with_its_rate(serve, jack):
    jack.start(22050)
    daemon = serve(backend="auto")
    assert until(lambda: "runs at 22050 Hz" in daemon.log)


def test_a_named_device_is_never_swapped_for_another(serve, jack):
    jack.start()
    daemon = serve("--device", "Scarlett", backend="auto")
    assert daemon.client.get("/daemon/backend") == "null"
    assert "'Scarlett' is not there" in daemon.log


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


def test_a_killed_daemon_leaves_no_sound_and_no_process(serve, jack):
    jack.start()
    daemon = serve(backend="auto", midi=None)
    children = psutil.Process(daemon.process.pid).children()
    daemon.process.kill()
    until(lambda: not any(port.startswith(("PortAudio", "pytimbre")) for port in jack.ports()))
    until(lambda: all(not child.is_running() or child.status() == psutil.STATUS_ZOMBIE for child in children))


def test_a_jack_midi_controller_plays_and_is_unplugged_and_plugged_in_again_mid_note(serve, jack):
    jack.start()
    client = serve(backend="auto", midi="controller").client
    for channel, breath, voice in ((0, 2, "clarinet"), (0, 11, "clarinet"), (2, 2, "clarinet3")):
        with Controller() as controller:
            client.reaches("/daemon/midi", lambda ports: "controller" in ports)
            for value in (5, 20, 50, 90):
                controller.send(0xB0 + channel, breath, value)
            controller.send(0x90 + channel, 69, 100)
            client.hears(440, voice)
            assert client.get(f"/{voice}/breath_found") == f"cc{breath}"
        client.hears(0, voice)
        assert client.get("/daemon/midi") == "none"


def test_a_dead_patchs_note_ends_but_a_one_shot_senders_drone_stays(client):
    patch, wind, one_shot = (Client(client.peer[1]) for _ in range(3))
    patch.send("/daemon/ping")
    lease = patch.wait("/daemon/pong")
    patch.send("/clarinet/note", 69)
    wind.send("/daemon/subscribe", "/clarinet2/f0")
    wind.send("/clarinet2/midi", 0x90, 69, 100)
    one_shot.send("/clarinet3/note", 69)
    start = time.monotonic()
    for voice in ("clarinet", "clarinet2"):
        client.hears(440, voice)
    for voice in ("clarinet", "clarinet2"):
        client.hears(0, voice, seconds=20)
    assert time.monotonic() - start > 9.9
    client.hears(440, "clarinet3")
    patch.send("/daemon/ping")
    assert patch.wait("/daemon/pong") != lease
    assert list(wind.messages(0.2))  # what its subscription had sent, which has filled its socket
    assert not wind.sync()
    assert not list(wind.messages(0.1))


def sabotaged(failures):
    """The command, with an analysis thread that fails so many times once it has work."""
    code = f"""
from pytimbre.cli import main
from pytimbre.daemon.ears import Ear
listen, left = Ear.listen, [{failures}]
def failing(*arguments):
    left[0] -= 1
    if left[0] >= 0:
        raise RuntimeError("sabotage")
    listen(*arguments)
Ear.listen = failing
main()"""
    return [sys.executable, "-c", code]


def test_a_failed_worker_is_logged_and_restarted(serve):
    daemon = serve(command=sabotaged(2))
    daemon.client.send("/clarinet/note", 69)
    daemon.client.hears(440)
    assert "analysis thread failed" in daemon.log


def test_a_worker_that_keeps_failing_ends_the_daemon(serve):
    daemon = serve(command=sabotaged(99))
    daemon.client.send("/daemon/subscribe", "/clarinet/f0")
    assert daemon.process.wait(20) == 1
    assert "keeps failing" in daemon.log


def test_a_hung_worker_is_noticed():
    release = threading.Event()
    worker = workers.Worker("stuck", lambda: release.wait() and 1)
    worker.start()
    assert until(lambda: worker.trouble(workers.HUNG_S / 2)) == "the stuck thread has hung"
    worker.stop()
    release.set()


def test_when_the_disk_fills_what_was_stored_stays_whole(serve, library):
    daemon = serve("--record", "take.wav")
    client = daemon.client
    client.send("/clarinet/note", 69)
    client.send("/daemon/subscribe", "/daemon/notice")
    client.send("/follower/write", 2, 1, 0, 500, 500)
    for address in ("/follower/save", "/daemon/save_preset"):
        client.send(address, "kept")
        client.wait("/daemon/saved")
    before = {path: path.read_bytes() for path in library.rglob("*") if path.is_file()}
    until(lambda: soundfile.info("take.wav").frames > 48000 if (library.parent / "take.wav").stat().st_size else 0)
    resource.prlimit(daemon.process.pid, resource.RLIMIT_FSIZE, (100, 100))  # every write now fails, as on a full disk
    client.wait("/daemon/notice", lambda words: "Recording stopped" in words)
    client.send("/clarinet/lip", 1)
    for address in ("/follower/save", "/daemon/save_preset"):
        assert "cannot write" in client.refusal(address, "kept")
    client.hears(440)
    assert daemon.stop() == 0
    assert {path: path.read_bytes() for path in library.rglob("*") if path.is_file()} == before
    assert abs(signals.cents_from(signals.read("take.wav")[24000:48000], 440)) < 1


def test_a_kill_while_saving_leaves_a_whole_curve(serve):
    daemon = serve()
    client = daemon.client
    for offset in range(0, 60_000, 6000):
        client.send("/follower/write", 60_000, 100, offset, *[700.0] * 6000)
        client.sync()
    for _ in range(20):
        client.send("/follower/save", "big")
    client.wait("/daemon/saved")
    daemon.process.kill()
    assert len(load_curve("big").time) == 60_000


def test_it_works_with_no_home_folder_to_write_in(serve, tmp_path, monkeypatch):
    (tmp_path / "home").write_text("a file, so that nothing can be made under it, even by root")
    for name in ("XDG_CACHE_HOME", "XDG_DATA_HOME", "PYTIMBRE_LIBRARY", "PYTIMBRE_CACHE"):
        monkeypatch.delenv(name, raising=False)
    monkeypatch.setenv("HOME", str(tmp_path / "home"))
    monkeypatch.setenv("TMPDIR", str(tmp_path))
    client = serve().client
    client.send("/clarinet/note", 69)
    client.hears(440)
    assert "cannot write" in client.refusal("/daemon/save_preset", "x")


def test_a_flood_loses_no_note_off_and_leaves_memory_audio_and_the_log_alone(serve, jack):
    jack.start(block=1024, control=True)
    daemon = serve(backend="auto")
    client, flooder, process = daemon.client, Client(daemon.port), psutil.Process(daemon.process.pid)
    burst = bundle(
        *[message("/clarinet/breath", 0.5 + n / 1000) for n in range(98)], message("/clarinet/wrong"), message("/x")
    )
    client.send("/clarinet/note", 69)
    client.hears(440)
    memory, start = process.memory_info().rss, time.monotonic()
    for index in range(5000):  # 50,000 messages a second for 10 s, on loopback
        flooder.raw(burst)
        if index % 25 == 24:
            client.sync()  # so that everything so far has been read, and none of it dropped by the socket
            time.sleep(max(start + index / 500 - time.monotonic(), 0))
    client.send("/clarinet/note", 69, 0)
    client.hears(0)
    assert process.memory_info().rss - memory < 20 << 20
    assert jack.late_blocks("PortAudio") <= jack.late_blocks("control") + 3
    assert len(list(flooder.messages(0.1))) < 100 + 12 * (time.monotonic() - start)
    assert len(daemon.log.splitlines()) < 30


def test_loading_a_long_recording_costs_no_dropout(serve, jack, tmp_path):
    path = signals.written(tmp_path / "long.wav", np.tile(signals.play(signals.melody([60, 64, 67], 0.5)), 300))
    jack.start(block=1024, control=True)
    client = serve(backend="auto").client
    client.send("/clarinet/note", 69)
    client.hears(440)
    client.send("/follower/curve", str(path))
    assert client.wait("/follower/loaded", seconds=60)[2] == 900
    assert jack.late_blocks("PortAudio") <= jack.late_blocks("control") + 3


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


def test_the_demo_plays_where_it_can(jack):
    jack.start()
    demo = subprocess.Popen([*COMMAND, "demo"], stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, text=True)
    try:
        until(lambda: "PortAudio:out_0" in jack.ports() or demo.poll() is not None, 120)
        assert demo.poll() is None
    finally:
        demo.terminate()
    assert "Playing the clarinet" in demo.communicate(timeout=10)[0]


def test_a_listening_test_plays_on_a_device_and_ends_cleanly(jack, tmp_path):
    jack.start()
    for name in "abc":
        signals.written(tmp_path / f"{name}.wav", signals.tone(220, seconds=0.1))
    line = [*COMMAND, "ratings", ".", "--rater", "simulated"]
    done = subprocess.run(line, input="0.5\nq\n", capture_output=True, text=True, timeout=60, check=True)
    assert "2 pairs are left" in done.stdout


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        (["--input", "absent.wav"], "absent.wav: no such file"),
        (["--record", "take.mp3"], ".wav"),
        (["--config", "absent.toml"], "no such file"),
        (["--send", "nowhere"], "HOST:PORT"),
        (["--preset", "gone"], "no preset"),
        (["--rate", "8000"], "from 32000"),
    ],
)
def test_a_bad_start_gives_one_line(flags, cause):
    done = subprocess.run(
        [*COMMAND, "serve", "--port", "0", "--backend", "null", *flags], capture_output=True, text=True, timeout=120
    )
    assert (done.returncode, len(done.stderr.splitlines())) == (1, 1)
    assert cause in done.stderr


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
