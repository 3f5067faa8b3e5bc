import numpy as np
import pytest
from support.signals import RATE, cents_from, held, hertz, level_db, usual_brightness

from pytimbre.clarinet import brightness_control
from pytimbre.engine.engine import Engine
from pytimbre.engine.state import Action


def test_any_brightness_within_reach_is_met_at_the_same_pitch_and_level():
    rng = np.random.default_rng(0)
    for pitch, breath, share in zip(rng.integers(50, 95, 25), *rng.uniform(0.1, 0.95, (2, 25)), strict=True):
        darkest, _, brightest = brightness_control.brightness_range(RATE, "clarinet", np.array([pitch]))[:, 0]
        goal = np.exp(darkest + share * (brightest - darkest))
        sound = held(int(pitch), breath=breath, target=goal)
        assert usual_brightness(sound) == pytest.approx(goal, rel=0.06), (pitch, breath)
        assert level_db(sound) == pytest.approx(level_db(held(int(pitch), breath=breath)), abs=0.8)
        assert abs(cents_from(sound, hertz(pitch))) < 3


@pytest.mark.parametrize(
    ("goal", "reach", "low", "high"), [(100, -1, 440, 500), (900, 0, 870, 930), (9000, 1, 1700, 2600)]
)
def test_out_of_reach_it_comes_as_near_as_it_can_and_says_so(goal, reach, low, high):
    engine = Engine()
    engine.set_control(0, "target", goal)
    engine.post(Action.NOTE, 0, 69, 90)
    assert low < usual_brightness(engine.run(RATE // 2)[9600:, 0]) < high
    assert engine.reach(0) == reach


@pytest.mark.parametrize(("start", "shift"), [(0.0, 0.0), (0.2, 0.0), (1.0, -0.76), (-2.0, 1.76)])
def test_a_performance_is_moved_no_further_than_it_must(start, shift):
    goals = start + np.linspace(0, 1, 1001)
    assert brightness_control.shift_into_reach(goals, np.zeros(1), np.ones(1)) == pytest.approx(shift, abs=0.021)
