import io
import os

import pytest
from support.harness import LOCAL, Harness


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
