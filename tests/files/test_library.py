import os
from pathlib import PureWindowsPath

import pytest
from hypothesis import given
from hypothesis import strategies as st

from pytimbre import PytimbreError
from pytimbre.files.library import LibraryFolder, is_plain_name

NAMES = [
    "Anna's take",
    "3 Solo & tutti",
    "Slow, dark",
    "Prise n°2 [final]!",
    "50% = half",
    "(old) take",
    "#1",
    "B♭ — 🎷",
]
NAMES += ["Mr. Smith", "हिन्दी", "take @ home", "a long name " * 8 + "indeed"]


def stocked(kind, *names):
    library_folder = LibraryFolder(kind)
    library_folder.folder.mkdir(parents=True)
    for name in names:
        (library_folder.folder / name).touch()
    return library_folder


def test_names_that_people_give_files():
    library_folder = stocked("preset", *(f"{name}.toml" for name in NAMES))
    assert list(library_folder.entries()) == sorted(NAMES)
    assert all(library_folder.find(name).stem == library_folder.path_to_save(name).stem == name for name in NAMES)
    assert not library_folder.left_out()


def test_a_name_is_found_as_it_is_typed():
    library_folder = stocked("preset", "Anna\u2019s e\u0301tude 9\u202fAM.TOML")
    assert library_folder.find("anna's étude 9 am").suffix == ".TOML"


@pytest.mark.skipif(os.name == "nt", reason="Windows cannot hold these names")
def test_every_file_that_is_left_out_is_explained():
    causes = {"a{b.json": "code", "a\\b.json": "path", "take .json": "space", "(drawn).json": "patches"}
    causes |= {"a\nb.json": "control", "aux.json": "Windows", "take.csv": "--save", "take.json.txt": "ends in .json"}
    library_folder = stocked("curve", *causes, ".DS_Store", "._take.json", "Thumbs.db")
    (library_folder.folder / "old").mkdir()
    said = {path.name: why for path, why in library_folder.left_out().items()}
    assert said.keys() == {*causes, "old"}
    assert all(cause in said[name] for name, cause in causes.items())
    with pytest.raises(PytimbreError, match="rename it"):
        library_folder.find("a{b")


def test_scales_and_keymaps_share_a_folder():
    assert not stocked("tuning", "a.scl", "a.kbm").left_out()


@given(st.text("aC./\\:~ \0\n'", max_size=6) | st.text(max_size=6))
def test_no_name_leads_anywhere(name):
    if is_plain_name(name):
        assert PureWindowsPath("D:/library", f"{name}.json").parts == ("D:\\", "library", f"{name}.json")
        assert not name.startswith(("~", "."))


def test_a_name_typed_another_way_saves_over_the_same_entry():
    library_folder = stocked("curve", "Anna\u2019s Take.json")
    assert library_folder.path_to_save("anna's take").name == "Anna\u2019s Take.json"
    with pytest.raises(PytimbreError, match="already has a curve named 'Anna\u2019s Take'"):
        library_folder.path_to_save("ANNA'S TAKE", replace=False)


def test_the_users_entry_hides_a_shipped_one_in_any_case():
    library_folder = stocked("curve", "Swell.json")
    assert (library_folder.find("swell").parent, "swell" in library_folder.entries()) == (library_folder.folder, False)


def test_two_files_that_differ_only_in_case_both_still_open():
    library_folder = stocked("curve", "Take.json", "take.json")
    assert len({library_folder.find(name) for name in ("Take", "take")}) == len(list(library_folder.folder.iterdir()))
