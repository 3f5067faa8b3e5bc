import json
import shutil

import pytest
from support.curves import FIXTURE
from support.pieces import write_presets


@pytest.fixture
def piece(tmp_path, library):
    (tmp_path / "piece").mkdir()
    (library / "curves").mkdir(parents=True)
    for path in (library / "curves/take.json", tmp_path / "piece/mine.json", tmp_path / "far away.wav"):
        shutil.copy(FIXTURE, path)
    return tmp_path / "piece"


def write_pd(piece, *records):
    (piece / "piece.pd").write_text(
        "".join(f"{each};\n" for each in ("#N canvas 0 0 99 99 12", "#X obj 0 0 pt.curve", *records))
    )


def test_it_lists_what_lies_outside_and_fails_for_what_is_missing(cli, piece, tmp_path):
    (tmp_path / "reverb~.pd").touch()
    outside = "#X obj 0 0 declare -path ..", "#X obj 0 0 reverb~"
    far = str(tmp_path / "far away.wav")
    messages = "#X msg 0 0 curve swell \\, curve mine \\; lead tuning lost.scl \\; lead curve \\$1, f 20"
    write_pd(
        piece,
        *outside,
        "#A saved open " + far.replace(" ", "\\ "),
        "#A saved draw take 0",
        messages,
        "#X text 0 0 curve nothing",
    )
    write_presets(piece, a="version = 4\n[named.follower.pad]\ncurve = 'take'\n[clarinet]\ncurve = 'mine.json'")
    said = cli("patches", "--check", piece, status=1)
    assert [line for line in said.splitlines() if not line.startswith(" ")] == [
        "The pt. abstractions (piece.pd)",
        "The abstraction reverb~ is outside the folder (piece.pd)",
        f"The sample {far} is outside the folder (piece.pd)",
        "The curve take is in your library (piece.pd, presets/a.toml)",
        "The tuning lost.scl is missing (piece.pd)",
        "Error: 1 of these cannot be used on this computer either",
    ]


def test_a_piece_with_its_abstractions_needs_nothing(cli, piece):
    write_pd(piece, "#X obj 0 0 declare -path pytimbre", "#A saved draw mine.json 0", "#X msg 0 0 preset 1")
    write_presets(piece, **{"1": "[clarinet]\ntuning = 'just'"})
    cli("patches", "--pd", piece)
    assert "needs nothing" in cli("patches", "--check", piece)


def test_it_reads_max_and_names_a_file_that_is_no_patch(cli, piece, tmp_path):
    inner = [{"maxclass": "newobj", "text": "pattr a-saved", "restore": [2, "|", "draw", "take", 0]}]
    boxes = [
        {"maxclass": "bpatcher", "name": "pt.curve.maxpat"},
        {"maxclass": "message", "text": f'loop 1, open "{tmp_path / "far away.wav"}"'},
        {"maxclass": "newobj", "text": "p inner", "patcher": {"boxes": [{"box": each} for each in inner]}},
    ]
    (piece / "piece.maxpat").write_text(json.dumps({"patcher": {"boxes": [{"box": each} for each in boxes]}}))
    said = cli("patches", "--check", piece)
    assert all(words in said for words in ("package for Max", "far away.wav is outside", "take is in your library"))
    (piece / "broken.maxpat").write_text("[]")
    assert "not a patch that Max has saved" in cli("patches", "--check", piece, status=1)
    assert "holds no Pd or Max patch" in cli("patches", "--check", tmp_path / "library", status=1)
    assert "is not a folder" in cli("patches", "--check", piece / "piece.maxpat", status=1)
