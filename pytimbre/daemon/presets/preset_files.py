"""A preset as it is stored: a TOML file with a table for each clarinet and follower."""

import contextlib
import re
import tomllib
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from pytimbre.brightness.curves.curve import HIGHEST_HZ
from pytimbre.brightness.curves.drawing import POINTS
from pytimbre.clarinet.articulation import CLEAN_RELEASE_S
from pytimbre.daemon.objects.curve_history import Drawing
from pytimbre.daemon.osc.addresses import INSTANCES
from pytimbre.daemon.osc.values import (
    DRAWN,
    FILE_SETTINGS,
    NO_CURVE,
    SOURCE_SETTINGS,
    checked_tables,
    is_source_name,
    keep_unboosted,
    stored_name,
)
from pytimbre.errors import PytimbreError
from pytimbre.files.library import NOTHING, LibraryFolder
from pytimbre.files.lookup import LIBRARY_FIRST, Lookup
from pytimbre.files.midi import scala
from pytimbre.files.text import read_toml, toml_value
from pytimbre.schema import Value
from pytimbre.wind.profiles import read_profile

VERSION = 4  # 2 added the tables under `named`, 3 the followers' boost, and 4 cues and joins
# The mapping as version 1 saved it. Keys that came later must not be asked of a preset.
_ALWAYS_SAVED = {
    *(f"{control}_source" for control in ("breath", "lip", "bend", "vibrato", "growl", "flutter")),
    *("breath_floor", "breath_ceiling", "breath_curve", "lip_invert", "bend_range", "passing_time"),
}
_PLAY = Value("play", "integer", (0, 1))
_DURATION, _STROKE = Value("drawn_duration", range=(0, 3600)), Value("drawn_strokes", range=(0, HIGHEST_HZ))

# Settings, with files by their whole paths. A follower's may also have `play`, and `drawing`: a duration and strokes.
Table = dict[str, Any]
Heading = tuple[str, str | None]  # an instance and None, or a kind and a name
Stamp = tuple[int, int]


class CurveFile(NamedTuple):
    path: Path
    in_library: bool
    stamp: Stamp


class Preset(NamedTuple):
    """With the files that it names already found, and the small ones read, so that recalling it needs no disk."""

    tables: dict[Heading, Table]
    piece: Path | None
    is_cue: bool  # it rewinds curves, starts and stops them, and chooses a voice's leader; earlier versions do not
    tunings: dict[tuple[str, str], scala.Scale | scala.Keymap]  # by setting and value; those that could be read
    curves: dict[str, CurveFile]  # by value; those that were found
    faults: list[str]  # about what had to be left out

    def table_for(self, instance: str, name: str | None) -> Table | None:
        """A copy with no table of its own takes the first copy's."""
        first_copy = name and re.sub(r" \(\d+\)$", "", name)
        return self.tables.get(heading_of(instance, name), self.tables.get(heading_of(instance, first_copy)))

    def has(self, setting: str, value: str) -> bool:
        """False if it names a file that was not found."""
        return value in (DRAWN, NOTHING) or (
            value in self.curves if setting == "curve" else (setting, value) in self.tunings
        )

    def drawings(self) -> Iterator[Drawing]:
        return (drawing_in(table) for table in self.tables.values())


def heading_of(instance: str, name: str | None) -> Heading:
    """An object that a patch asked for by name is stored under that name: its number is chance."""
    return (INSTANCES[instance].name, stored_name(name)) if name else (instance, None)


def drawing_in(table: Mapping[str, Any]) -> Drawing:
    return Drawing(table.get("curve", NO_CURVE), *table.get("drawing", ()))


def as_sent(value: Any) -> Any:
    """OSC carries 32 bits, so a patch gives 0.37 back as 0.3700000047."""
    return float(str(np.float32(value))) if isinstance(value, float) else value


def stamp_of(path: Path) -> Stamp | None:
    """It changes when the file does. None if there is no file."""
    with contextlib.suppress(OSError, ValueError):
        status = path.stat()
        return status.st_mtime_ns, status.st_size
    return None


def as_text(tables: Mapping[Heading, Table], piece: Path | None) -> str:
    lines = [f"version = {VERSION}"]
    for (first, name), table in tables.items():
        settings = {key: as_sent(value) for key, value in table.items()}
        if "drawing" in settings:
            settings[_DURATION.name], settings[_STROKE.name] = settings.pop("drawing")
        for key in settings.keys() & FILE_SETTINGS:
            if piece and Path(settings[key]).is_relative_to(piece):
                settings[key] = Path(settings[key]).relative_to(piece).as_posix()
        heading = first if name is None else f"named.{first}.{toml_value(name)}"
        lines += ["", f"[{heading}]", *(f"{key} = {toml_value(value)}" for key, value in settings.items())]
    return "\n".join(lines) + "\n"


