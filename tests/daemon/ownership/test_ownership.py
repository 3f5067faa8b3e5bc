import time

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from support import signals
from support.harness import LOCAL, Harness, Program

from pytimbre.daemon.osc import clients
from pytimbre.daemon.ownership import ownership
from pytimbre.daemon.ownership.states import State
from pytimbre.midi import TimedMidi


def sounds(harness):
    return harness.app.engine.run(24_000)[-480:].any()


def test_the_first_object_starts_afresh_and_further_ones_share(harness):
    earlier = Program(harness, 7)
    earlier.close()  # a roll shows that it is a patch
    for words in (("/clarinet/breath", 0), ("/clarinet/transpose", 5), ("/follower/mode", "note")):
        earlier.say(*words)
    pd = Program(harness)
    assert (pd.join("pt1", "sound", "clarinet"), pd.join("pt2", "sound", "follower", 1)) == ("clarinet", "follower")
    assert [harness.setting(each) for each in ("/clarinet/dynamics", "/clarinet/transpose")] == ["velocity", 0]
    assert [harness.setting(each) for each in ("/follower/mode", "/follower/source")] == ["time", "tap9"]
    pd.say("/pt1/lip", 0.25)
    pd.join("pt3", "take", "clarinet", 1)
    pd.say("/pt1/note", 69)
    pd.join("pt1", "sound", "clarinet")  # as after a stall, in which the note-off was held back
    assert not sounds(harness)
    assert harness.setting("/clarinet/lip") == 0.25
    pd.close("pt1", "pt3")
    assert harness.setting("/clarinet/lip") == 0.25
    pd.join("pt4", "take", "clarinet")
    assert harness.setting("/clarinet/lip") == 0.5


def test_afresh_is_the_config_file_and_then_the_current_preset(library):
    (library / "presets").mkdir(parents=True)
    (library / "presets/solo.toml").write_text("[clarinet]\ngrowl = 0.5")
    harness = Harness(tables={"clarinet": {"profile": "sylphyo", "gamma": 0.6}, "follower": {"curve": "swell"}})
    pd = Program(harness)
    pd.close()
    for words in (("/clarinet/breath_source", "cc7"), ("/clarinet/lip", 1), ("/follower/curve", "none")):
        pd.say(*words)
    pd.join("pt1", "take", "clarinet")
    pd.join("pt2", "take", "follower")
    harness.finish_jobs()
    got = [harness.setting(each) for each in ("/clarinet/breath_source", "/clarinet/face", "/follower/curve")]
    assert got == ["cc11", "physical", "swell"]
    pd.say("/daemon/preset", "solo")
    pd.say("/pt1/growl", 1)
    pd.close("pt1")
    pd.join("pt3", "take", "clarinet")
    assert (harness.setting("/clarinet/growl"), harness.setting("/clarinet/face")) == (0.5, "player")


def test_a_watcher_takes_nothing_until_it_changes_the_sound(harness):
    pd = Program(harness)
    pd.close()
    pd.say("/clarinet2/transpose", 5)
    pd.join("pt1", "watch", "clarinet2")
    for words in (("/daemon/subscribe", "/pt1/f0"), ("/pt1/capture", "take")):
        assert pd.say(*words) == []
    assert harness.setting("/clarinet2/transpose") == 5
    pd.say("/pt1/lip", 1)
    assert (harness.setting("/clarinet2/transpose"), harness.setting("/clarinet2/lip")) == (0, 1)


def test_a_player_on_a_port_is_not_interrupted_by_a_patch_that_opens(harness):
    for data in ((0xB0, 2, 90), (0x90, 69, 100)):
        harness.app.objects["clarinet"].receive_midi("a port", TimedMidi(0, *data))
    breath = harness.setting("/clarinet/breath")
    Program(harness).join("pt1", "take", "clarinet")
    assert (harness.setting("/clarinet/dynamics"), harness.setting("/clarinet/breath")) == ("breath", breath)
    assert sounds(harness)


def test_a_second_program_takes_over_the_first_is_told_and_gets_it_back(harness):
    first, second = Program(harness), Program(harness, 5001)
    first.join("pt1", "sound", "follower", 2)
    first.say("/daemon/subscribe", "/pt1/cutoff")
    second.join("pt1", "sound", "follower", 2)
    assert "another program has taken follower2 over" in first.complaints()
    assert first.told("/daemon/given") == [["pt1", "none", 0, 0, 0]]
    assert not harness.app.services.clients.listening
    second.say("/pt1/target", 700)
    first.say("/pt1/target", 300)
    assert harness.setting("/follower2/target") == 700
    second.close("pt1")
    assert first.told("/daemon/given") == [["pt1", "follower2", 2, 1, 1]]


