from pathlib import Path

import pytest

from pytimbre.errors import PytimbreError
from pytimbre.files.library import LibraryFolder
from pytimbre.files.lookup import FOLDER_FIRST, LIBRARY_FIRST, WORKING_FOLDER, Lookup
from pytimbre.files.midi import scala


@pytest.fixture(autouse=True)
def files(tmp_path, monkeypatch):
    for name in (
        *("lib/curves/both.json", "lib/curves/take.wav.json", "lib/curves/odd.csv", "lib/tunings/mine.scl"),
        *("both", "take.wav", "near.json", "piece/both", "piece/near.json", "piece/mine.scl"),
    ):
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).touch()
    monkeypatch.chdir(tmp_path)


CURVES, PIECE = LibraryFolder("curve", Path("lib")), Path("piece")
COMMAND, PATCH = Lookup(CURVES, FOLDER_FIRST, WORKING_FOLDER), Lookup(CURVES, LIBRARY_FIRST, PIECE)


@pytest.mark.parametrize(
    ("lookup", "name", "path"),
    [
        (COMMAND, "both", "both"),
        (COMMAND, "take.wav", "take.wav"),
        (COMMAND, "missing.wav", "missing.wav"),  # its reader says what is wrong
        (COMMAND, "piece/both", "piece/both"),
        (PATCH, "both", "lib/curves/both.json"),
        (PATCH, "take.wav", "lib/curves/take.wav.json"),
        (PATCH, "near", "piece/near.json"),
        (PATCH, "near.json", "piece/near.json"),
        (PATCH, "./both", "piece/both"),
    ],
)
def test_each_order_finds_what_it_did_when_released(lookup, name, path):
    assert lookup.find(name) == (Path(path), path.startswith("lib/"))


@pytest.mark.parametrize(
    ("lookup", "name", "cause"),
    [
        (COMMAND, "near", "no curve is named 'near'"),
        (COMMAND, "odd", "ends in .json"),
        (PATCH, "swell.json", "neither beside the patch nor in the library"),  # never the shipped swell in its place
        (PATCH, "swel", "swell"),
        (Lookup(CURVES, LIBRARY_FIRST), "piece/both", "nor an absolute path"),
    ],
)
def test_a_miss_is_explained(lookup, name, cause):
    with pytest.raises(PytimbreError, match=cause):
        lookup.find(name)


def test_a_tuning_is_found_by_its_file_name_beside_the_patch_and_then_in_the_library():
    def find(name, folder):
        return scala.find_file("tuning", name, Path("lib"), LIBRARY_FIRST, folder).path.as_posix()

    assert find("mine.scl", PIECE) == "piece/mine.scl"
    assert find("mine.scl", None) == find("mine", PIECE) == "lib/tunings/mine.scl"
    with pytest.raises(PytimbreError, match="no tuning is named 'other'"):
        find("other.scl", PIECE)
