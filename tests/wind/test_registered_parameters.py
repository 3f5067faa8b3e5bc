import pytest
from support.wind import BEND, CC, ON, Rig


@pytest.mark.parametrize(
    ("parameter", "data", "pitch"),
    [(0, (3, 50), 65.5), (0, (24,), 86), (1, (96,), 64.5), (1, (32, 64), 63.51), (2, (59,), 59), (9, (100,), 64)],
)
def test_bend_range_and_tuning(parameter, data, pitch):
    rig = Rig()
    rig.send(ON, 62, 100)
    rig.send(BEND, 127, 127)
    rig.enter(parameter, *data)
    assert rig.pitch() == pitch


def test_steps_and_what_closes_a_parameter():
    rig = Rig()
    rig.send(ON, 62, 100)
    rig.enter(2, 64)
    for number in (96, 96, 96, 97):
        rig.send(CC, number, 0)
    assert rig.pitch() == 64
    for closing in ([(101, 127), (100, 127)], [(99, 0), (98, 2)], [(121, 0)]):
        rig.enter(2, 66)
        for pair in (*closing, (6, 70)):
            rig.send(CC, *pair)
        assert rig.pitch() == 64


def test_the_users_bend_range_stands_over_an_earlier_registered_one():
    rig = Rig()
    rig.enter(0, 12)
    assert rig.settings["bend_range"] == 12
    rig.player.set("bend_range", 1.0)
    rig.send(BEND, 127, 127)
    assert rig.settings["bend"] == 1
    rig.unplug()
    assert rig.settings["bend_range"] == 1


def test_the_vibratos_range_and_a_data_slider_with_no_parameter():
    rig = Rig(lip_source="cc6")
    rig.send(CC, 6, 127)
    rig.enter(5, 0, 32)
    rig.send(CC, 1, 127)
    assert (rig.settings["lip"], rig.settings["vibrato"]) == (1, 0.5)


@pytest.mark.parametrize(("start", "number", "end"), [((2, 0), 97, 1.99), ((1, 99), 96, 2), ((0, 0), 97, 0)])
def test_a_bend_range_steps_by_a_cent(start, number, end):
    rig = Rig()
    rig.enter(0, *start)
    rig.send(CC, number, 0)
    assert rig.settings["bend_range"] == pytest.approx(end)