def from_text(text: str, name: str, library: Path | None, piece: Path | None) -> Preset:
    return _checked(tomllib.loads(text), VERSION, name, library, piece)


def read_preset(path: Path, library: Path | None, piece: Path | None) -> Preset:
    """`piece` is the folder from which its paths start, if it is not the library's."""
    return _checked(*read_toml(path, VERSION), path.stem, library, piece)


def _checked(document: dict[str, Any], version: int, name: str, library: Path | None, piece: Path | None) -> Preset:
    document.pop("version", None)
    try:
        kinds = document.pop("named", {})
        if not isinstance(kinds, dict) or not all(isinstance(each, dict) for each in kinds.values()):
            raise PytimbreError("a named object's table is headed like [named.clarinet.lead]")
        given: dict[Heading, Any] = {(instance, None): table for instance, table in document.items()}
        given |= {(kind, stored_name(key)): table for kind in kinds for key, table in kinds[kind].items()}
        tables = {heading: _checked_under(heading, table, version) for heading, table in given.items()}
        preset = Preset(tables, piece, version >= 4, {}, {}, [])
        if version < 4:
            _keep_clean_joins(tables)
        if version < 3:
            keep_unboosted((first, table) for (first, _), table in tables.items())
        for table in tables.values():
            _read_profile(table, preset, library)
            _find_files(table, preset, library, piece)
    except PytimbreError as error:
        raise PytimbreError(f"the preset {name}: {error}") from None
    return preset


def _keep_clean_joins(tables: dict[Heading, Table]) -> None:
    """An earlier preset's piece keeps its timing, also in the voices that it left at their defaults."""
    for instance in INSTANCES["clarinet"].instances:
        tables.setdefault((instance, None), {})
    for (first, _), table in tables.items():
        if INSTANCES[first].name == "clarinet":
            table |= {"joins": 0.0, "release_time": CLEAN_RELEASE_S} | table


def _checked_under(heading: Heading, given: Any, version: int) -> Table:
    first, name = heading
    try:
        return _checked_table(first, given, version)
    except PytimbreError as error:
        words = str(error).replace(f"[{first}] ", f"[named.{first}.{name[:40]}] ", 1) if name else str(error)
        raise PytimbreError(words) from None


def _checked_table(instance: str, given: Any, version: int) -> Table:
    extras: Table = {}
    if isinstance(given, dict):
        extras = {key: given.pop(key) for key in SOURCE_SETTINGS if is_source_name(given.get(key))}
        if instance.startswith("follower"):
            extras |= _follower_extras(given, version)
        elif "source" in extras:
            raise PytimbreError(f"[{instance[:40]}] has no source; a voice has a leader")
    return checked_tables({instance: given})[instance] | extras


def _follower_extras(given: dict[str, Any], version: int) -> Table:
    if version < 4 and (keys := given.keys() & {_PLAY.name, _DURATION.name, _STROKE.name}):
        raise PytimbreError(f"{min(keys)} needs the line version = 4 at the top")
    extras: Table = {"play": bool(_PLAY.check_strictly(given.pop("play")))} if "play" in given else {}
    duration, strokes = _DURATION.check_strictly(given.pop(_DURATION.name, 0)), given.pop(_STROKE.name, [])
    if not isinstance(strokes, list) or len(strokes) not in (0, POINTS):
        raise PytimbreError(f"{_STROKE.name} is a list of {POINTS} values, or of none")
    if duration or strokes:
        extras["drawing"] = duration, tuple(map(_STROKE.check_strictly, strokes))
    return extras


def _read_profile(table: Table, preset: Preset, library: Path | None) -> None:
    # A preset written by hand may just name a profile. One that was saved holds the whole mapping.
    if "profile" in table and not table.keys() >= _ALWAYS_SAVED:
        try:
            table |= read_profile(LibraryFolder("profile", library).find(table["profile"])) | table
        except PytimbreError as error:
            preset.faults.append(str(error))
            del table["profile"]


def _find_files(table: Table, preset: Preset, library: Path | None, piece: Path | None) -> None:
    """A file that is not found here is left to its voice or follower, which looks beside its patch and reports it."""
    for setting in table.keys() & FILE_SETTINGS:
        if (value := table[setting]) in (DRAWN, NOTHING):
            continue
        lookup = Lookup(LibraryFolder(setting, library), LIBRARY_FIRST, piece)
        if path := lookup.as_path(value):  # which refuses a relative path in the library's presets
            value = table[setting] = str(path)
        with contextlib.suppress(PytimbreError):
            is_scala = setting in scala.READERS
            found = scala.find_file(setting, value, library, LIBRARY_FIRST, piece) if is_scala else lookup.find(value)
            value = table[setting] = value if found.in_library else str(found.path)
            if is_scala:
                preset.tunings[setting, value] = scala.READERS[setting](found.path)
            elif stamp := stamp_of(found.path):
                preset.curves[value] = CurveFile(*found, stamp)
