"""The wind mapping, by what it tells the voice."""

import math

import pytest
from hypothesis import given
from hypothesis import strategies as st
from support.signals import cents_from, excerpt, hertz, melody, play
from support.wind import BEND, CC, ON, SOURCES, Rig

from pytimbre.clarinet.controls import CLARINET


def breath_of(value):
    return pytest.approx((value / 127 - 0.016) / 0.984)


@pytest.mark.parametrize("source", SOURCES)
def test_it_finds_the_breath_with_no_set_up(source):
    rig = Rig()
    rig.blow(source, 3, 10, 25, 40)
    assert (rig.settings["breath_found"], rig.settings["breath"]) == (source, breath_of(40))


def test_several_sources_at_once_are_not_added_up():
    rig = Rig()
    for value in (3, 10, 25, 40):
        for source in ("cc7", "aftertouch", "cc2", "cc11"):
            rig.blow(source, value if source == "cc2" else 2 * value)
    assert (rig.settings["breath_found"], rig.settings["breath"]) == ("cc2", breath_of(40))


def test_fourteen_bits():
    rig = Rig()
    rig.send(CC, 2, 40)
    rig.send(CC, 34, 64)
    assert rig.settings["breath"] == breath_of(40.5)


def test_swapping_controllers_needs_no_set_up():
    rig = Rig()
    rig.blow("cc2", 20, 60, 0)
    rig.time += 1
    rig.blow("cc11", 3, 10, 25)
    assert rig.settings["breath_found"] == "cc11"
    rig.blow("cc2", 30)
    assert rig.settings["breath_found"] == "cc2"


def test_a_keyboard_plays_by_velocity_even_when_leant_on():
    rig = Rig()
    for data in ((CC, 7, 100), (CC, 11, 127), (ON, 60, 90)):
        rig.send(*data)
    rig.time += 0.3
    rig.blow("aftertouch", 2, 10, 30, 10, 0)
    assert rig.settings["dynamics"] == "velocity"
    assert rig.sounds()


@pytest.mark.parametrize("source", ["cc2", "cc11"])
def test_resting_flicker_and_a_reset_burst_make_no_sound(source):
    rig = Rig()
    rig.blow(source, 0, 1, 0, 1, 0)
    rig.send(ON, 62, 127)
    assert not rig.sounds()
    for data in ((CC, 121, 0), (CC, 7, 100), (CC, 11, 127)):
        rig.send(*data, after=0)
    assert not rig.sounds()


@pytest.mark.parametrize("number", [120, 123, 126])
def test_all_notes_off_and_all_sound_off(number):
    rig = Rig()
    rig.send(ON, 60, 100)
    rig.send(ON, 64, 100)
    assert rig.sounds()
    rig.send(CC, number, 0)
    assert not rig.sounds()


def test_unplugging_ends_the_note_and_a_keyboard_then_plays():
    rig = Rig()
    rig.blow("cc2", 80)
    rig.send(BEND, 0, 127)
    rig.send(ON, 60, 100)
    rig.blow("cc2", 0)
    rig.unplug()
    assert (rig.sounds(), rig.settings["bend"]) == (False, 0)
    rig.send(ON, 62, 100)
    assert rig.sounds()


def test_unplugging_leaves_alone_what_the_controller_never_moved():
    rig = Rig(vibrato=0.3, expression=0.5)
    rig.unplug()
    assert (rig.settings["vibrato"], rig.settings["expression"]) == (0.3, 0.5)


def test_a_breath_sent_over_osc_goes_with_midi_notes():
    rig = Rig(breath=0.0)
    rig.send(ON, 60, 127)
    assert not rig.sounds()


def test_dead_zone_range_and_curve():
    rig = Rig(breath_floor=10 / 127, breath_ceiling=110 / 127, breath_curve=2.0)
    for value, expected in ((10, 0), (60, 0.25), (127, 1)):
        rig.blow("cc2", value)
        assert rig.settings["breath"] == pytest.approx(expected)


def test_bend_follows_its_registered_range():
    rig = Rig()
    for data in ((CC, 101, 0), (CC, 100, 0), (CC, 6, 12), (BEND, 127, 127)):
        rig.send(*data)
    assert rig.settings["bend"] == 12
    rig.send(BEND, 0, 32)
    assert rig.settings["bend"] == -6


