"""Presets that belong to a piece."""

import shutil

import pytest
from support.harness import ALLOWED, LOCAL, Harness, Program
from support.pieces import CURVE, close_piece, open_piece, say_all, write_presets
from support.processes import ROOT

SCRIPT = ("127.0.0.1", 7)


def test_two_pieces_keep_their_own_preset_1_and_a_moved_one_finds_it_with_its_files(harness, library, tmp_path):
    for name, lip in (("first", 0.75), ("second", 0.25)):
        pd = open_piece(harness, tmp_path / name)
        assert harness.setting(f"/{pd.voice}/lip") == 0.5
        (tmp_path / name / "curves").mkdir()
        (tmp_path / name / "curves/mine.csv").write_text(CURVE)
        (tmp_path / name / "wide.scl").write_text("Whole tones\n1\n200.0\n")
        changes = (
            ("/pt2/lip", lip),
            ("/pt2/leader", "singer"),
            ("/pt2/tuning", "wide"),
            ("/pt3/curve", "curves/mine.csv"),
        )
        assert not say_all(pd, *changes, ("/pt1/save_preset", 1), ("/pt1/preset", 1))
        close_piece(pd)
    text = (tmp_path / "first/presets/1.toml").read_text()
    assert not library.exists()
    assert [word for word in (str(tmp_path), "tap8", "tap16", "1003") if word in text] == []

    shutil.move(tmp_path / "first", tmp_path / "moved")
    later = Harness()
    Program(later, 6000).join("pt1", "sound", "tap", 8)
    pd = open_piece(later, tmp_path / "moved")
    pd.say("/pt1/program", 1)  # with no job run afterward, so that all of it must have been loaded beforehand
    members = ("lip", "leader", "leader_name", "tuning")
    assert later.settings(*(f"/{pd.voice}/{each}" for each in members)) == [0.75, "tap7", "singer", "wide.scl"]
    assert later.setting(f"/{pd.follower}/curve") == "curves/mine.csv"
    later.app._presets.refresh_status()
    assert later.settings("/daemon/preset", "/daemon/preset_number", "/daemon/preset_changed") == ["1", 1, 0]


def test_a_name_is_found_in_the_open_piece_first_and_then_in_the_library(harness, library, tmp_path):
    write_presets(library, a="[clarinet]\nlip = 0", b="[clarinet]\nlip = 0.25")
    write_presets(tmp_path / "piece", A="[clarinet]\nlip = 1")
    pd = open_piece(harness, tmp_path / "piece")

    def lip_after(name):
        assert not harness.refuses(SCRIPT, "/daemon/preset", name)
        return harness.setting("/clarinet/lip")

    assert [lip_after("a"), lip_after("b")] == [1, 0.25]
    harness.say(SCRIPT, "/daemon/library", "preset")
    assert [words[1] for _, address, words in harness.finish_jobs() if address == "/daemon/entry"] == ["A", "b"]
    for name in ("a", "c"):
        harness.say(SCRIPT, "/daemon/save_preset", name)
    harness.finish_jobs()
    assert lip_after("a") == 0.25
    assert sorted(path.name for path in (library / "presets").iterdir()) == ["a.toml", "b.toml", "c.toml"]
    close_piece(pd)
    assert harness.setting("/daemon/preset") == "none"
    assert lip_after("a") == 0


@pytest.mark.parametrize("folder", ["pd", "pd/examples", "max/help", "max/examples", "../docs"])
def test_our_own_patches_and_an_unsaved_one_are_no_piece(harness, library, folder):
    pd = Program(harness)
    pd.say("/daemon/folder", "pt1", str((ROOT / "patches" / folder).resolve()))
    pd.join("pt1", "watch", "daemon")
    assert [each.folder for each in harness.app._presets.folders()] == [library / "presets"]


def test_another_computer_names_no_folder(harness, library, tmp_path):
    write_presets(tmp_path / "piece", a="")
    harness.say(ALLOWED, "/daemon/folder", "pt1", str(tmp_path / "piece"))
    assert "no preset is named" in harness.refuses(LOCAL, "/daemon/preset", "a")


def test_a_piece_does_not_start_from_the_scene_or_the_fade_of_one_that_is_still_open(harness, tmp_path):
    write_presets(tmp_path / "first", a="version = 4\n[clarinet]\ngrowl = 1\n[named.clarinet.lead]\ngrowl = 1")
    first = open_piece(harness, tmp_path / "first")
    say_all(first, ("/pt1/preset", "a"), ("/pt1/fade", 5))
    first.join("pt5", "take", "clarinet")
    assert harness.settings("/clarinet/growl", f"/{first.voice}/growl") == [1, 1]
    write_presets(tmp_path / "second", a="")
    second = open_piece(harness, tmp_path / "second", 5001)
    second.join("pt5", "take", "clarinet")
    assert harness.settings("/clarinet/growl", f"/{second.voice}/growl", "/daemon/fade") == [0, 0, 0]
