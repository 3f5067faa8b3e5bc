import shutil

import pytest
from support.store_python import Windows

from pytimbre.doctor import patches
from pytimbre.files import locations, patch_installer


def verdicts():
    return {each.topic: each.verdict for each in patches.check()}


@pytest.mark.posix("the stand-in for Store Python makes links")
def test_absent_current_changed_and_stale(cli, tmp_path, monkeypatch):
    windows = Windows(tmp_path, monkeypatch)
    assert verdicts() == {"Pd": "WARN", "Max": "skip"}
    (windows.documents / "Max 9").mkdir()
    cli("patches", "--install")
    (windows.documents / "Pd/externals/pytimbre/start.pd").write_text("mine")
    assert verdicts() == {"Pd": "ok", "Max": "ok"}
    newer = shutil.copytree(locations.shipped("patches"), tmp_path / "newer")
    (newer / "pd/pt.panel.pd").write_text("the next version's")
    monkeypatch.setattr(locations, "shipped", lambda name: newer)
    assert verdicts() == {"Pd": "FAIL", "Max": "ok"}
    cli("patches", "--install")
    assert verdicts() == {"Pd": "ok", "Max": "ok"}


@pytest.mark.posix("the stand-in for Store Python makes links")
def test_what_store_python_hid_earlier(cli, tmp_path, monkeypatch):
    windows = Windows(tmp_path, monkeypatch)
    for folder in (windows.roaming / "Pd", windows.local / "pytimbre/presets"):
        folder.mkdir(parents=True)
    patch_installer.install(locations.shipped("patches") / "pd", windows.roaming / "Pd/pytimbre")
    assert verdicts() == {"Pd": "FAIL", "Max": "skip", "Library": "WARN"}
    cli("patches", "--install")
    (windows.documents / locations.OPEN_LIBRARY).mkdir()
    assert verdicts() == {"Pd": "ok", "Max": "skip"}