def test_the_wx5s_lip_drives_the_embouchure_and_not_the_pitch():
    rig = Rig(profile="WX5")
    rig.send(BEND, 127, 127)
    assert (rig.settings["lip"], rig.settings["bend"]) == (0, 0)
    rig.player.set("profile", "ewi")
    assert (rig.settings["lip_source"], rig.settings["bend_source"]) == ("cc74", "pitchbend")


def test_learn_passes_over_the_breath_and_flicker_and_takes_the_source_from_its_old_job():
    rig = Rig()
    rig.player.wind.learn("growl")
    for value in (5, 40, 90):
        rig.blow("cc2", value)
        rig.blow("aftertouch", value)
        rig.send(CC, 20, value % 2)
    rig.send(CC, 1, 0)
    rig.send(CC, 1, 127)
    assert [rig.settings[name] for name in ("growl_source", "vibrato_source", "growl")] == ["cc1", "none", 1]


def test_a_control_that_loses_its_source_goes_back_to_rest():
    rig = Rig(lip=0.25)
    rig.player.wind.learn("lip")
    for value in (*range(64, 97, 4), *range(96, 63, -4)):
        rig.send(BEND, 0, value)
    assert [rig.settings[name] for name in ("lip_source", "bend", "learning")] == ["pitchbend", 0, "none"]
    rig.player.set("profile", "ewi")
    rig.send(BEND, 127, 127)
    rig.send(CC, 1, 127)
    assert [rig.settings[name] for name in ("lip", "bend", "vibrato")] == [0.25, 2, 1]
    rig.player.set("profile", "aerophone")
    assert rig.settings["bend"] == 1
    rig.player.set("profile", "wx5")
    rig.player.set("vibrato_source", "none")
    assert [rig.settings[name] for name in ("bend", "vibrato")] == [0, 0]


def test_passing_notes_are_skipped_if_asked():
    events = melody([62, 80, 64], [0.3, 0.025, 0.3], start=0)
    plain, filtered = (play(events, passing_time=seconds) for seconds in (0, 0.03))
    assert abs(cents_from(excerpt(plain, 0.317, 0.326), hertz(80))) < 50
    assert abs(cents_from(excerpt(filtered, 0.3, 0.35), hertz(62))) < 10
    assert abs(cents_from(excerpt(filtered, 0.4, 0.6), hertz(64))) < 3
    assert not filtered[-480:].any()


BYTE = st.integers(0, 127)


MESSAGES = st.tuples(st.integers(128, 255), BYTE, BYTE) | st.tuples(
    st.just(CC), st.sampled_from([2, 7, 11, 34, 121]), BYTE
)


@given(st.lists(MESSAGES, max_size=60), st.sampled_from([0.0, 0.02]))
def test_any_midi_keeps_settings_in_range_and_all_notes_off_ends_it(messages, passing_time):
    rig = Rig(passing_time=passing_time)
    for message in (*messages, (CC, 123, 0)):
        rig.send(*message)
    assert all(CLARINET.members[name].value.check(value) == value for name, value in rig.settings.items())
    assert rig.player.wind.deadline == math.inf
    assert not rig.sounds()


@pytest.mark.parametrize("values", [(127, 125, 122, 125, 127), (100, 90, 80), (0, 10, 40, 80, 120, 127)])
def test_a_dip_or_a_fade_of_expression_loses_no_velocity(values):
    rig, by_setting = Rig(life=0.0), Rig(life=0.0, expression=values[-1] / 127)
    rig.blow("cc11", *values)
    for velocity in (110, 30):
        for each in (rig, by_setting):
            each.send(ON, 62, velocity, after=1)
        assert rig.level() == pytest.approx(by_setting.level(), abs=0.05)
    assert rig.settings["expression"] == values[-1] / 127


def test_portamento_slides_while_it_is_on_or_for_one_note():
    line = melody([60, 72, 60, 72], 1, start=0)
    sound = play([(0, CC, 5, 64), (0, CC, 65, 127), (1.9, CC, 65, 0), (2.99, CC, 84, 60), *line])
    halfway = 0.5 * 3 * (64 / 127) ** 2
    for start, pitch in ((1, 66), (2, 60), (3, 66)):
        assert abs(cents_from(excerpt(sound, start + halfway - 0.015, start + halfway + 0.015), hertz(pitch))) < 30
