import pytest
from support import signals

from pytimbre.engine.engine import Engine
from pytimbre.engine.state import EVENT_SLOTS
from pytimbre.performance.voice_player import VoicePlayer


@pytest.mark.parametrize("frame", [0, 100])
def test_a_note_off_never_overtakes_its_note_on(frame):
    engine = Engine()
    player = VoicePlayer(engine, 0)
    for due, velocity in ((900, 100), (frame, 0)):
        player.frame = due
        player.note(69, velocity)
    assert not engine.run(24_000)[-480:].any()


def test_a_note_off_that_did_not_fit_in_the_ring_still_ends_the_note():
    engine = Engine()
    player = VoicePlayer(engine, 0)
    player.set("life", 0)
    player.note(69, 100)
    for _ in range(EVENT_SLOTS):
        player.set("lip", 0.1)
    player.set("transpose", 12)
    player.note(69, 0)
    assert engine.run(4800).any()
    assert player.lost_events
    player.resend_settings()
    assert not engine.run(48_000)[-4800:].any()
    player.note(57, 100)
    assert abs(signals.cents_from(engine.run(24_000)[9600:, 0], 440)) < 1
