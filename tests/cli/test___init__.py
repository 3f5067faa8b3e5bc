import pytest


def test_an_unexpected_exception_is_told_in_a_line_with_the_way_to_its_traceback(cli, monkeypatch):
    def crash(*_):
        raise TypeError("open() got an unexpected keyword\nand more")

    monkeypatch.setattr("pytimbre.files.locations.shipped", crash)
    with pytest.raises(TypeError):
        cli("patches")
    monkeypatch.delenv("PYTIMBRE_TRACEBACK")
    (line,) = cli("patches", status=1).splitlines()
    assert "TypeError: open() got an unexpected keyword" in line
    assert "PYTIMBRE_TRACEBACK=1" in line
