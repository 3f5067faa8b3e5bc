"""A preset as it is stored: a TOML file with a table for each clarinet and follower."""

import contextlib
import tomllib
from pathlib import Path
from typing import Any, NamedTuple

from pytimbre.daemon.osc.values import DRAWN, FILE_SETTINGS, checked_tables, keep_unboosted, stored_name
from pytimbre.errors import PytimbreError
from pytimbre.files.library import NOTHING, LibraryFolder
from pytimbre.files.lookup import LIBRARY_FIRST, Lookup
from pytimbre.files.midi import scala
from pytimbre.files.text import read_toml, toml_value
from pytimbre.wind.profiles import read_profile

VERSION = 3  # 2 added the tables under `named`, and 3 the followers' boost
# The mapping as version 1 saved it. Keys that came later must not be asked of a preset.
_ALWAYS_SAVED = {
    *(f"{control}_source" for control in ("breath", "lip", "bend", "vibrato", "growl", "flutter")),
    *("breath_floor", "breath_ceiling", "breath_curve", "lip_invert", "bend_range", "passing_time"),
}

Tables = dict[str, dict[str, Any]]


class Preset(NamedTuple):
    """With the profiles and tunings that it names already read, so that recalling it needs no disk."""

    tables: Tables  # by instance
    named: dict[tuple[str, str], dict[str, Any]]  # by kind and name
    tunings: dict[tuple[str, str], scala.Scale | scala.Keymap]  # by setting and value; those that could be read
    faults: list[str]  # about what had to be left out


def as_text(tables: Tables) -> str:
    """`tables` are by heading."""
    lines = [f"version = {VERSION}"]
    for heading, settings in tables.items():
        lines += ["", f"[{heading}]", *(f"{key} = {toml_value(value)}" for key, value in settings.items())]
    return "\n".join(lines) + "\n"


def from_text(text: str, name: str, library: Path | None) -> Preset:
    return _checked(tomllib.loads(text), VERSION, name, library)


def read_preset(path: Path, library: Path | None) -> Preset:
    return _checked(*read_toml(path, VERSION), path.stem, library)


def _checked(table: dict[str, Any], version: int, name: str, library: Path | None) -> Preset:
    table.pop("version", None)
    try:
        kinds = table.pop("named", {})
        if not isinstance(kinds, dict) or not all(isinstance(each, dict) for each in kinds.values()):
            raise PytimbreError("a named object's table is headed like [named.clarinet.lead]")
        named = {
            (kind, stored_name(key)): checked_tables({kind: own})[kind]
            for kind in kinds
            for key, own in kinds[kind].items()
        }
        preset = Preset(checked_tables(table), named, {}, [])
        if version < 3:
            keep_unboosted([*preset.tables.items(), *((kind, own) for (kind, _), own in named.items())])
        for own in (*preset.tables.values(), *named.values()):
            _read_named_files(own, preset, library)
    except PytimbreError as error:
        raise PytimbreError(f"the preset {name}: {error}") from None
    return preset


def _read_named_files(own: dict[str, Any], preset: Preset, library: Path | None) -> None:
    # A preset written by hand may just name a profile. One that was saved holds the whole mapping.
    if "profile" in own and not own.keys() >= _ALWAYS_SAVED:
        try:
            own |= read_profile(LibraryFolder("profile", library).find(own["profile"])) | own
        except PytimbreError as error:
            preset.faults.append(str(error))
            del own["profile"]
    for setting in own.keys() & FILE_SETTINGS:
        if (value := own[setting]) not in (DRAWN, NOTHING):
            Lookup(LibraryFolder(setting, library), LIBRARY_FIRST).as_path(value)  # refuses a relative path
            if setting in scala.READERS:
                with contextlib.suppress(PytimbreError):  # the voice looks beside its patch too, and reports a miss
                    found = scala.find_file(setting, value, library, LIBRARY_FIRST)
                    preset.tunings[setting, value] = scala.READERS[setting](found.path)
