import pytest
from support.harness import LOCAL
from support.pieces import write_presets

MEMBERS = [f"/clarinet/{each}" for each in ("lip", "mute", "target", "transpose", "pan")] + ["/follower/target"]


@pytest.fixture
def after(harness, library, monkeypatch):
    """Recalls a preset with a fade of 4 s, and gives the settings at a time after that."""
    text = "version = 4\n[clarinet]\nlip = 1\nmute = 1\ntarget = 2000\ntranspose = 7\npan = 1\n[follower]\ntarget = 900"
    write_presets(library, a=text, b="version = 4")
    now = [100.0]
    monkeypatch.setattr("pytimbre.daemon.presets.presets.time.perf_counter", lambda: now[0])
    for words in (("/clarinet/target", 500), ("/daemon/fade", 4), ("/daemon/preset", "a")):
        harness.say(LOCAL, *words)

    def settings(seconds):
        now[0] = 100.0 + seconds
        harness.app.step_fade(now[0])
        return harness.settings(*MEMBERS)

    return settings


def test_amounts_move_gradually_and_the_rest_changes_at_once(after, harness):
    assert after(0) == [0.5, 0, 500, 7, 0, 900]
    assert after(2) == [0.75, 0.5, 1000, 7, 0.5, 900]
    harness.app._presets.refresh_status()
    assert harness.setting("/daemon/preset_changed") == 0
    assert after(4) == [1, 1, 2000, 7, 1, 900]
    assert harness.app._presets.fade.next_turn == float("inf")


def test_a_setting_that_is_moved_or_made_safe_leaves_the_fade(after, harness):
    after(1)
    harness.say(LOCAL, "/clarinet/lip", 0.125)
    harness.say(LOCAL, "/daemon/safe", "/clarinet/pan")
    assert after(5) == [0.125, 1, 2000, 7, 0.25, 900]


def test_a_new_recall_goes_on_from_where_the_fade_has_come(after, harness):
    after(2)
    harness.say(LOCAL, "/daemon/preset", "b")
    assert after(4) == [0.625, 0.25, 0, 0, 0.25, 0]
