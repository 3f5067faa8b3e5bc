import numpy as np

from pytimbre.engine.engine import Engine
from pytimbre.engine.state import Action


def test_timed_events_land_on_their_tick_whatever_order_they_came_in():
    engine = Engine()
    engine.set_control(0, "release_time", 0.022)
    engine.post(Action.NOTE, 0, 69, 0, frame=20_000)
    engine.post(Action.NOTE, 0, 69, 127, frame=9_984)
    sound = engine.run(48_000)[:, 0]
    assert np.flatnonzero(sound)[0] == 9_984
    assert not sound[32_000:].any()


def test_panic_drops_a_note_that_was_about_to_start():
    engine = Engine()
    engine.post(Action.NOTE, 0, 69, 100, frame=500)
    engine.post(Action.PANIC)
    assert not engine.run(4800).any()
