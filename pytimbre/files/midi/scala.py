"""Scala's scales (.scl) and keyboard maps (.kbm)."""

import math
import re
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

from pytimbre.errors import PytimbreError
from pytimbre.files.library import LibraryFolder
from pytimbre.files.lookup import Found, Lookup, Order, Place
from pytimbre.files.text import read_text

MAX_BYTES = 1 << 20
MAX_DEGREES = 10_000
_HIGHEST_PITCH = 135.0  # 20 kHz
_COUNT = re.compile(r"\d+(?=\s*(!|$))", re.ASCII)
# Any remark may follow a number. A comma is a decimal mark only before a digit, or at the end of the line.
_WHOLE_ENDS = r"(?![\d\\]|\s*/\s*\d|[.,]\d|/)"
_CENTS = r"[-+]?(?:\d{1,9}\.\d*|\d{1,9},(?:\d+|$)|\.\d+)"
_PITCH = re.compile(rf"({_CENTS})|(\d{{1,60}})(?:\s*/\s*(\d{{1,60}}))?{_WHOLE_ENDS}", re.ASCII)


@dataclass(frozen=True)
class Scale:
    """In semitones over the root, which is left out. The last is the interval at which it repeats."""

    steps: tuple[float, ...] = tuple(range(1, 13))

    def semitones(self, degree: int) -> float:
        periods, place = divmod(degree, len(self.steps))
        return periods * self.steps[-1] + (self.steps[place - 1] if place else 0.0)


@dataclass(frozen=True)
class Keymap:
    """As it stands, Scala's own: a degree a key, with the root on middle C at its usual pitch."""

    first: int = 0
    last: int = 127
    root: int = 60
    reference: int = 60
    reference_pitch: float = 60.0
    octave_degree: int = 0
    degrees: tuple[int | None, ...] = ()  # None for a key that is silent

    def semitones(self, key: int, scale: Scale) -> float | None:
        if not self.degrees:
            return scale.semitones(key - self.root)
        octaves, place = divmod(key - self.root, len(self.degrees))
        if (degree := self.degrees[place]) is None:
            return None
        return scale.semitones(degree) + octaves * scale.semitones(self.octave_degree or len(scale.steps))


def tuned(key: float, scale: Scale, keymap: Keymap) -> float | None:
    """The MIDI pitch of a key, or None if it is silent. A fractional key lies that far toward the next."""
    if not keymap.first <= key <= keymap.last:
        return key
    low, high, reference = (keymap.semitones(each, scale) for each in (int(key), math.ceil(key), keymap.reference))
    if low is None or high is None or reference is None:
        return None
    pitch = keymap.reference_pitch + low + key % 1 * (high - low) - reference
    return pitch if 0 < pitch <= _HIGHEST_PITCH else None


def read_scale(path: Path) -> Scale:
    lines = [line for line in _lines(path) if line[1]]
    # The description comes first, but it may be empty.
    is_described = len(lines) > 1 and (not _COUNT.match(lines[0][1]) or lines[1][1] == str(len(lines) - 2))
    lines = lines[1:] if is_described else lines
    if not lines:
        raise PytimbreError(f"{path} is not a Scala scale: it has no number of notes")
    count = _integer(path, lines[0], "the number of notes", 1, MAX_DEGREES)
    if len(lines) <= count:
        raise PytimbreError(f"{path} announces {count} notes, but has {len(lines) - 1}")
    return Scale(tuple(_semitones(path, line) for line in lines[1 : count + 1]))


def read_keymap(path: Path) -> Keymap:
    lines = [line for line in _lines(path) if line[1]]
    if len(lines) < 7:
        raise PytimbreError(f"{path} is not a Scala keyboard map: that starts with seven numbers, a line each")
    size = _integer(path, lines[0], "the size of the map", 0, MAX_DEGREES)
    first, last, root, reference = (_integer(path, line, "a key", -256, 256) for line in lines[1:5])
    hertz = re.match(r"\d{1,6}(?:[.,]\d*)?", lines[5][1], re.ASCII)
    if not hertz or not (reference_hz := float(hertz[0].replace(",", "."))):
        raise PytimbreError(f"{path}, line {lines[5][0]}: the reference must be a frequency, not {lines[5][1][:40]!r}")
    octave_degree = _integer(path, lines[6], "the octave's degree", 0, MAX_DEGREES)
    entries = [
        None if line[1][0] in "xX" else _integer(path, line, "a degree, unless it is x,", -MAX_DEGREES, MAX_DEGREES)
        for line in lines[7 : 7 + size]
    ]
    degrees = (*entries, *[None] * (size - len(entries)))
    keymap = Keymap(first, last, root, reference, 69 + 12 * math.log2(reference_hz / 440), octave_degree, degrees)
    if keymap.semitones(reference, Scale()) is None:
        raise PytimbreError(f"{path}: the reference key, {reference}, is not mapped")
    return keymap


READERS: dict[str, Callable[[Path], Scale | Keymap]] = {"tuning": read_scale, "keymap": read_keymap}


def find_file(kind: str, name: str, library: Path | None, order: Order, folder: Path | None = None) -> Found:
    """A tuning or a keymap. Scala's users know these by their file names, so the library answers to those too."""
    return Lookup(LibraryFolder(kind, library), (*order, Place.LIBRARY_BY_FILE_NAME), folder).find(name)


def _lines(path: Path) -> list[tuple[int, str]]:
    """With their numbers, less comments."""
    lines = enumerate((line.strip() for line in read_text(path, MAX_BYTES).split("\n")), 1)
    return [(number, line) for number, line in lines if not line.startswith("!")]


def _integer(path: Path, line: tuple[int, str], what: str, low: int, high: int) -> int:
    found = re.match(rf"[-+]?\d{{1,9}}{_WHOLE_ENDS}", line[1], re.ASCII)
    if not found or not low <= int(found[0]) <= high:
        raise PytimbreError(f"{path}, line {line[0]}: {what} must be from {low} to {high}, not {line[1][:40]!r}")
    return int(found[0])


def _semitones(path: Path, line: tuple[int, str]) -> float:
    found = _PITCH.match(line[1])
    if found and found[1]:
        return float(found[1].replace(",", ".")) / 100
    if not found or not int(found[2]) or not int(found[3] or 1):
        raise PytimbreError(
            f"{path}, line {line[0]}: {line[1][:40]!r} is neither cents, as 701.955, nor a ratio, as 3/2"
        )
    return 12 * math.log2(int(found[2]) / int(found[3] or 1))
