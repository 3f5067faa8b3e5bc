"""What a preset holds, and what a recall leaves alone."""

import re
import shutil
import tomllib

import numpy as np
import pytest
from support.harness import LOCAL, Harness, Program
from support.pieces import CURVE, close_piece, open_piece, say_all, write_presets
from support.processes import FIXTURES, ROOT

from pytimbre.daemon import config
from pytimbre.errors import PytimbreError

SCRIPT = ("127.0.0.1", 7)


def test_a_preset_holds_nothing_of_closed_patches_nor_of_a_help_patch(harness, tmp_path):
    old = Program(harness, 6000)
    old.join("pt1", "sound", "follower", 2)
    old.join("pt2", "take", "clarinet", "gone")
    say_all(old, ("/pt1/target", 700), ("/pt2/growl", 1))
    old.close("pt1", "pt2")
    old.join("pt3", "take", "clarinet", "help")
    harness.say(SCRIPT, "/clarinet3/pan", 1)
    say_all(open_piece(harness, tmp_path / "piece"), ("/pt1/save_preset", "a"))
    saved = tomllib.loads((tmp_path / "piece/presets/a.toml").read_text())
    assert set(saved) == {"version", "clarinet3", "named"}
    assert {kind: list(names) for kind, names in saved["named"].items()} == {"clarinet": ["lead"], "follower": ["pad"]}


def test_a_scene_silences_a_led_voice_and_its_leader_ends_with_the_patch(harness, tmp_path):
    pd = open_piece(harness, tmp_path / "piece")
    say_all(pd, ("/pt1/save_preset", "alone"), ("/pt2/leader", "singer"), ("/pt1/save_preset", "led"))
    for name, leader in (("alone", "none"), ("led", "tap8")):
        harness.say(SCRIPT, "/daemon/preset", name)
        assert harness.setting("/clarinet16/leader") == leader
    pd.close("pt4")
    assert say_all(pd, ("/pt1/preset", "led")) == ["the leader of lead: no open patch has a tap named singer"]
    close_piece(pd)
    assert harness.setting("/clarinet16/leader") == "none"


def test_a_missing_curve_is_named_and_leaves_no_dead_path_for_the_patch_to_save(harness, tmp_path):
    pd = open_piece(harness, tmp_path / "piece")
    (tmp_path / "piece/mine.csv").write_text(CURVE)
    say_all(pd, ("/pt3/curve", "mine.csv"), ("/pt3/depth", 2), ("/pt1/save_preset", "a"))
    say_all(pd, ("/pt3/curve", "arch"), ("/pt3/depth", 1))
    (tmp_path / "piece/mine.csv").unlink()
    (error,) = say_all(pd, ("/pt1/preset", "a"))
    assert error.startswith("the curve of pad: mine.csv is neither")
    assert harness.setting("/follower8/depth") == 2
    state, _, name, _ = pd.say("/pt3/get_drawing")[0][1]
    assert (state, name) == ("ready", "arch")


def test_a_drawn_curve_is_in_the_preset(harness, tmp_path):
    pd = open_piece(harness, tmp_path / "piece")
    say_all(pd, ("/pt3/draw", "swell", 5, *[0] * 64, *[3000.5] * 64), ("/pt1/save_preset", 1))
    drawn = pd.say("/pt3/read", 128)
    later = Harness()
    pd = open_piece(later, tmp_path / "piece")
    pd.say("/pt1/next_preset")
    assert pd.say("/pt3/read", 128) == drawn
    assert drawn[0][1][-1] == 3000.5


def test_a_version_4_preset_opens_whole(harness, tmp_path):
    write_presets(tmp_path / "piece", a=(FIXTURES / "preset-v4.toml").read_text())
    pd = open_piece(harness, tmp_path / "piece")
    assert not say_all(pd, ("/pt1/preset", "a"))
    harness.run_analysis_calls()
    assert harness.settings("/clarinet16/mute", "/clarinet16/leader") == [1, "tap8"]
    assert pd.say("/pt3/get_drawing")[0][1] == ["ready", 7, "arch", 7]
    assert harness.app.objects["follower8"]._playback.playing


