import pytest
from hypothesis import given
from hypothesis import strategies as st
from support.wind import BEND, CC, OFF, ON, Rig

from pytimbre.wind.controller_merging import MAX_SENDERS


@pytest.mark.parametrize("has_played", [True, False])
@pytest.mark.parametrize("profile", ["auto", "ewi"])
def test_a_wind_controller_at_rest_mutes_nobody_but_itself(profile, has_played):
    rig = Rig(profile=profile)
    rig.blow("cc2", 20, 80, by="wind")
    for status in (ON, OFF) * has_played:
        rig.send(status, 60, 90, by="wind")
    rig.blow("cc2", 0, by="wind")
    rig.send(ON, 64, 100, by="keys")
    rig.blow("cc2", 1, 0, by="wind")
    assert rig.pitch() == 64
    rig.send(OFF, 64, 0, by="keys")
    rig.player.wind.note("a patch", 65.5, 100, rig.time)
    assert rig.pitch() == 65.5
    rig.player.wind.note("a patch", 65.50001, 0, rig.time)
    rig.send(ON, 60, 90, by="wind")
    assert not rig.sounds()
    rig.blow("cc2", 70, by="wind")
    assert rig.pitch() == 60


def test_each_keeps_their_own_controls():
    rig = Rig(vibrato=0.1)
    for data in ((ON, 60, 100), (BEND, 127, 127), (CC, 1, 127), (CC, 7, 50)):
        rig.send(*data, by="one")
    theirs = [rig.settings[name] for name in ("bend", "vibrato", "volume")]
    rig.send(ON, 67, 100, by="two")
    rig.send(CC, 1, 127, by="one")
    assert [rig.settings[name] for name in ("bend", "vibrato", "volume")] == [0, 0.1, 1]
    rig.unplug("two")
    assert [rig.settings[name] for name in ("bend", "vibrato", "volume")] == theirs != [0, 0.1, 1]


def test_a_breath_controller_with_no_keys_plays_a_keyboards_notes_until_it_is_unplugged():
    rig = Rig()
    rig.send(ON, 60, 100, by="keys")
    rig.blow("cc2", 30, 60, 0, by="mouth")
    rig.send(ON, 62, 100, by="keys")
    assert not rig.sounds()
    rig.unplug("mouth")
    rig.send(ON, 64, 100, by="keys")
    assert rig.pitch() == 64


@pytest.mark.parametrize(("profile", "held"), [("keyboard", True), ("auto", False)])
def test_the_sustain_pedal_holds_the_last_note_under_the_keyboard_profile(profile, held):
    rig = Rig(profile=profile)
    for data in ((CC, 64, 127), (ON, 60, 100), (OFF, 60, 0), (ON, 64, 100), (OFF, 64, 0)):
        rig.send(*data, after=0.1)
    assert rig.sounds() == held
    assert not held or rig.pitch() == 64
    rig.send(CC, 64, 0)
    assert not rig.sounds()


@pytest.mark.parametrize("ending", [Rig.unplug, lambda rig: rig.send(CC, 121, 0), lambda rig: rig.send(CC, 123, 0)])
def test_a_pedal_that_is_never_lifted_leaves_no_stuck_note(ending):
    rig = Rig(profile="keyboard")
    for data in ((CC, 64, 127), (ON, 60, 100), (OFF, 60, 0)):
        rig.send(*data)
    ending(rig)
    assert not rig.sounds()


def test_keyswitches_are_not_played():
    rig = Rig(profile="notation")
    for data in ((CC, 1, 80), (ON, 60, 100), (ON, 24, 100), (ON, 108, 100)):
        rig.send(*data)
    assert (rig.pitch(), rig.settings["breath_found"], rig.settings["vibrato"]) == (60, "cc1", 0)


def test_a_crowd_of_one_shot_senders_does_not_end_a_held_note():
    rig = Rig()
    rig.send(ON, 60, 100)
    for sender in range(3 * MAX_SENDERS):
        rig.send(CC, 74, sender % 128, by=sender)
    assert rig.pitch() == 60
    rig.send(OFF, 60, 0, by="another")
    assert not rig.sounds()


VALUE, CHANNEL = st.sampled_from([0, 1, 6, 60, 64, 127]), st.sampled_from([0, 1, 15])
CONTROLLERS = st.sampled_from([1, 2, 5, 6, 7, 11, 38, 64, 65, 84, 96, 100, 101, 121])
MESSAGE = st.tuples(st.sampled_from([ON, ON, OFF, 0xD0, BEND]), VALUE, VALUE) | st.tuples(
    st.just(CC), CONTROLLERS, VALUE
)


@given(st.lists(st.tuples(st.sampled_from("ab"), CHANNEL, MESSAGE, st.sampled_from([0, 0.02, 0.6])), max_size=80))
def test_whatever_two_ports_send_the_voice_is_silent_and_as_it_was_once_they_are_gone(messages):
    rig = Rig(sustain=1, vibrato=0.3)
    before = dict(rig.settings)
    for port, channel, (status, *data), wait in messages:
        rig.send(status + channel, *data, after=wait, by=port)
    for port in "ab":
        rig.unplug(port)
    assert not rig.sounds()
    assert {name for name in before if rig.settings[name] != before[name]} <= {"breath", "breath_input", "dynamics"}
    rig.send(ON, 62, 100, by="c")
    assert rig.level() > -25
