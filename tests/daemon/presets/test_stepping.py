import io
import os

import pytest
from support.harness import LOCAL, Harness, Program
from support.pieces import close_piece, open_piece, say_all, write_presets


@pytest.fixture
def presets(library):
    (library / "presets").mkdir(parents=True)
    return library / "presets"


def test_a_program_change_touches_no_file(presets, monkeypatch, tmp_path):
    (tmp_path / "own.scl").write_text("Fifths\n1\n3/2\n")
    text = (
        f"[clarinet]\ntuning = 'just'\nprofile = 'wx5'\ncurve = 'swell'\n[clarinet2]\ntuning = '{tmp_path / 'own.scl'}'"
    )
    (presets / "01 Opening.toml").write_text(text)
    harness = Harness()
    harness.say(LOCAL, "/clarinet/folder", str(tmp_path))
    harness.say(LOCAL, "/clarinet/lip", 1)
    harness.say(LOCAL, "/daemon/save_preset", "2 Saved")
    harness.finish_jobs()
    touched = []
    with monkeypatch.context() as disk:
        for module, name in ((os, "stat"), (os, "listdir"), (os, "scandir"), (io, "open")):
            disk.setattr(module, name, lambda *arguments, **_: touched.append(arguments))
        for program in (1, 0, 99):
            assert not harness.refuses(LOCAL, "/clarinet/midi", 0xC0, program)
            assert harness.setting("/clarinet/lip") == (1 if program == 1 else 0.5)
    assert (touched, harness.setting("/clarinet/tuning")) == ([], "just")


@pytest.mark.parametrize(
    ("meanwhile", "lip"),
    [
        (("/daemon/ping",), 0.75),
        (("/daemon/panic",), 0.5),
        (("/daemon/preset", "other"), 0),
        (("/clarinet/midi", 0xC0, 1), 1),
    ],
)
def test_a_file_that_is_new_arrives_a_moment_late_unless_something_else_has_come(presets, meanwhile, lip):
    harness = Harness()
    for name, value in (("1", 0.75), ("2", 1), ("other", 0)):
        (presets / f"{name}.toml").write_text(f"[clarinet]\nlip = {value}")
    harness.say(LOCAL, "/clarinet/midi", 0xC0, 0)
    harness.say(LOCAL, *meanwhile)
    harness.finish_jobs()
    assert harness.setting("/clarinet/lip") == lip


def test_a_file_that_has_not_changed_is_not_recalled_twice(presets):
    (presets / "1.toml").write_text("[clarinet]\nlip = 0.75")
    harness = Harness()
    harness.say(LOCAL, "/clarinet/midi", 0xC0, 0)
    harness.say(LOCAL, "/clarinet/lip", 0.25)
    harness.finish_jobs()
    assert harness.setting("/clarinet/lip") == 0.25


def steps(harness, *members, sender=LOCAL):
    names = []
    for member in members:
        harness.say(sender, f"/daemon/{member}_preset")
        harness.finish_jobs()
        names.append(harness.setting("/daemon/preset"))
    return names


def test_steps_go_in_numeric_order_stay_at_the_ends_and_pass_a_bad_file(presets):
    for name, text in (("10 Coda", ""), ("2 storm", ""), ("3 Bad", "lip ="), ("1 Calm", ""), ("Encore", "")):
        (presets / f"{name}.toml").write_text(text)
    harness = Harness()
    assert steps(harness, "previous", "next", "previous", "next") == ["none", "1 Calm", "1 Calm", "2 storm"]
    assert harness.settings("/daemon/preset_number", "/daemon/upcoming_preset") == [2, "3 Bad"]
    assert "3 Bad" in harness.refuses(LOCAL, "/daemon/next_preset")
    assert steps(harness, "next", "next", "next", "previous") == ["10 Coda", "Encore", "Encore", "10 Coda"]


def test_a_piece_steps_through_its_own_presets_only(presets, tmp_path):
    for name in ("0 Old", "1b Old", "9 Old"):
        (presets / f"{name}.toml").touch()
    write_presets(tmp_path / "piece", **{"1": "", "2": ""})
    harness = Harness(preset="0 Old")
    pd = open_piece(harness, tmp_path / "piece")
    assert steps(harness, "next", "next", "next", sender=("127.0.0.1", 7)) == ["1", "2", "2"]
    harness.say(("127.0.0.1", 7), "/daemon/preset", "0 Old")
    assert steps(harness, "next", sender=("127.0.0.1", 7)) == ["1b Old"]
    pd.say("/pt1/next_preset")
    assert harness.setting("/daemon/preset") == "1"


def test_a_step_with_no_presets_says_so_and_a_program_at_a_pieces_opening_waits_for_its_presets(library, tmp_path):
    harness = Harness()
    harness.say(LOCAL, "/daemon/next_preset")
    assert "save one first" in str(harness.finish_jobs())
    write_presets(library, **{"1 Library": "[clarinet]\nlip = 0"})
    write_presets(tmp_path / "piece", **{"1 Piece": "[clarinet]\nlip = 1"})
    pd = Program(harness := Harness(), folder=tmp_path / "piece")
    pd.join("pt1", "watch", "daemon")
    pd.say("/pt1/program", 1)
    assert harness.setting("/clarinet/lip") == 0.5
    harness.finish_jobs()
    assert harness.setting("/clarinet/lip") == 1


def test_another_patch_takes_neither_the_foot_switch_nor_the_place_in_the_scenes(harness, tmp_path):
    for folder in ("show", "encore"):
        write_presets(tmp_path / folder, **{f"{n} {folder}": "" for n in range(1, 5)})
    show = open_piece(harness, tmp_path / "show")
    say_all(show, ("/pt1/fade", 2), ("/pt1/next_source", "cc80"), ("/pt1/next_preset",))
    open_piece(harness, tmp_path / "meters", 6000)
    assert steps(harness, "next", sender=("127.0.0.1", 7)) == ["2 show"]
    encore = open_piece(harness, tmp_path / "encore", 6001)
    assert steps(harness, "next", sender=("127.0.0.1", 7)) == ["1 encore"]
    close_piece(encore)
    assert steps(harness, "next", sender=("127.0.0.1", 7)) == ["3 show"]
    assert harness.settings("/daemon/fade", "/daemon/next_source") == [2, "cc80"]
    close_piece(show)
    open_piece(harness, tmp_path / "encore", 6002)
    assert harness.settings("/daemon/fade", "/daemon/next_source") == [0, "none"]
