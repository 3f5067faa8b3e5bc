"""The follower in the daemon: on taps, inputs and the clarinet, with its curves."""

import os
import threading
import time

import numpy as np
import pytest
from scipy.signal import butter, lfilter
from support import signals
from support.running import Client
from support.signals import saw, usual_brightness

from pytimbre import load_curve
from pytimbre.daemon.feeds import TapFeed
from pytimbre.daemon.objects.follower import local_path


def fed(order, sound, size=256):
    feed = TapFeed()
    feed.watch(True)
    for counter, block in order:
        feed.add(counter, 48000, sound[block * size : (block + 1) * size].tolist())
    return feed.read(0)


@pytest.mark.parametrize("wrap", [16, 100, 2**24])
def test_a_taps_counter_may_wrap(wrap):
    sound = saw(220)[: 180 * 256]
    assert np.array_equal(fed([((n - 5) % wrap, n) for n in range(180)], sound), sound)


def test_lost_repeated_and_swapped_blocks_keep_time_and_do_not_click():
    sound, order = saw(233)[: 180 * 256], [n for n in range(180) if n % 20 != 9]
    order[50], order[51] = order[51], order[50]
    order.insert(100, order[99])
    heard = fed([(n, n) for n in order], sound)
    assert len(heard) == len(sound)
    assert signals.brightness(heard)[1] == pytest.approx(usual_brightness(sound), rel=0.03)


class Tap:
    """Sends a looped sound in real time, as a patch does."""

    def __init__(self, port, name, sound, rate):
        self._stop = threading.Event()
        self._thread = threading.Thread(target=self._run, args=(Client(port), name, sound, rate))

    def _run(self, client, name, sound, rate):
        start = time.monotonic()
        for counter in range(10_000):
            block = np.take(sound, counter * 256 + np.arange(256), mode="wrap")
            client.send(f"/{name}/audio", float(counter), float(rate), *block.tolist())
            if self._stop.wait(start + (counter + 1) * 256 / rate - time.monotonic()):
                return

    def __enter__(self):
        self._thread.start()

    def __exit__(self, *_):
        self._stop.set()
        self._thread.join()


def test_a_tap_gets_its_cutoff_and_the_follower_outlasts_a_stop_and_a_change_of_rate(client):
    client.send("/follower8/source", "tap3")
    client.send("/follower8/target", 700)
    for f0, rate in ((220, 44100), (110, 22050)):
        sound = saw(f0, 1, rate)
        with Tap(client.peer[1], "tap3", sound, rate):
            client.hears(f0, "tap3")
            client.send("/daemon/subscribe", "/follower8/{cutoff,gain}")
            cutoff, gain = (np.median(client.values(f"/follower8/{name}", 40)[20:]) for name in ("cutoff", "gain"))
            client.send("/daemon/unsubscribe")
            client.sync()
        filtered = lfilter(*butter(2, cutoff, fs=rate), sound) * gain
        assert usual_brightness(filtered, rate) == pytest.approx(700, rel=0.02)
        assert signals.level_db(filtered) == pytest.approx(signals.level_db(sound), abs=0.3)
        client.hears(0, "tap3")
        assert client.get("/follower8/gain") == 1


def listen_for(client, seconds):
    client.send("/daemon/subscribe", "/follower/goal")
    client.values("/follower/goal", round(60 * seconds))


def test_an_input_is_played_only_when_asked_and_then_shaped_in_stereo(serve):
    sound = saw(220, 1, 44100)
    daemon = serve("--input", signals.written("in.wav", np.c_[sound, 0.5 * sound], 44100), "--record", "out.wav")
    client = daemon.client
    client.hears(220, "input")
    listen_for(client, 0.3)
    for name, value in (("target", 600), ("stereo", 1), ("source", "input")):
        client.send(f"/follower/{name}", value)
    listen_for(client, 1.5)
    assert (client.get("/follower/reach"), client.get("/follower/achieved")) == pytest.approx((0, 600), rel=0.01)
    daemon.stop()
    left, right = signals.soundfile.read("out.wav")[0].T
    assert not left[:14400].any()
    assert usual_brightness(left[-33600:-4800]) == pytest.approx(600, rel=0.02)
    assert right == pytest.approx(0.5 * left, abs=2e-3)


def test_out_of_reach_is_reported(serve):
    client = serve("--input", signals.written("in.wav", saw(880))).client
    client.send("/follower/source", "input")
    for target, reach in ((9000, 1), (300, -1), (1500, 0)):
        client.send("/follower/target", target)
        client.reaches("/follower/goal", lambda goal, target=target: goal == target)
        client.reaches("/follower/reach", lambda got, reach=reach: got == reach)


def test_a_clarinet_is_shaped_in_its_place_and_can_lead_another_follower(serve):
    daemon = serve("--input", signals.written("in.wav", saw(110)), "--record", "out.wav")
    client = daemon.client
    for words in (("/clarinet/note", 57, 127), ("/follower/source", "clarinet"), ("/follower/target", 500)):
        client.send(*words)
    for name, value in (("mode", "live"), ("leader", "clarinet"), ("source", "tap")):
        client.send(f"/follower2/{name}", value)
    listen_for(client, 1.2)
    assert client.get("/follower2/goal") == pytest.approx(client.get("/clarinet/brightness"), rel=0.02)
    daemon.stop()
    assert usual_brightness(signals.read("out.wav")[-28800:-4800]) == pytest.approx(500, rel=0.02)


