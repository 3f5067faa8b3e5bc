"""Consoles and pipes that are not UTF-8, as on Windows, and none at all, as under pythonw."""

import os
import shutil
import subprocess
import sys

import pytest
from support.processes import COMMAND, ROOT

from pytimbre.cli import main

ENCODINGS = ["cp1252", "cp437", "cp932", "ascii"]
NAME = "Zoë 笛 Ω"
SHOWN = {
    "cp1252": r"Zoë \u7b1b \u03a9",
    "cp437": r"Zoë \u7b1b Ω",
    "cp932": r"Zo\xeb 笛 Ω",
    "ascii": r"Zo\xeb \u7b1b \u03a9",
}


@pytest.fixture
def console(tmp_path, monkeypatch):
    """Runs a command in this process, with streams like those that Python makes for a pipe."""

    def run(encoding, *arguments, status=0):
        path = tmp_path / "console"
        with path.open("w", encoding=encoding) as stream, monkeypatch.context() as patch:
            patch.setattr(sys, "stdout", stream)
            patch.setattr(sys, "stderr", stream)
            with pytest.raises(SystemExit) as end:
                main(list(map(str, arguments)))
        assert end.value.code == status
        return path.read_text(encoding="utf-8" if encoding == "ascii" else encoding)

    return run


@pytest.mark.parametrize("encoding", ENCODINGS)
def test_names_in_tables_and_errors(console, library, encoding):
    (library / "curves").mkdir(parents=True)
    shutil.copy(ROOT / "library/curves/swell.json", library / "curves" / f"{NAME}.json")
    rows = console(encoding, "curve").splitlines()
    own, swell = (next(row for row in rows if row.startswith(name)) for name in (SHOWN[encoding], "swell"))
    assert own.index("synthetic") + ("笛" in own) == swell.index("synthetic")  # that letter is two columns wide
    name = NAME if encoding == "ascii" else SHOWN[encoding]  # click takes ASCII for a mistake, and writes UTF-8
    assert name in console(encoding, "analyze", f"{NAME}.wav", status=1)
    assert name in console(encoding, NAME, status=2)


def test_meters(console, serve):
    daemon = serve()
    daemon.client.send("/clarinet/note", 69)
    daemon.client.hears(440)
    for encoding, bar in zip(ENCODINGS, ("##--", "██··", "##--", "##--"), strict=True):
        assert bar in console(encoding, "monitor", "--port", daemon.port, "--once")


def test_the_daemons_log_is_in_the_consoles_encoding(serve, library, tmp_path):
    (library / "curves").mkdir(parents=True)
    (library / "curves" / f"{NAME}.txt").touch()
    daemon = serve(env=os.environ | {"PYTHONIOENCODING": "cp932"})
    daemon.stop()
    assert SHOWN["cp932"] in (tmp_path / f"daemon-{daemon.port}.log").read_text(encoding="cp932")


@pytest.mark.parametrize("words", [["devices"], ["patches", "--pd", NAME]], ids=lambda words: words[0])
@pytest.mark.posix("closes descriptors before the start")
def test_with_no_streams_at_all(words):
    assert subprocess.run([*COMMAND, *words], preexec_fn=lambda: os.closerange(0, 3), timeout=60).returncode == 0
