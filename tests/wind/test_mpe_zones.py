import pytest
from support.wind import BEND, CC, OFF, ON, PRESSURE, Rig

from pytimbre.midi import TimedMidi
from pytimbre.wind.mpe_zones import Zones, ZonesBySender
from pytimbre.wind.registered_parameters import MPE_ZONE, entry


@pytest.mark.parametrize(("master", "member", "other"), [(0, 1, 2), (15, 14, 12)], ids=["lower", "upper"])
def test_a_members_bend_adds_to_its_masters_and_belongs_to_its_note(master, member, other):
    rig = Rig()
    rig.enter(6, 3, channel=master)
    rig.send(BEND + member, 0, 56)
    rig.send(ON + member, 62, 100)
    assert rig.pitch() == 56
    rig.send(BEND + master, 127, 127)
    rig.send(BEND + other, 0, 32)
    assert rig.pitch() == 58
    rig.enter(0, 8, channel=other)
    rig.enter(0, 5, channel=master)
    assert rig.pitch() == 66
    rig.send(ON + other, 70, 100)
    assert rig.pitch() == 71
    rig.send(OFF + other, 70, 0)
    assert rig.pitch() == 66
    rig.send(CC + master, 123, 0)
    assert not rig.sounds()


def test_pressure_is_breath_and_slide_is_lip_and_a_note_with_neither_sounds():
    rig = Rig(breath_floor=0.0)
    rig.enter(6, 15)
    for data in ((PRESSURE + 3, 0), (CC + 3, 74, 127), (ON + 3, 62, 100)):
        rig.send(*data)
    rig.send(PRESSURE + 3, 40, after=0.3)
    assert [rig.settings[name] for name in ("dynamics", "breath", "lip")] == ["breath", 40 / 127, 1]
    for data in ((PRESSURE + 3, 0), (OFF + 3, 62, 0), (ON + 3, 64, 100)):
        rig.send(*data)
    assert rig.pitch() == 64


def test_a_zone_that_is_switched_off_bends_as_usual():
    rig = Rig()
    for members in (15, 0):
        rig.enter(6, members)
    rig.send(ON + 1, 62, 100)
    rig.send(BEND + 1, 127, 127)
    assert rig.pitch() == 64


def test_the_newer_zone_takes_channels_from_the_other():
    zones = Zones()
    for status, members in ((0xB0, 15), (0xBF, 4)):
        for message in entry(TimedMidi(0, status, 0), MPE_ZONE, members << 7):
            zones.spread(message)
    assert [zones.master_of(channel) for channel in range(1, 17)] == [None, *[1] * 10, *[16] * 4, None]


def test_each_sender_has_its_own_zones_and_the_one_silent_longest_is_forgotten():
    senders = ZonesBySender(limit=2)
    first, second = senders.of("a"), senders.of("b")
    assert senders.of("a") is first is not second
    senders.of("c")
    assert senders.of("a") is first
    assert senders.of("b") is not second
