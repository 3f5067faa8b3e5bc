import pytest
from support.signals import RATE, saw

from pytimbre.brightness.follower import Follower
from pytimbre.brightness.goals import FOLLOWER


def test_a_leader_steers_and_its_rests_hold():
    follower, flat = Follower(FOLLOWER.defaults() | {"mode": "live"}), saw(220)
    assert follower.update(flat, RATE, 0.005, 220).filter.mix == 0
    for leader in ((0.1, 800, 440), (0.001, 5000, 0)):
        follower.update_leader(*leader, 0.005)
        assert follower.update(flat, RATE, 0.005, 220).goal == pytest.approx(800)