@pytest.mark.parametrize(("version", "rewinds"), [(3, False), (4, True)])
def test_a_scene_rewinds_starts_and_stops_its_curve_and_an_older_preset_does_not(harness, library, version, rewinds):
    text = f'version = {version}\n[follower]\ncurve = "arch"\n'
    write_presets(library, stopped=text, playing=text + "play = true" * rewinds)
    playback = harness.app.objects["follower"]._playback

    def after(*words):
        harness.say(LOCAL, *words)
        harness.finish_jobs()
        harness.run_analysis_calls()
        return playback.playing, playback.time

    assert after("/daemon/preset", "playing") == (rewinds, 0)
    after("/follower/play")
    playback.advance(1.0)
    assert after("/daemon/preset", "playing") == (True, 0 if rewinds else 1)
    assert after("/daemon/preset", "stopped") == ((False, 0) if rewinds else (True, 1))


def test_a_curve_that_has_played_to_its_end_is_saved_as_playing(harness, library):
    for words in (("/follower/curve", "arch"), ("/follower/play",)):
        harness.say(LOCAL, *words)
        harness.finish_jobs()
    harness.run_analysis_calls()
    harness.app.objects["follower"]._playback.advance(100.0)
    harness.say(LOCAL, "/daemon/save_preset", "a")
    harness.finish_jobs()
    assert "play = true" in (library / "presets/a.toml").read_text()


def test_a_scene_gives_the_same_samples_every_time(harness):
    harness.say(LOCAL, "/daemon/save_preset", "a")

    def take(*before):
        for words in (*before, ("/clarinet/note", 62, 90)):
            harness.say(LOCAL, *words)
        sound = harness.app.engine.run(9600)
        harness.say(LOCAL, "/clarinet/note", 62, 0)
        harness.app.engine.run(48_000)
        return sound

    first, again, unrecalled = take(("/daemon/preset", "a")), take(("/daemon/preset", "a")), take()
    assert np.abs(again - first).max() < 1e-3 * np.abs(first).max()
    assert np.abs(unrecalled - first).max() > 1e-2 * np.abs(first).max()


def test_a_scene_makes_no_step_in_the_life_of_a_sounding_note(harness):
    for words in (
        ("/clarinet/life", 1),
        ("/clarinet/noise", 0),
        ("/daemon/save_preset", "a"),
        ("/clarinet/note", 62, 60),
    ):
        harness.say(LOCAL, *words)
    steady, cued = harness.app.engine.run(96_000)[24_000:], []
    for _ in range(20):
        harness.say(LOCAL, "/daemon/preset", "a")
        cued.append(harness.app.engine.run(7013))
    sharpest = [np.abs(np.diff(each, 3, axis=0)).max() for each in (steady, np.concatenate(cued))]
    assert sharpest[1] < 1.5 * sharpest[0]


def test_a_recall_leaves_what_is_safe_and_a_safe_profile_stands_for_its_mapping(harness):
    harness.say(LOCAL, "/daemon/save_preset", "plain")
    for words in (("profile", "wx5"), ("a4", 442), ("lip", 1), ("transpose", -2)):
        harness.say(LOCAL, f"/clarinet/{words[0]}", words[1])
    for words in (("/clarinet/{a4,profile,transpose}", 1), ("/clarinet/transpose", 0)):
        assert not harness.refuses(LOCAL, "/daemon/safe", *words)
    harness.say(LOCAL, "/clarinet/midi", 0xC0, 0)
    harness.say(LOCAL, "/daemon/preset", "plain")
    members = ("profile", "lip_source", "a4", "lip", "transpose")
    assert harness.settings(*(f"/clarinet/{each}" for each in members)) == ["wx5", "pitchbend", 442, 0.5, 0]
    assert harness.setting("/clarinet/safe").startswith("a4 bend_range bend_source ")
    assert "nearest is /clarinet/a4" in harness.refuses(LOCAL, "/daemon/safe", "/clarinet/a5")
    assert "only the settings of a clarinet" in harness.refuses(LOCAL, "/daemon/safe", "/input/range")


