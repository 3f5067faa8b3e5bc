"""Saves and recalls the settings of every clarinet and follower."""

import copy
import functools
import logging
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

from pytimbre.daemon import preset_files
from pytimbre.daemon.osc.addresses import INSTANCES
from pytimbre.daemon.osc.error_replies import ErrorReplies
from pytimbre.daemon.osc.requests import Request
from pytimbre.daemon.osc.values import DEFAULTS, DRAWN, Values, stored_name
from pytimbre.daemon.preset_files import Preset, read_preset
from pytimbre.daemon.supervision.control_thread import ControlThread
from pytimbre.errors import PytimbreError
from pytimbre.files.atomic import write_text
from pytimbre.files.library import LibraryFolder, as_typed
from pytimbre.files.text import toml_value

log = logging.getLogger("pytimbre")


class Presets:
    """An object that a patch asked for by name is stored under that name: its number is chance."""

    def __init__(self, values: Values, library: Path | None, control: ControlThread, errors: ErrorReplies) -> None:
        self._values, self._library_folder, self._control, self._errors = (
            values,
            LibraryFolder("preset", library),
            control,
            errors,
        )
        # So that a recall right after a save finds it. By the name as typed: the name, and the preset.
        self.unwritten: dict[str, tuple[str, Preset]] = {}

    def snapshot(self, name: str) -> Callable[[], None]:
        """Takes the settings now, and returns the writing of them, which may wait on the disk and must be done."""
        stored, text = self._library_folder.path_to_save(name).stem, preset_files.as_text(self._present(name))
        entry = stored, preset_files.from_text(text, name, self._library_folder.library)
        self.unwritten = self.unwritten | {as_typed(name): entry}
        before = copy.deepcopy(self._values.base), self._values.named_base
        if as_typed(name) == as_typed(self._values.settings["daemon"]["preset"]):
            self._make_current(entry[1])

        def finish(is_written: bool) -> None:
            self.unwritten = {key: each for key, each in self.unwritten.items() if each is not entry}
            if not is_written and self._values.named_base is entry[1].named:
                self._values.base, self._values.named_base = before

        def write() -> None:
            is_written = False
            try:
                write_text(
                    self._library_folder.path_to_save(name), text
                )  # again: an earlier save may have taken the name
                is_written = True
            finally:
                self._control.call(functools.partial(finish, is_written), essential=True)

        return write

    def _present(self, name: str) -> preset_files.Tables:
        tables = {}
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
        return tables

    def recall(self, name: str, request: Request) -> Iterator[Request]:
        """Only what differs is touched, and the engine glides to it: a sounding note goes on without a click.

        A program change brings the preset with it, or the reason why that could not be read.
        """
        preset = request.contents or self._read(name)  # all that can be refused, so that a bad preset changes nothing
        if isinstance(preset, str):
            raise PytimbreError(preset)
        for fault in preset.faults:
            self._errors.refuse(request, PytimbreError(f"the preset {name}: {fault}"))
        self._make_current(preset)
        return (
            Request(f"/{instance}/{key}", (value,), recalled=True, contents=preset.tunings.get((key, value)))
            for instance in DEFAULTS
            for key, value in self._for_object(instance, preset).items()
            if self._values.settings[instance][key] != value or key == "curve"  # another may still be loading
        )

    def _for_object(self, instance: str, preset: Preset) -> dict[str, Any]:
        """A preset is a sound, not wiring; and it leaves alone what a patch has set up since it was saved."""
        name, tap = self._values.holding(instance)
        own = preset.named.get((INSTANCES[instance].name, stored_name(name))) if name else preset.tables.get(instance)
        if own is None and (name or tap):
            return {}
        return {
            key: value
            for key, value in (DEFAULTS[instance] | (own or {})).items()
            if key != "source" or not (name or tap)
        }

    def _make_current(self, preset: Preset) -> None:
        self._values.named_base = preset.named
        for instance, defaults in DEFAULTS.items():
            self._values.base[instance] |= defaults | preset.tables.get(instance, {})

    def _read(self, name: str) -> Preset:
        entry = self.unwritten.get(as_typed(name))
        return entry[1] if entry else read_preset(self._library_folder.find(name), self._library_folder.library)
