import time

import pytest
from support.harness import LOCAL, Harness
from support.pieces import write_presets

from pytimbre.daemon.objects.learn_timeout import LEARN_S
from pytimbre.midi import TimedMidi


@pytest.fixture
def press(library):
    write_presets(library, **{str(number): "" for number in range(1, 9)})
    harness, clock = Harness(previous_source="cc81"), iter(range(1000))

    def send(controller, *values, status=0xB5):
        for value in values:
            harness.app._all_voices.receive_from_port("pedals", TimedMidi(next(clock), status, controller, value))
        return harness.setting("/daemon/preset_number")

    return harness, send


def test_a_switch_is_learned_and_steps_once_for_each_press(press):
    harness, send = press
    harness.say(LOCAL, "/daemon/learn_switch", "next")
    assert (send(2, 100), harness.setting("/daemon/learning")) == (0, "next")  # the breath is no switch
    assert send(80, 127, 0) == 0
    assert harness.settings("/daemon/learning", "/daemon/next_source") == ["none", "cc80"]
    assert send(80, 127, 0, 127, 0) == 2
    assert send(80, 127, 127) == 4  # a switch that sends no release
    assert send(80, 0, 60, 70, 90, 120, 100) == 5  # a pedal
    assert send(81, 127, 0) == 4


def test_one_press_through_two_voices_is_one_step(press):
    harness, _ = press
    harness.say(LOCAL, "/daemon/next_source", "cc1")
    for voice in ("clarinet", "clarinet2"):
        harness.say(LOCAL, f"/{voice}/midi", 0xB0, 1, 127)
    assert harness.settings("/daemon/preset", "/clarinet/vibrato") == ["1", 0]


@pytest.mark.parametrize(
    ("words", "status"), [(("/daemon/learn_switch", "next"), "/daemon"), (("/clarinet/learn", "lip"), "/clarinet")]
)
def test_a_learn_gives_up_and_says_so(harness, words, status):
    harness.say(LOCAL, *words)
    for seconds, learning in ((LEARN_S - 1, words[1]), (LEARN_S + 1, "none")):
        harness.app._all_voices.refresh_status(time.perf_counter() + seconds)
        assert harness.setting(f"{status}/learning") == learning
    assert "nothing was learned" in str(harness.socket.sent)
