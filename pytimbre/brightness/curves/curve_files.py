"""Curves on disk: the versioned JSON format, tables, and recordings."""

import contextlib
import json
import os
import re
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from pytimbre.analysis.downmix import mono_blocks
from pytimbre.analysis.pitch.ranges import ANY, EVERY_PITCH, Range, pitch_range
from pytimbre.brightness.curves.capture import Capture
from pytimbre.brightness.curves.curve import CURVE_NOTE, MAX_SECONDS, Curve
from pytimbre.brightness.curves.table_import import read_table
from pytimbre.errors import PytimbreError
from pytimbre.files.atomic import write_text
from pytimbre.files.audio.arrays import Audio, is_path, open_audio, refuse_rate
from pytimbre.files.audio.reading import AudioFile
from pytimbre.files.library import MAX_ENTRIES, LibraryFolder
from pytimbre.files.lookup import FOLDER_FIRST, WORKING_FOLDER, Lookup
from pytimbre.files.tables import csv_file
from pytimbre.files.text import read_text, require_version

FORMAT, VERSION = "pytimbre-curve", 1
MAX_BYTES = 32 << 20
_POINT_COLUMNS = ("time", "brightness", "pitch", "level")
_TABLE_SUFFIXES = (".csv", ".tsv", ".txt", ".tab", ".dat", ".text", ".lab", ".coll", ".qlist", ".svl", ".xlsx", ".ods")
_OPENING_BYTES = 256


def load_curve(
    source: str | Path | ArrayLike, *, rate: float | None = None, library: str | Path | None = None, pitches: str = ANY
) -> Curve:
    """A curve from a recording, a curve file, a table of seconds and Hz, or the library by name.

    A recording may be an array with its `rate`, and `pitches` is its range, both as for `analyze`.
    For a curve from your own times and values, see `Curve.from_points`.
    """
    if not isinstance(source, str | os.PathLike):
        return _capture(open_audio(source, rate), "From an array", lambda: True, pitch_range(pitches))
    refuse_rate(rate)
    return read_curve(locate_curve(source, library), pitches=pitch_range(pitches))


def as_curve(like: Any, rate: float | None, library: str | Path | None, pitches: str = ANY) -> Curve:
    """The `like` of `shape` and `render`. `rate` is for an array that does not know its own."""
    if isinstance(like, Curve):
        return like
    return load_curve(
        like, rate=None if is_path(like) else getattr(like, "rate", rate), library=library, pitches=pitches
    )


def locate_curve(source: str | os.PathLike[str], library: str | Path | None) -> Path:
    curves = LibraryFolder("curve", Path(library) if library else None)
    return Lookup(curves, FOLDER_FIRST, WORKING_FOLDER).find(os.fspath(source)).path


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
    return _capture(AudioFile(path), f"From {path.name.encode(errors='replace').decode()}", carry_on, pitches)


def _capture(audio: Audio, description: str, carry_on: Callable[[], bool], pitches: Range) -> Curve:
    if audio.lasts_over(MAX_SECONDS):
        raise PytimbreError(f"{audio.name} lasts longer than a curve's limit of {MAX_SECONDS // 60} minutes")
    capture = Capture(audio.rate, audio.name, pitches)
    for block in mono_blocks(audio):
        if not carry_on():
            raise PytimbreError(f"the loading of {audio.name} was cancelled")
        capture.push(block)
    return capture.finish(description)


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
