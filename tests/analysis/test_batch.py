from pathlib import Path

import pytest

from pytimbre.analysis import batch
from pytimbre.analysis.batch import audio_files
from pytimbre.analysis.reports import Job


@pytest.mark.posix("a symbolic link needs a privilege on Windows")
def test_all_that_is_left_out_of_a_folder_is_named(caplog):
    for name in ("b.M4A", "a/c.mov", "a/notes.txt", "take", ".hidden.wav", ".old/d.wav", "._b.M4A", ".DS_Store"):
        Path("in", name).parent.mkdir(parents=True, exist_ok=True)
        Path("in", name).touch()
    Path("in/linked").symlink_to("a")
    assert audio_files(Path("in"), warn_of_others=True) == [Path("in/a/c.mov"), Path("in/b.M4A")]
    assert caplog.messages == [
        "left out of in (a link to a folder): linked.",
        "left out of in (hidden): .hidden.wav, .old.",
        "left out of in (not named as audio; name one by itself to have it tried): a/notes.txt, take.",
    ]


def test_a_file_that_trips_over_a_fault_of_ours_is_an_error_like_any_other(monkeypatch):
    monkeypatch.delenv("PYTIMBRE_TRACEBACK")
    monkeypatch.setattr(batch, "run", lambda job: 1 / 0)
    monkeypatch.setattr(batch.signal, "signal", lambda *_: None)
    assert batch._attempt(Job(Path("a.wav"))).startswith("a.wav: pytimbre failed unexpectedly (ZeroDivisionError")
