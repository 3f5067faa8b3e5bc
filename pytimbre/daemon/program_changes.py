"""MIDI's program changes, each of which recalls the preset whose name starts with its number.

They come between notes, and must not wait on a disk. So the presets are recalled from memory, and the library is
looked at afterward, on another thread: a file that has changed in the meantime arrives a moment late.
"""

import functools
import logging
import re
from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

from pytimbre.daemon.osc.requests import Request
from pytimbre.daemon.osc.values import Values
from pytimbre.daemon.preset_files import Preset, read_preset
from pytimbre.daemon.presets import Presets
from pytimbre.daemon.supervision.control_thread import ControlThread
from pytimbre.daemon.supervision.workers import BackgroundJobs
from pytimbre.errors import PytimbreError
from pytimbre.files.library import LibraryFolder

log = logging.getLogger("pytimbre")
_NUMBERS = range(1, 129)


class _Program(NamedTuple):
    name: str
    preset: Preset | str  # or why it cannot be read


class _Change(NamedTuple):
    number: int
    cause: Request
    program: _Program | None  # as memory had it
    preset_before: str


def _number_of(name: str) -> int:
    digits = re.match(r"\d{1,9}(?!\d)", name, re.ASCII)
    return int(digits[0]) if digits else 0


class Programs:
    def __init__(
        self,
        presets: Presets,
        values: Values,
        library: Path | None,
        threads: tuple[ControlThread, BackgroundJobs],
        dispatch: Callable[[Request], None],
    ) -> None:
        self._presets, self._status, self._library_folder = (
            presets,
            values.settings["daemon"],
            LibraryFolder("preset", library),
        )
        (self._control, self._files), self._dispatch = threads, dispatch
        self._programs: dict[int, _Program | None] = {}
        self._latest: _Change | None = None
        self._is_checking = False
        self._read(*_NUMBERS)

    def change(self, number: int, cause: Request) -> None:
        """A program with no preset is ignored: controllers send program changes of their own accord."""
        self._latest = _Change(number, cause, self._program(number), self._status["preset"])
        self._recall(self._latest.program, cause)
        self._check()

    def cancel(self) -> None:
        """Nothing that is found in the library from now on is to be recalled for an earlier program change."""
        self._latest = None

    def notice_saved(self, name: str) -> None:
        """On the thread that reads files."""
        self._read(_number_of(name))

    def _program(self, number: int) -> _Program | None:
        saving = [_Program(*entry) for entry in self._presets.unwritten.values() if _number_of(entry[0]) == number]
        return min(filter(None, (*saving, self._programs.get(number))), key=lambda each: each.name, default=None)

    def _recall(self, program: _Program | None, cause: Request) -> None:
        if program:
            self._dispatch(Request("/daemon/preset", (program.name,), cause=cause, contents=program.preset))

    def _check(self) -> None:
        if self._is_checking or not (change := self._latest) or not self._files.has_space:
            return

        def read() -> None:
            try:
                self._read(change.number)
            finally:
                self._control.call(functools.partial(self._correct, change), essential=True)

        self._is_checking = True
        self._files.add(read, lambda error: log.error("Reading a preset failed.", exc_info=error))

    def _correct(self, change: _Change) -> None:
        self._is_checking = False
        if change is not self._latest:
            self._check()
            return
        still_stands = self._status["preset"] in (change.preset_before, change.program and change.program.name)
        if still_stands and (program := self._program(change.number)) != change.program:
            self._recall(program, change.cause)

    def _read(self, *numbers: int) -> None:
        first = {_number_of(name): (name, path) for name, path in reversed(self._library_folder.entries().items())}
        for number in numbers:
            self._programs[number] = self._stored(*first[number]) if number in first and number in _NUMBERS else None

    def _stored(self, name: str, path: Path) -> _Program:
        try:
            return _Program(name, read_preset(path, self._library_folder.library))
        except PytimbreError as error:
            return _Program(name, str(error))
