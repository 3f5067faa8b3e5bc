"""Presets: the settings of every clarinet and follower, in a TOML file."""

import json
import logging
import re
import tomllib
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any, Protocol

from pytimbre.clarinet.profiles import read_profile
from pytimbre.daemon.addresses import INSTANCES
from pytimbre.daemon.objects.follower import DRAWN, local_path
from pytimbre.errors import PytimbreError, suggest
from pytimbre.files.atomic import write_text
from pytimbre.files.library import Shelf, is_plain_name
from pytimbre.files.text import read_toml

log = logging.getLogger("pytimbre")

VERSION = 1
# What a preset holds of each object, with the values that stand when it leaves them out.
DEFAULTS = {
    instance: {name: each.value.default for name, each in kind.of_kind("setting").items() if not each.played}
    for instance, kind in INSTANCES.items()
    if kind.name in ("clarinet", "follower")
}


class Restorable(Protocol):
    settings: dict[str, Any]

    def restore(self, name: str, value: Any) -> None: ...


def checked_tables(table: Mapping[str, Any]) -> dict[str, dict[str, Any]]:
    """The `[clarinet2]` and `[follower]` tables of a preset or a config file."""
    checked = {}
    for instance, settings in table.items():
        if instance not in DEFAULTS:
            raise PytimbreError(f"there is no [{instance[:40]}]; {suggest(instance, DEFAULTS)}")
        if not isinstance(settings, dict):
            raise PytimbreError(f"{instance} must be a table, headed [{instance}]")
        try:
            checked[instance] = INSTANCES[instance].check_settings(settings)
        except PytimbreError as error:
            raise PytimbreError(f"[{instance}] {error}") from None
    return checked


def toml_value(value: object) -> str:
    """JSON's strings and numbers are TOML's, but for the delete character."""
    return json.dumps(value, ensure_ascii=False).replace("\x7f", "\\u007f")


class Presets:
    def __init__(self, objects: Mapping[str, Restorable], library: Path | None) -> None:
        self._objects, self._shelf = objects, Shelf("preset", library)
        self._unwritten: dict[str, str] = {}  # so that a recall right after a save finds it

    def snapshot(self, name: str) -> Callable[[], None]:
        """Takes the settings now, and returns the writing of them, which may wait on the disk."""
        path, lines = self._shelf.path_to_save(name), [f"version = {VERSION}"]
        for instance, defaults in DEFAULTS.items():
            settings = {key: self._objects[instance].settings[key] for key in defaults}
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

    def recall(self, name: str) -> None:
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
        for instance, defaults in DEFAULTS.items():
            target = self._objects[instance]
            for key, value in (defaults | tables.get(instance, {})).items():
                if target.settings[key] != value or key == "curve":  # another may still be loading
                    target.restore(key, value)

    def _implied(self, own: dict[str, Any], defaults: dict[str, Any]) -> dict[str, Any]:
        """A preset written by hand may just name a profile. One that was saved needs no other file."""
        if "profile" not in own or own.keys() >= defaults.keys():
            return {}
        return read_profile(Shelf("profile", self._shelf.library).find(own["profile"]))

    def of_program(self, number: int) -> str | None:
        names = sorted({*self._unwritten, *self._shelf.entries()})
        return next((name for name in names if re.match(rf"0*{number}(?!\d)", name)), None)
