"""What a take-over undoes, and what it leaves."""

from support.harness import Program
from support.pieces import say_all

SCRIPT = ("127.0.0.1", 7)


def script(harness, *messages):
    for words in messages:
        assert not harness.refuses(SCRIPT, *words)
        harness.finish_jobs()


def reopen(harness, kind, *changes):
    """A patch opens, makes changes and closes, and another opens."""
    pd = Program(harness)
    pd.join("pt1", "take", kind)
    say_all(pd, *changes)
    pd.close("pt1")
    pd.join("pt2", "take", kind)
    harness.finish_jobs()
    harness.run_analysis_calls()
    pd.close("pt2")


def test_what_a_script_has_set_stays_whatever_patches_come_between(harness):
    script(harness, ("/clarinet/profile", "wx5"), ("/clarinet/transpose", -2), ("/clarinet/curve", "arch"))
    script(
        harness,
        ("/clarinet/breath", 0),
        ("/clarinet/learn", "growl"),
        *(("/clarinet/midi", 0xB0, 20, v) for v in (0, 99)),
    )
    reopen(harness, "clarinet", ("/pt1/transpose", 5), ("/pt1/lip", 1), ("/pt1/profile", "ewi"), ("/pt1/curve", "fade"))
    members = ("transpose", "lip", "lip_source", "growl_source", "curve", "dynamics")
    expected = [-2, 0.5, "pitchbend", "cc20", "arch", "velocity"]
    assert harness.settings(*(f"/clarinet/{each}" for each in members)) == expected


def test_a_reset_or_a_recall_ends_what_a_script_has_set(harness):
    script(harness, ("/daemon/save_preset", "plain"))
    for words in (("/clarinet/reset",), ("/daemon/preset", "plain")):
        script(harness, ("/clarinet/transpose", -2), words)
        reopen(harness, "clarinet")
        assert harness.setting("/clarinet/transpose") == 0


def test_a_scripts_drawn_curve_plays_on_but_a_patchs_does_not_take_its_place(harness):
    script(harness, ("/follower/write", 2, 1, 0, 500, 500), ("/follower/play",))
    reopen(harness, "follower")
    assert harness.setting("/follower/curve") == "(drawn)"
    assert harness.app.objects["follower"]._playback.playing
    reopen(harness, "follower", ("/pt1/curve", "arch"), ("/pt1/play",))
    assert harness.setting("/follower/curve") == "none"
    assert not harness.app.objects["follower"]._playback.playing


def test_a_patch_does_not_bring_back_a_microphone_after_a_panic(harness):
    script(harness, ("/follower/source", "input"), ("/clarinet/leader", "input"), ("/daemon/panic",))
    for kind in ("follower", "clarinet"):
        reopen(harness, kind)
    assert harness.settings("/follower/source", "/clarinet/leader") == ["none", "none"]


def test_a_setting_that_came_from_a_preset_and_was_made_safe_stays(harness):
    script(harness, ("/daemon/save_preset", "loud"), ("/clarinet/gain", 0.5), ("/daemon/save_preset", "soft"))
    script(harness, ("/daemon/preset", "soft"), ("/daemon/safe", "/clarinet/gain", 1), ("/daemon/preset", "loud"))
    reopen(harness, "clarinet")
    assert harness.setting("/clarinet/gain") == 0.5
