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
    from pytimbre.files.installing import install

    (tmp_path / "shipped").mkdir()
    for text in ("old", "new"):
        (tmp_path / "shipped" / "a.pd").write_text(text)
        install(tmp_path / "shipped", tmp_path / "copy")
    assert (tmp_path / "copy" / "a.pd").read_text() == "new"