def test_a_config_file_lists_what_is_safe_and_a_patchs_marks_end_with_the_next_patch(library, tmp_path):
    write_presets(library, a="[clarinet]\nlip = 1")
    path = tmp_path / "show.toml"
    path.write_text('safe = ["/clarinet*/a4"]\nfade = 0.5\npreset = "a"\n[clarinet]\na4 = 442')
    loaded = config.load(path, {})
    harness = Harness(safe=loaded.safe, fade=loaded.fade, preset=loaded.preset, tables=loaded.tables)
    assert harness.settings("/clarinet/lip", "/daemon/fade") == [1, 0.5]
    pd = Program(harness)
    pd.join("pt1", "take", "clarinet")
    say_all(pd, ("/pt1/transpose", -2), ("/daemon/safe", "/pt1/transpose", 1), ("/daemon/preset", "a"))
    assert harness.settings("/clarinet/a4", "/clarinet/transpose", "/clarinet/safe") == [442, -2, "a4 transpose"]
    pd.close("pt1")
    pd.join("pt2", "take", "clarinet")
    assert harness.settings("/clarinet/a4", "/clarinet/transpose", "/clarinet/safe") == [442, 0, "a4"]
    path.write_text('safe = "/clarinet/{a4,transpse}"')
    with pytest.raises(PytimbreError, match=r"show\.toml.*nearest is /clarinet/transpose"):
        config.load(path, {})


def test_changed_means_that_a_recall_would_change_something(harness):
    def is_changed(*words):
        harness.say(LOCAL, *words)
        harness.finish_jobs()
        harness.app._presets.refresh_status()
        return harness.setting("/daemon/preset_changed")

    steps = [
        (("/clarinet/lip", 1), 0),
        (("/daemon/save_preset", "a"), 0),
        (("/clarinet/breath", 0.5), 0),
        (("/clarinet/midi", 0xB0, 1, 100), 0),
        (("/follower2/curve", "arch"), 1),
        (("/daemon/preset", "a"), 0),
        (("/clarinet/a4", 442), 1),
        (("/daemon/safe", "/clarinet/a4"), 0),
    ]
    assert [is_changed(*words) for words, _ in steps] == [expected for _, expected in steps]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("[follower]\nplay = true", "version = 4"),
        ("version = 4\n[follower]\nplay = 3", "play must be"),
        ("version = 4\n[follower]\ndrawn_strokes = [1, 2]", "128 values"),
        ("version = 4\n[clarinet]\nplay = true", "not a setting"),
        ("version = 4\n[clarinet]\nleader = 'singer'", "must be one of"),
        ("version = 4\n[clarinet]\nsource = 'tap.a'", "has a leader"),
        ("[named.clarinet.lead]\ngain = 99", "[named.clarinet.lead] gain must be"),
    ],
)
def test_a_bad_cue_is_refused(harness, library, text, cause):
    write_presets(library, bad=text)
    assert cause in harness.refuses(LOCAL, "/daemon/preset", "bad")


def test_the_manuals_scene_is_recalled(harness, tmp_path):
    piece = shutil.copytree(ROOT / "patches/pd/examples/concert", tmp_path / "piece")
    write_presets(piece, a=re.search(r"(?s)```toml\n(.*?)```", (ROOT / "docs/scenes.md").read_text())[1])
    pd = open_piece(harness, piece)
    shadow = pd.join("pt5", "take", "clarinet", "shadow")
    assert not say_all(pd, ("/pt1/preset", "a"))
    assert harness.settings(f"/{shadow}/leader", "/follower8/curve") == [pd.voice, "waves.json"]