def test_a_panel_in_another_program_leaves_the_follower_on_its_sound(harness):
    first, second = Program(harness), Program(harness, 5001)
    first.join("pt1", "sound", "follower")
    second.join("pt1", "take", "follower")
    assert first.told("/daemon/given") == [["pt1", "follower", 1, 0, 0]]
    assert harness.setting("/follower/source") == "tap9"


def test_only_one_objects_sound_is_measured(harness):
    pd, feed = Program(harness), harness.app.objects["tap9"].analyzer.feed
    feed.watch(True)
    pd.join("pt1", "sound", "follower")
    pd.join("pt2", "sound", "follower")
    assert "two objects send sound to follower" in pd.complaints()
    for name, sample in (("pt1", 0.25), ("pt2", 0.5)):
        pd.say(f"/{name}/audio", 0, 48000, *[sample] * 64)
    assert np.array_equal(feed.read(0), [0.5] * 64)


def test_names_get_free_ones_and_running_out_is_said(harness):
    pd = Program(harness)
    harness.say(("127.0.0.1", 7), "/follower8/source", "input")
    assert [pd.join(f"pt{n}", "sound", "follower", f"v{n}") for n in range(7)] == [
        *(f"follower{n}" for n in range(7, 1, -1)),
        "follower",
    ]
    assert harness.setting("/follower8/source") == "input"
    assert pd.join("pt10", "take", "follower", "v0") == pd.join("pt11", "watch", "v0") == "follower7"
    assert pd.join("pt7", "sound", "follower", "late") == "none"
    assert pd.complaints() == "all 8 followers are in use; none is left for late"
    assert pd.say("/pt7/target", 500) == []
    pd.close("pt3")
    assert pd.told("/daemon/given") == [["pt7", "follower4", 4, 1, 1]]


def test_a_name_makes_way_for_a_number_and_avoids_what_someone_has_set_up(harness):
    pd, other = Program(harness), Program(harness, 5001)
    other.say("/clarinet15/transpose", -2)
    assert pd.join("pt1", "take", "clarinet", "lead") == pd.join("pt2", "watch", "lead") == "clarinet16"
    pd.say("/pt1/note", 69)
    assert other.join("pt1", "take", "clarinet", 16) == "clarinet16"
    assert pd.told("/daemon/given") == [[name, "clarinet14", 14, 1, 1] for name in ("pt1", "pt2")]
    assert not pd.complaints()
    assert not sounds(harness)
    pd.join("pt3", "take", "follower")
    pd.say("/pt3/leader", "lead")
    assert harness.setting("/follower/leader") == "clarinet14"


def test_a_piece_that_is_opened_again_need_not_wait_for_its_old_lease(harness):
    old = Program(harness)
    for n in range(8):
        old.join(f"pt{n}", "sound", "follower", f"v{n}")
    harness.app.services.clients.find(harness.sender(old.origin)).last_message_at -= 3
    new = Program(harness, 5001)
    assert len({new.join(f"pt{n}", "sound", "follower", f"v{n}") for n in range(8)} - {"none"}) == 8


def test_copy_0_is_number_1_unless_there_is_a_copy_1(harness):
    pd = Program(harness)
    assert pd.join("pt1", "sound", "follower", 0) == pd.join("pt9", "take", "follower", 1) == "follower"
    pd.say("/pt1/target", 500)
    assert pd.join("pt2", "sound", "follower", 1) == "follower"
    assert ["pt1", "follower8", 8, 1, 1] in pd.told("/daemon/given")
    assert not pd.complaints()
    assert harness.setting("/follower/target") == 0
    assert (pd.join("pt3", "take", "follower", 0), pd.join("pt4", "take", "follower")) == ("follower8", "follower")


