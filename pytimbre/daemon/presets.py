"""Presets: the settings of every clarinet and follower, in a TOML file."""

import logging
import re
import tomllib
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

from pytimbre.daemon.osc.addresses import INSTANCES
from pytimbre.daemon.osc.requests import Request
from pytimbre.daemon.osc.values import DEFAULTS, DRAWN, FILE_SETTINGS, Values, checked_tables, stored_name
from pytimbre.errors import PytimbreError
from pytimbre.files.atomic import write_text
from pytimbre.files.library import Shelf, is_plain_name
from pytimbre.files.places import local_path
from pytimbre.files.text import read_toml, toml_value
from pytimbre.wind.profiles import read_profile

log = logging.getLogger("pytimbre")

VERSION = 2  # which added the tables under `named`

# The mapping as version 1 saved it. Keys that came later must not be asked of a preset.
_ALWAYS_SAVED = {
    *(f"{control}_source" for control in ("breath", "lip", "bend", "vibrato", "growl", "flutter")),
    *("breath_floor", "breath_ceiling", "breath_curve", "lip_invert", "bend_range", "passing_time"),
}

Tables = dict[str, dict[str, Any]]
Named = dict[tuple[str, str], dict[str, Any]]  # by kind and name


class Presets:
    """An object that a patch asked for by name is stored under that name: its number is chance."""

    def __init__(self, values: Values, library: Path | None) -> None:
        self._values, self._shelf = values, Shelf("preset", library)
        self._unwritten: dict[str, str] = {}  # so that a recall right after a save finds it

    def snapshot(self, name: str) -> Callable[[], None]:
        """Takes the settings now, and returns the writing of them, which may wait on the disk."""
        path, tables = self._shelf.path_to_save(name), {}
        for instance, defaults in DEFAULTS.items():
            settings = {key: self._values.settings[instance][key] for key in defaults}
            if settings.get("curve") == DRAWN:
                log.warning("The preset %s lacks the drawn curve; send /%s/save NAME, and save again.", name, instance)
            settings = {key: self._values.paths.get((instance, key), value) for key, value in settings.items()}
            if held_as := self._values.holding(instance).name:
                settings.pop("source", None)
                tables[f"named.{INSTANCES[instance].name}.{toml_value(stored_name(held_as))}"] = settings
            elif settings != defaults:
                tables[instance] = settings
        lines = [f"version = {VERSION}"]
        for heading, settings in tables.items():
            lines += ["", f"[{heading}]", *(f"{key} = {toml_value(value)}" for key, value in settings.items())]
        text = self._unwritten[name] = "\n".join(lines) + "\n"
        if name == self._values.settings["daemon"]["preset"]:
            self._make_current(*self._read(name))

        def write() -> None:
            try:
                write_text(path, text)
            finally:
                if self._unwritten.get(name) is text:
                    del self._unwritten[name]

        return write

    def recall(self, name: str) -> Iterator[Request]:
        """Only what differs is touched, and the engine glides to it: a sounding note goes on without a click."""
        tables, named = self._read(name)  # all that can be refused, so that a bad preset changes nothing
        self._make_current(tables, named)
        return (
            Request(f"/{instance}/{key}", (value,), recalled=True)
            for instance in DEFAULTS
            for key, value in self._for_object(instance, tables, named).items()
            if self._values.settings[instance][key] != value or key == "curve"  # another may still be loading
        )

    def _for_object(self, instance: str, tables: Tables, named: Named) -> dict[str, Any]:
        """A preset is a sound, not wiring; and it leaves alone what a patch has set up since it was saved."""
        name, tap = self._values.holding(instance)
        own = named.get((INSTANCES[instance].name, stored_name(name))) if name else tables.get(instance)
        if own is None and (name or tap):
            return {}
        return {
            key: value
            for key, value in (DEFAULTS[instance] | (own or {})).items()
            if key != "source" or not (name or tap)
        }

    def _make_current(self, tables: Tables, named: Named) -> None:
        self._values.named_base = named
        for instance, defaults in DEFAULTS.items():
            self._values.base[instance] |= defaults | tables.get(instance, {})

    def _read(self, name: str) -> tuple[Tables, Named]:
        text = self._unwritten.get(name)
        table = tomllib.loads(text) if text else read_toml(self._shelf.find(name), VERSION)
        table.pop("version", None)
        try:
            kinds = table.pop("named", {})
            if not isinstance(kinds, dict) or not all(isinstance(each, dict) for each in kinds.values()):
                raise PytimbreError("a named object's table is headed like [named.clarinet.lead]")
            named = {
                (kind, stored_name(key)): self._checked({kind: own})[kind]
                for kind in kinds
                for key, own in kinds[kind].items()
            }
            return self._checked(table), named
        except PytimbreError as error:
            raise PytimbreError(f"the preset {name}: {error}") from None

    def _checked(self, table: dict[str, Any]) -> Tables:
        tables = checked_tables(table)
        for instance, own in tables.items():
            tables[instance] = self._implied(own) | own
            for name in own.keys() & FILE_SETTINGS:
                if own[name] != DRAWN and not is_plain_name(own[name]):
                    local_path(own[name])
        return tables

    def _implied(self, own: dict[str, Any]) -> dict[str, Any]:
        """A preset written by hand may just name a profile. One that was saved needs no other file."""
        if "profile" not in own or own.keys() >= _ALWAYS_SAVED:
            return {}
        return read_profile(Shelf("profile", self._shelf.library).find(own["profile"]))

    def of_program(self, number: int) -> list[Request]:
        """A program with no preset is ignored: controllers send program changes of their own accord."""
        names = sorted({*self._unwritten, *self._shelf.entries()})
        return [Request("/daemon/preset", (name,)) for name in names if re.match(rf"0*{number}(?!\d)", name)][:1]