def test_a_recordings_curve_plays_seeks_and_scrubs(client, tmp_path):
    path = signals.written(tmp_path / "a take.wav", signals.play(signals.melody([57, 69], 1)))
    curve = load_curve(path)
    for words in (("source", "tap"), ("curve", str(path)), ("play",)):
        client.send(f"/follower/{words[0]}", *words[1:])
    assert client.wait("/follower/loaded")[1:] == pytest.approx([curve.duration, 2])
    client.reaches("/follower/playhead", lambda share: 0 < share < 0.5)
    client.send("/follower/seek", 2.3)
    client.reaches("/follower/playhead", lambda share: share == 1, seconds=1.5)
    client.send("/follower/position", 0.25)
    expected = np.interp(0.25 * curve.duration, curve.time, curve.brightness)
    client.reaches("/follower/goal", lambda goal: goal == pytest.approx(expected, rel=1e-4))
    client.send("/follower/stop")
    client.reaches("/follower/mix", lambda mix: mix == 0)


def test_notes_told_by_osc_or_midi_or_heard_take_their_shapes(client):
    for words in (("source", "clarinet"), ("mode", "note"), ("write", 2, 1, 0, 800, 800)):
        client.send(f"/follower/{words[0]}", *words[1:])
    client.send("/follower/curve", "sforzando")  # recorded at pitch 62
    client.wait("/follower/loaded", lambda name, *_: name == "sforzando")
    client.send("/follower/speed", 0)
    first = client.reaches("/follower/goal", lambda goal: goal > 900)
    client.send("/clarinet/note", 50, 127)
    client.reaches("/follower/goal", lambda goal: goal == pytest.approx(first / 2, rel=0.08))
    client.send("/follower/midi", 0x90, 74, 100)
    client.reaches("/follower/goal", lambda goal: goal == pytest.approx(first * 2, rel=0.01))
    client.send("/follower/note", 62, 100, 0.1)
    client.reaches("/follower/playhead", lambda share: share > 0.8)


def test_a_curve_goes_in_and_out_in_pieces_and_into_the_library(client):
    values = np.linspace(400, 1000, 601)
    for offset in (512, 0, 256):
        client.send("/follower/write", 601, 3.0, offset, *values[offset : offset + 256].tolist())
    assert client.wait("/follower/loaded") == ["(drawn)", 3, 0]
    client.send("/follower/read", 601)
    assert np.concatenate([client.wait("/follower/piece")[1:] for _ in range(3)]) == pytest.approx(values)
    client.send("/follower/save", 12.0)  # as Pd sends a name that looks like a number
    assert client.wait("/daemon/saved") == ["curve", "12"]
    assert load_curve("12").brightness == pytest.approx(values)
    client.send("/daemon/library", "curve")
    client.wait("/daemon/entry", lambda _, name: name == "12")


def test_a_curve_is_captured_live_and_one_under_way_is_kept_at_exit(serve):
    daemon = serve()
    client = daemon.client
    for source in ("clarinet", "input"):
        client.send(f"/{source}/capture", f"of {source}")
    client.send("/clarinet2/capture", "unfinished")
    client.send("/clarinet*/note", 62)
    listen_for(client, 0.6)
    client.send("/clarinet/capture_end")
    client.send("/follower/curve", "of clarinet")
    assert client.wait("/daemon/saved") == ["curve", "of clarinet"]
    assert client.wait("/follower/loaded")[2] == 1
    assert "silent" in client.refusal("/input/capture_end")
    daemon.stop()
    for name in ("of clarinet", "unfinished"):
        assert load_curve(name).notes["pitch"] == pytest.approx([62], abs=0.1)


def test_osc_reads_only_regular_files_and_writes_only_plain_names(client, tmp_path, library):
    os.mkfifo(tmp_path / "pipe.wav")
    (library / "curves").mkdir(parents=True)
    (library / "curves" / "link.json").symlink_to(tmp_path / "outside.json")
    assert "not a regular file" in client.refusal("/follower/curve", str(tmp_path / "pipe.wav"))
    assert "absolute path" in client.refusal("/follower/curve", "../x.wav")
    client.send("/follower/curve", "swell")
    client.wait("/follower/loaded")
    for address in ("/follower/save", "/input/capture", "/daemon/save_preset"):
        for name in ("../x", str(tmp_path / "x"), ".hidden", "a\\b", "NUL", "x" * 61):
            assert "plain name" in client.refusal(address, name)
    assert "link" in client.refusal("/follower/save", "link")
    assert client.get("/follower/curve") == "swell"


def test_max_paths_lose_their_volume():
    assert str(local_path("Macintosh HD:/Users/ada/take.wav")) == "/Users/ada/take.wav"