def test_a_patch_object_that_leaves_ends_only_its_own_notes_and_subscriptions(harness):
    pd = Program(harness)
    for name, pitch in (("pt1", 69), ("pt2", 72)):
        pd.join(name, "sound", "clarinet")
        pd.say(f"/{name}/note", pitch)
        pd.say("/daemon/subscribe", f"/{name}/f0")
    pd.close("pt2")
    assert abs(signals.cents_from(harness.app.engine.run(48_000)[24_000:, 0], 440)) < 3
    (client,) = harness.app.services.clients.listening
    assert [each.patch_object.name for each in client.subscriptions] == ["pt1"]
    pd.say("/pt1/lip", 1)
    harness.app.end_leases(time.perf_counter() + clients.LEASE_S + 1)
    assert not sounds(harness)
    assert harness.setting("/clarinet/lip") == 1


def test_a_program_keeps_all_it_has_when_its_socket_changes(harness):
    pd = Program(harness)
    pd.join("pt1", "take", "clarinet", "lead")
    stranger = ("192.0.2.7", 5000)
    harness.say(stranger, "/daemon/roll", pd.lease)
    pd.origin = ("127.0.0.1", 5009)
    pd.close()
    assert pd.say("/daemon/ping") == [("/daemon/pong", [pd.lease])]
    pd.say("/pt1/lip", 1)
    assert harness.setting("/clarinet16/lip") == 1


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        (("pt1", "take", "follower", 9), "there is no follower 9; the last is 8"),
        (("pt1", "watch", "input", "left"), "input takes a number"),
        (("mine", "take", "follower"), "pt and a number"),
    ],
)
def test_a_slip_is_named(harness, words, cause):
    assert cause in harness.refuses(LOCAL, "/daemon/join", *words)


def test_errors_name_the_object_and_a_name_that_nobody_has_is_a_slip(harness):
    pd = Program(harness)
    pd.join("pt1", "take", "clarinet", 2)
    assert pd.say("/pt1/braeth", 1)[0][1][0] == "/clarinet2/braeth"
    assert pd.say("/pt77/lip", 1) == []  # from a patch that has not yet noticed a restart
    pd.join("pt2", "watch", "clarnet")
    harness.app.end_leases(time.perf_counter() + 2)
    assert "the nearest is clarinet" in pd.complaints()


def test_the_number_of_patch_objects_is_limited(harness, monkeypatch):
    monkeypatch.setattr(ownership, "MAX_PATCH_OBJECTS", 3)
    assert [harness.refuses(LOCAL, "/daemon/join", f"pt{n}", "watch", "input") for n in range(4)][2:] == [
        "",
        "patches may hold 3 objects at most",
    ]


STEPS = st.tuples(
    st.integers(0, 1),
    st.integers(0, 11),
    st.sampled_from(["watch", "take", "sound", "close", "set"]),
    st.sampled_from(["follower", "follower", "tap", "a"]),
    st.sampled_from([0, 1, 8, 9, -1, 1.5, 1e30, "", "-", "a", "b", "c", "d", "e", "f", "g"]),
)


@settings(max_examples=40)
@given(st.lists(STEPS, min_size=20, max_size=50))
def test_whatever_opens_and_closes_no_object_has_two_holders_or_two_sounds(steps):
    harness = Harness()
    programs = Program(harness), Program(harness, 5001)
    for who, number, action, kind, which in steps:
        program, name = programs[who], f"pt{number}"
        if action in ("close", "set"):
            program.close(name) if action == "close" else program.say(f"/{name}/target", 500)
        else:
            program.join(name, action, kind, which)
        assert "inside the daemon" not in program.complaints()
        placed = harness.app._ownership.patch_objects()
        holders = {(each.instance, client, each.which) for client, each in placed if each.claims and each.state.holds}
        feeders = [each.instance for _, each in placed if each.state.is_measured]
        assert all((each.state is State.WAITING) == (each.instance is None) for _, each in placed)
        assert len(holders) == len({instance for instance, *_ in holders})
        assert len(feeders) == len(set(feeders))


def test_the_preset_that_a_patch_repeats_after_a_stall_is_no_new_cue(harness):
    pd = Program(harness)
    pd.join("pt1", "watch", "daemon")
    for words in (("/pt1/save_preset", 1), ("/clarinet/lip", 1), ("/daemon/join", "pt1", "watch", "daemon")):
        pd.say(*words)
    for lip in (1, 0.5):
        pd.say("/pt1/preset", 1.0)
        assert harness.setting("/clarinet/lip") == lip
        pd.say("/daemon/subscribe", "/pt1/preset")
