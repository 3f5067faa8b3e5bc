"""Presets: the settings of every clarinet and follower, in a TOML file."""

import logging
import re
import tomllib
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

from pytimbre.daemon.osc.requests import Request
from pytimbre.daemon.osc.values import DEFAULTS, DRAWN, Values, checked_tables
from pytimbre.errors import PytimbreError
from pytimbre.files.atomic import write_text
from pytimbre.files.library import Shelf, is_plain_name
from pytimbre.files.places import local_path
from pytimbre.files.text import read_toml, toml_value
from pytimbre.wind.profiles import read_profile

log = logging.getLogger("pytimbre")

VERSION = 1


class Presets:
    def __init__(self, values: Values, library: Path | None) -> None:
        self._settings, self._shelf = values.settings, Shelf("preset", library)
        self._unwritten: dict[str, str] = {}  # so that a recall right after a save finds it

    def snapshot(self, name: str) -> Callable[[], None]:
        """Takes the settings now, and returns the writing of them, which may wait on the disk."""
        path, lines = self._shelf.path_to_save(name), [f"version = {VERSION}"]
        for instance, defaults in DEFAULTS.items():
            settings = {key: self._settings[instance][key] for key in defaults}
            if settings.get("curve") == DRAWN:
                log.warning("The preset %s lacks the drawn curve; send /%s/save NAME, and save again.", name, instance)
            if settings != defaults:
                lines += ["", f"[{instance}]", *(f"{key} = {toml_value(value)}" for key, value in settings.items())]
        text = self._unwritten[name] = "\n".join(lines) + "\n"

        def write() -> None:
            try:
                write_text(path, text)
            finally:
                if self._unwritten.get(name) is text:
                    del self._unwritten[name]

        return write

    def recall(self, name: str) -> Iterator[Request]:
        """Only what differs is touched, and the engine glides to it: a sounding note goes on without a click."""
        text = self._unwritten.get(name)
        table = tomllib.loads(text) if text else read_toml(self._shelf.find(name), VERSION)
        table.pop("version", None)
        try:
            tables = checked_tables(table)
            # All that can be refused comes first, so that a bad preset changes nothing.
            for instance, own in tables.items():
                tables[instance] = self._implied(own, DEFAULTS[instance]) | own
                if "curve" in own and own["curve"] != DRAWN and not is_plain_name(own["curve"]):
                    local_path(own["curve"])
        except PytimbreError as error:
            raise PytimbreError(f"the preset {name}: {error}") from None
        return (
            Request(f"/{instance}/{key}", (value,), recalled=True)
            for instance, defaults in DEFAULTS.items()
            for key, value in (defaults | tables.get(instance, {})).items()
            if self._settings[instance][key] != value or key == "curve"  # another may still be loading
        )

    def _implied(self, own: dict[str, Any], defaults: dict[str, Any]) -> dict[str, Any]:
        """A preset written by hand may just name a profile. One that was saved needs no other file."""
        if "profile" not in own or own.keys() >= defaults.keys():
            return {}
        return read_profile(Shelf("profile", self._shelf.library).find(own["profile"]))

    def of_program(self, number: int) -> list[Request]:
        """A program with no preset is ignored: controllers send program changes of their own accord."""
        names = sorted({*self._unwritten, *self._shelf.entries()})
        return [Request("/daemon/preset", (name,)) for name in names if re.match(rf"0*{number}(?!\d)", name)][:1]
