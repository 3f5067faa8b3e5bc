from pathlib import Path

import pytest
from support.store_python import Windows

from pytimbre.files.locations import local_path


def test_max_paths_lose_their_volume():
    assert local_path("Macintosh HD:/Users/ada/take.wav").as_posix() == "/Users/ada/take.wav"


def folder_shown(cli):
    return Path(cli("curve").rpartition("kept in ")[2].strip())


@pytest.mark.posix("the stand-in for Store Python makes links")
def test_store_python_starts_a_library_where_the_user_can_find_it(cli, tmp_path, monkeypatch):
    windows = Windows(tmp_path, monkeypatch)
    (windows.local / "pytimbre/Cache").mkdir(parents=True)  # compiled code is no library
    cli("curve", "swell", "--save", "mine")
    assert windows.others_see(folder_shown(cli) / "mine.json")
    assert folder_shown(cli) == windows.documents / "pytimbre library/curves"
    windows.use_store_python(False)
    assert "mine" in cli("curve")


@pytest.mark.posix("the stand-in for Store Python makes links")
def test_a_library_that_store_python_hid_is_still_found_and_its_real_place_is_shown(cli, tmp_path, monkeypatch):
    windows = Windows(tmp_path, monkeypatch)
    (windows.local / "pytimbre").mkdir()
    cli("curve", "swell", "--save", "mine", "--library", windows.local / "pytimbre")
    assert "mine" in cli("curve")
    assert windows.others_see(folder_shown(cli) / "mine.json")
    windows.use_store_python(False)
    (windows.local / "pytimbre").unlink()  # another Python does not see it by that name
    assert "mine" in cli("curve")


@pytest.mark.posix("the stand-in for Store Python makes links")
def test_another_python_on_windows_keeps_the_library_in_appdata(cli, tmp_path, monkeypatch):
    windows = Windows(tmp_path, monkeypatch)
    windows.use_store_python(False)
    assert folder_shown(cli) == windows.local / "pytimbre/curves"