def test_a_scene_leaves_another_open_piece_alone_and_takes_its_own_leader(harness, tmp_path):
    (tmp_path / "other/presets").mkdir(parents=True)
    other = Program(harness, 6000, folder=tmp_path / "other")
    voices = [other.join("pt1", "take", "clarinet", "1001-lead"), other.join("pt2", "take", "clarinet", 2)]
    say_all(other, ("/pt1/transpose", -7), ("/pt2/transpose", 5))
    pd = open_piece(harness, tmp_path / "piece")
    shadow = pd.join("pt5", "take", "clarinet", "shadow")
    say_all(pd, ("/pt2/transpose", 3), ("/pt5/leader", pd.voice), ("/pt1/save_preset", "a"), ("/pt5/leader", "none"))
    assert not say_all(pd, ("/pt1/preset", "a"))
    assert harness.settings(*(f"/{each}/transpose" for each in voices), f"/{shadow}/leader") == [-7, 5, pd.voice]


def test_copies_of_an_abstraction_keep_their_own_settings_and_share_an_older_presets(tmp_path):
    def opened(*names):
        pd = open_piece(Harness(), tmp_path / "piece")
        return pd, [f"/{pd.join(f'pt{n}', 'take', 'clarinet', name)}/transpose" for n, name in enumerate(names, 5)]

    write_presets(tmp_path / "piece", old="version = 3\n[named.clarinet.v]\ntranspose = 2")
    say_all(opened("1010-v", "1020-v")[0], ("/pt5/transpose", 4), ("/pt6/transpose", 7), ("/pt1/save_preset", "a"))
    pd, addresses = opened("10005-v", "9995-v")
    for name, expected in (("a", [7, 4]), ("old", [2, 2])):
        say_all(pd, ("/pt1/preset", name))
        assert pd.harness.settings(*addresses) == expected


def test_a_save_keeps_the_names_of_what_is_missing_until_something_else_is_chosen(harness, tmp_path):
    voice = 'tuning = "lost.scl"\nleader = "tap.gone"'
    write_presets(
        tmp_path / "p", a=f'version = 4\n[named.clarinet.lead]\n{voice}\n[named.follower.pad]\ncurve = "x.json"'
    )
    pd = open_piece(harness, tmp_path / "p")

    def saved(*words):
        say_all(pd, words, ("/pt1/save_preset", "a"))
        named = tomllib.loads((tmp_path / "p/presets/a.toml").read_text())["named"]
        return (
            named["clarinet"]["lead"]["tuning"],
            named["clarinet"]["lead"]["leader"],
            named["follower"]["pad"]["curve"],
        )

    assert [len(say_all(pd, ("/pt1/preset", "a"))) for _ in range(2)] == [3, 3]
    assert saved("/pt2/lip", 1) == ("lost.scl", "tap.gone", "x.json")
    assert saved("/pt3/curve", "arch") == ("lost.scl", "tap.gone", "arch")


def test_a_value_that_has_been_through_a_patch_is_no_change_and_is_saved_as_typed(harness, library):
    write_presets(library, a="version = 4\n[clarinet]\nroom = 0.37")
    for words in (("/daemon/preset", "a"), ("/clarinet/room", 0.37)):
        harness.say(LOCAL, *words)
    harness.app._presets.refresh_status()
    assert harness.setting("/daemon/preset_changed") == 0
    harness.say(LOCAL, "/daemon/save_preset", "b")
    harness.finish_jobs()
    assert "room = 0.37\n" in (library / "presets/b.toml").read_text()


def test_a_save_does_not_bring_back_a_folder_that_was_moved(harness, tmp_path):
    pd = open_piece(harness, tmp_path / "piece")
    (tmp_path / "piece").rename(tmp_path / "moved")
    assert "is gone" in say_all(pd, ("/pt1/save_preset", "a"))[0]
    assert not (tmp_path / "piece").exists()


@pytest.mark.parametrize(("version", "expected"), [(1, [0, 0.022]), (2, [0, 0.022]), (3, [0, 0.022]), (4, [1, 0.11])])
def test_an_earlier_preset_keeps_its_timing_in_every_voice(harness, library, version, expected):
    write_presets(library, a=f"version = {version}\n[clarinet]\nlip = 1")
    harness.say(LOCAL, "/daemon/preset", "a")
    for voice in ("clarinet", "clarinet5"):
        assert harness.settings(f"/{voice}/joins", f"/{voice}/release_time") == expected
