import contextlib

from pytimbre.doctor import midi_input
from pytimbre.doctor.osc_client import OscClient


def test_no_breath_and_breath_on_another_channel(serve, monkeypatch):
    monkeypatch.setattr(midi_input, "_BLOW_S", 0.5)
    monkeypatch.setattr(midi_input, "_ports", lambda link: "EWI")
    daemon, held = serve(), "MIDI: cannot open Keys; another program may have it."
    with contextlib.closing(OscClient(daemon.port)) as link:
        found = midi_input.check(link, [held], (), lambda _: None)
        assert [each[:2] for each in found] == [("FAIL", "MIDI"), ("ok", "MIDI"), ("WARN", "Breath")]
        *_, breath = midi_input.check(link, [], (), lambda _: daemon.client.send("/clarinet3/midi", 0xB0, 2, 90))
    assert breath[:3] == ("WARN", "Breath", "cc2, playing /clarinet3")
