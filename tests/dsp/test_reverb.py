import numpy as np
import pytest
from support.signals import CLEAN, RATE, excerpt, level_db, melody, play

from pytimbre.dsp import reverb
from pytimbre.engine.engine import Engine
from pytimbre.engine.state import Action


def test_at_full_the_room_is_as_loud_as_the_voice_and_dies_in_its_time():
    line = melody([55, 58, 62, 65, 67, 70, 72, 60], 0.3, start=0)
    dry, wet = play(line, **CLEAN), play(line, room=1, **CLEAN)
    assert not excerpt(dry, 2.6, 2.7).any()
    assert level_db(excerpt(wet, 0, 2.4) - excerpt(dry, 0, 2.4)) == pytest.approx(level_db(excerpt(dry, 0, 2.4)), abs=3)
    fall = level_db(excerpt(wet, 2.6, 2.8)) - level_db(excerpt(wet, 3.4, 3.6))
    assert 0.8 * 60 / fall == pytest.approx(reverb.DECAY_S, rel=0.2)
    assert np.abs(wet[-480:]).max() < 1e-4


def ringing(**settings):
    engine = Engine(channels=4)
    for name, value in {"room": 1, **settings}.items():
        engine.set_control(0, name, value)
    engine.post(Action.NOTE, 0, 60, 100)
    return engine, engine.run(RATE // 2)


def test_it_is_wide_and_then_sleeps():
    engine, _ = ringing()
    engine.post(Action.RELEASE)
    left, right = engine.run(RATE)[RATE // 4 :, :2].T
    assert abs(np.corrcoef(left, right)[0, 1]) < 0.9
    assert not engine.idle
    engine.run(2 * RATE)
    assert engine.idle


def test_panic_empties_it():
    engine, _ = ringing()
    engine.post(Action.PANIC)
    assert not engine.run(RATE // 4)[1440:].any()


def test_a_voice_on_another_output_stays_dry():
    assert [bool(channel.any()) for channel in ringing(output=3)[1].T] == [False, False, True, False]
