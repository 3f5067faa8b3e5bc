"""Curves on disk: the versioned JSON format, tables, and recordings."""

import contextlib
import json
import os
import re
from collections.abc import Callable
from pathlib import Path

import numpy as np

from pytimbre.analysis.downmix import mono_blocks
from pytimbre.analysis.pitch.ranges import ANY, EVERY_PITCH, Range, pitch_range
from pytimbre.brightness.curves.capture import Capture
from pytimbre.brightness.curves.curve import CURVE_NOTE, MAX_SECONDS, Curve
from pytimbre.brightness.curves.curve_table import read_table
from pytimbre.errors import PytimbreError
from pytimbre.files.atomic import write_text
from pytimbre.files.audio.reading import AudioFile
from pytimbre.files.library import MAX_ENTRIES, LibraryFolder, is_plain_name
from pytimbre.files.tables import csv_file
from pytimbre.files.text import read_text, require_version

FORMAT, VERSION = "pytimbre-curve", 1
MAX_BYTES = 32 << 20
_POINT_COLUMNS = ("time", "brightness", "pitch", "level")
_TABLE_SUFFIXES = (".csv", ".tsv", ".txt", ".tab", ".dat", ".text", ".lab", ".coll", ".qlist", ".svl", ".xlsx", ".ods")
_OPENING_BYTES = 256


def load_curve(source: str | Path, *, library: Path | None = None, pitches: str = ANY) -> Curve:
    """A curve from a recording, a curve file, a table of seconds and Hz, or the library by name.

    `pitches` is a recording's range, as for `analyze`.
    """
    return read_curve(locate_curve(source, library), pitches=pitch_range(pitches))


def locate_curve(source: str | Path, library: Path | None) -> Path:
    path, library_folder, name = Path(source), LibraryFolder("curve", library), str(source)
    if os.path.isfile(path):  # noqa: PTH113  (pathlib raises on a name that is too long)
        return path
    by_name = is_plain_name(name) and (not path.suffix or library_folder.lookup(name))
    return library_folder.find(name) if by_name or library_folder.explain(name) else path


def is_recording(path: Path) -> bool:
    if path.suffix.lower() in (".json", *_TABLE_SUFFIXES):
        return False
    opening = b""
    with contextlib.suppress(OSError, ValueError):
        if path.is_file():
            with path.open("rb") as file:
                opening = file.read(_OPENING_BYTES)
    # Praat has a suffix for each kind of object, and Pd and Max add none.
    is_praat = re.match(rb'[\x80-\xff]{0,3}(File type = )?"?oo(Text|Binary)File', opening.replace(b"\0", b""))
    return not (is_praat or (not path.suffix and re.fullmatch(rb"[\t\n\r -~]+", opening)))


def is_table(path: Path) -> bool:
    return path.suffix.lower() != ".json" and not is_recording(path)


def read_curve(path: Path, carry_on: Callable[[], bool] = lambda: True, pitches: Range = EVERY_PITCH) -> Curve:
    """`carry_on` is asked now and then while a recording is analysed."""
    if not is_recording(path):
        return _read_json(path) if path.suffix.lower() == ".json" else read_table(path)
    file = AudioFile(path)
    if file.lasts_over(MAX_SECONDS):
        raise PytimbreError(f"{path} lasts longer than a curve's limit of {MAX_SECONDS // 60} minutes")
    capture = Capture(file.rate, str(path), pitches)
    for block in mono_blocks(file):
        if not carry_on():
            raise PytimbreError(f"the loading of {path.name} was called off")
        capture.push(block)
    return capture.finish(f"From {path.name.encode(errors='replace').decode()}")


def _read_json(path: Path) -> Curve:
    try:
        document = json.loads(read_text(path, MAX_BYTES))
    except RecursionError:
        raise PytimbreError(f"{path} is nested too deeply to be a curve") from None
    except PytimbreError:
        raise
    except ValueError as error:
        raise PytimbreError(f"{path} is not valid JSON: {error}") from None
    if not isinstance(document, dict) or document.get("format") != FORMAT:
        raise PytimbreError(f'{path} is not a curve: it lacks "format": "{FORMAT}"')
    require_version(path, document.get("version"), VERSION)
    try:
        time, brightness, pitch, level = _rows(document, "points").T.copy()
        notes = _rows(document, "notes").view(CURVE_NOTE).ravel()
        description, synthetic = str(document.get("description", "")), document.get("synthetic") is True
        return Curve(time, brightness, pitch, level, notes, description, synthetic)
    except PytimbreError as error:
        raise PytimbreError(f"{path}: {error}") from None


def _rows(document: dict[str, list[object]], key: str) -> np.ndarray:
    try:
        rows = document.get(key, [])
        return np.array(rows, np.float64).reshape(len(rows), 4)
    except (ValueError, TypeError, OverflowError):
        raise PytimbreError(f"{key} must be a list of rows of four numbers") from None


def save_curve(curve: Curve, path: str | Path) -> None:
    """Write a curve in its own format (.json), or its points as a table (.csv)."""
    path = Path(path)
    if path.suffix.lower() == ".csv":
        csv_file.write_records(path, _points(curve))
        return
    if path.suffix.lower() != ".json":
        raise PytimbreError(f"cannot write {path}: a curve's name must end in .json or .csv")
    write_text(path, _as_json(curve))


def save_beside(curve: Curve, folder: Path, name: str) -> Path:
    """Write NAME.json, or NAME-2.json and so on where that holds something else."""
    text = _as_json(curve)
    for number in range(1, MAX_ENTRIES):
        path = folder / (f"{name}-{number}.json" if number > 1 else f"{name}.json")
        if not os.path.lexists(path):
            write_text(path, text)
            return path
        with contextlib.suppress(PytimbreError):
            if read_text(path, MAX_BYTES) == text:
                return path
    raise PytimbreError(f"{folder} holds too many curves named {name}")


def _points(curve: Curve) -> np.ndarray:
    return np.rec.fromarrays([getattr(curve, name) for name in _POINT_COLUMNS], names=_POINT_COLUMNS)  # type: ignore[call-overload]


def _as_json(curve: Curve) -> str:
    head = {"format": FORMAT, "version": VERSION, "description": curve.description, "synthetic": curve.synthetic}
    entries = [f"{json.dumps(key)}: {json.dumps(value)}" for key, value in head.items()]
    for key, records, line in (
        ("notes", curve.notes, "[%.5f, %.5f, %.5f, %.2f]"),
        ("points", _points(curve), "[%.5f, %.2f, %.2f, %.2f]"),
    ):
        entries.append(f'"{key}_columns": {json.dumps(records.dtype.names)}')
        entries.append(f'"{key}": [' + ",".join(f"\n    {line % row}" for row in records.tolist()) + "\n  ]")
    return "{\n  " + ",\n  ".join(entries) + "\n}\n"
