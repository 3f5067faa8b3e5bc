"""Descriptors for visuals."""

import math
import subprocess
import types

import numpy as np
import pytest
from pythonosc.osc_message import OscMessage
from support import signals
from support.processes import end, require
from support.running import Client, free_port

from pytimbre import analyze
from pytimbre.daemon.ears import SILENCE
from pytimbre.daemon.subscriptions import Subscription
from pytimbre.errors import PytimbreError


class Stream:
    """A subscription to one input, on a clock of its own."""

    def __init__(self, member, **options):
        self.member, self.now = member, 1000.0
        self.subscription = Subscription(f"/input/{member}", {"rate": 50} | options)

    def run(self, seconds, value, rms=0.1):
        sent = []
        for step in range(round(seconds * 100)):
            self.now += 0.01
            values = SILENCE | {"rms": rms} | {self.member: value(step) if callable(value) else value}
            sent += self.subscription.frame(self.now, types.SimpleNamespace(streams={"input": values}))
        return [OscMessage(datagram).params[0] for datagram in sent]


def test_rate():
    assert len(Stream("f0", rate=12.5).run(8, 440.0)) == 100


def test_rise_and_fall_are_separate():
    stream = Stream("flux", rise=0.1, fall=1)
    stream.run(1, 0.0)
    assert stream.run(0.1, 1.0)[-1] == pytest.approx(1 - 1 / math.e, abs=0.01)
    stream.run(2, 1.0)
    assert stream.run(1, 0.0)[-1] == pytest.approx(1 / math.e, abs=0.01)


def test_the_gate_has_hysteresis_and_keeps_quiet_notes_out():
    stream = Stream("brightness", gate=-40)
    assert [stream.run(0.1, 900.0, rms)[-1] for rms in (0.009, 0.011, 0.009, 0.005)] == [0, 900, 900, 0]
    notes = Subscription("/input/note_*", {"gate": -40})
    told = [
        notes.event("input", *event)
        for level in (0.001, 0.1)
        for event in (("note_on", (60.0, level)), ("note_off", (60.0,)))
    ]
    assert list(map(len, told)) == [0, 0, 1, 1]


def test_fixed_scaling():
    assert Stream("brightness", low=500, high=1500).run(0.06, lambda step: 250.0 * step)[1:] == [0, 0.5]
    assert Stream("f0", scale="fixed").run(0.1, 55 * 2**2.5)[-1] == pytest.approx(0.5)
    assert Stream("f0", low=880, high=0).run(0.1, 220.0)[-1] == 0.75


def test_an_adaptive_range_fits_the_room_and_does_not_blow_silence_up():
    stream, chance = Stream("rms", scale="adaptive"), np.random.default_rng(0)
    quiet_music = stream.run(200, lambda step: 0.01 * 10 ** (0.5 * math.sin(step / 50)))[-500:]
    assert (min(quiet_music), max(quiet_music)) == pytest.approx((0, 1), abs=0.05)
    assert max(stream.run(1500, lambda _: 1e-3 * chance.uniform(0.9, 1.1))[500:]) < 0.1
    assert max(stream.run(100, 1e-5)) == 0
    assert stream.run(0.1, 0.02)[-1] == 1


@pytest.mark.parametrize(
    ("pattern", "name", "cause"), [("/input/*", "/x", "several"), ("/input/rms", "x y", "not an OSC address")]
)
def test_a_bad_new_name(pattern, name, cause):
    with pytest.raises(PytimbreError, match=cause):
        Subscription(pattern, {"as": name})


def test_send_is_useful_alone_and_a_dead_destination_harms_nothing(serve):
    visuals, sound = Client(), signals.written("in.wav", signals.saw(220))
    serve("--input", sound, "--send", f"127.0.0.1:{free_port()}", "--send", f"localhost:{visuals.port}")
    visuals.wait("/input/f0", lambda f0: abs(f0 - 220) < 0.1)
    assert visuals.wait("/clarinet/rms") == [0]
    assert all(datagram.startswith(b"#bundle") and len(datagram) <= 1400 for datagram in visuals.datagrams)


def test_oscdump_receives_a_configured_stream(serve, tmp_path):
    require("oscdump")
    port = free_port()
    signals.written("in.wav", signals.tone(220))
    (tmp_path / "show.toml").write_text(
        f'input = "in.wav"\n[[send]]\nto = "127.0.0.1:{port}"\npattern = "/input/f0"\n'
        'as = "/layer/1/opacity"\nlow = 0\nhigh = 440\nrate = 20\nbundle = false\n'
    )
    dump = subprocess.Popen(["timeout", "60", "oscdump", "-L", str(port)], stdout=subprocess.PIPE, text=True)
    try:
        serve("--config", "show.toml")
        lines = [dump.stdout.readline().split()[1:] for _ in range(20)]
    finally:
        end(dump)
    assert {tuple(line[:2]) for line in lines} == {("/layer/1/opacity", "f")}
    assert float(lines[-1][2]) == pytest.approx(0.5, abs=1e-3)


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
