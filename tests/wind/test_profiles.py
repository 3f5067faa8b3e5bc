import pytest
from support.processes import ROOT
from support.wind import Rig

from pytimbre.clarinet.controls import CLARINET
from pytimbre.errors import PytimbreError
from pytimbre.files.library import LibraryFolder
from pytimbre.wind.profiles import read_profile


def test_every_shipped_profile_and_every_released_version_loads():
    shipped = LibraryFolder("profile").entries()
    assert set(shipped) == {
        "auto",
        "wx5",
        "ewi",
        "aerophone",
        "sylphyo",
        "nurad",
        "warbl",
        "keyboard",
        "mpe",
        "notation",
    }
    assert all(read_profile(path) for path in shipped.values())
    assert read_profile(shipped["auto"]).items() <= CLARINET.defaults().items()
    assert read_profile(ROOT / "tests/fixtures/profile-v1.toml")["breath_curve"] == 0.8


def test_a_users_profile_hides_the_shipped_one_and_a_typo_names_the_nearest_key(library):
    (library / "profiles").mkdir(parents=True)
    (library / "profiles" / "ewi.toml").write_text("breath_curve = 2")
    assert Rig(profile="ewi").settings["breath_curve"] == 2
    (library / "profiles" / "ewi.toml").write_text("breath_curv = 2")
    with pytest.raises(PytimbreError, match=r"ewi\.toml.*nearest is breath_curve"):
        Rig(profile="ewi")
