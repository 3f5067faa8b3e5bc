import pytest
from support.store_python import Windows


def test_installing_spares_what_the_user_changed(cli, tmp_path):
    cli("patches", "--pd", "pd", "--max", "max")
    mine, stale = tmp_path / "pd/pytimbre/start.pd", tmp_path / "pd/pytimbre/pt.panel.pd"
    mine.write_text("mine")
    stale.unlink()
    said = cli("patches", "--pd", "pd")
    assert "kept your changed start.pd" in said
    assert "1 files written" in said
    assert mine.read_text() == "mine"
    assert (tmp_path / "max/pytimbre/package-info.json").exists()


def test_installing_updates_what_the_user_left_alone(tmp_path):
    from pytimbre.files.patch_installer import install

    (tmp_path / "shipped").mkdir()
    for text in ("old", "new"):
        (tmp_path / "shipped" / "a.pd").write_text(text)
        install(tmp_path / "shipped", tmp_path / "copy")
    assert (tmp_path / "copy" / "a.pd").read_text() == "new"


@pytest.mark.posix("the stand-in for Store Python makes links")
def test_store_python_installs_where_pd_can_look(cli, tmp_path, monkeypatch):
    windows = Windows(tmp_path, monkeypatch)
    said = cli("patches", "--install")
    assert windows.others_see(windows.documents / "Pd/externals/pytimbre/start.pd")
    assert "Preferences > Path" in said


@pytest.mark.posix("the stand-in for Store Python makes links")
def test_another_python_on_windows_installs_in_pds_standard_folder(cli, tmp_path, monkeypatch):
    windows = Windows(tmp_path, monkeypatch)
    windows.use_store_python(False)
    assert "Preferences" not in cli("patches", "--install")
    assert windows.others_see(windows.roaming / "Pd/pytimbre/start.pd")


@pytest.mark.posix("the stand-in for Store Python makes links")
def test_store_python_says_when_a_named_folder_was_redirected(cli, tmp_path, monkeypatch):
    windows = Windows(tmp_path, monkeypatch)
    said = cli("patches", "--pd", windows.roaming / "Pd", status=1)
    assert "Microsoft Store" in said
    assert str(windows.private / "Roaming/Pd/pytimbre") in said
