"""Praat's text files. The long form is the short one with words between the values, so one reading serves both."""

import re
from collections.abc import Iterator, Sequence

from pytimbre.errors import PytimbreError
from pytimbre.files.tables.csv_file import MAX_COLUMNS, Row, require_size
from pytimbre.files.tables.sheet import Sheet

_START = re.compile(r'\s*(File type\s*=\s*)?"ooTextFile')
_TOKEN = re.compile(r'"((?:[^"]|"")*+)"|!.*|(?<![^\s=])([-+]?\.?\d[\d.eE+-]*+|--undefined--)(?!\S)|\n')
_HEADINGS = {
    "PitchTier": "pitch (Hz)",
    "RealTier": "value",
    "IntensityTier": "intensity (dB)",
    "AmplitudeTier": "amplitude (linear)",
    "DurationTier": "duration (ratio)",
    "Matrix": "value",
    "Intensity": "intensity (dB)",
    "Harmonicity": "harmonicity (dB)",
}


class _Values:
    """The numbers and quoted texts of a file, in order."""

    def __init__(self, text: str) -> None:
        self._tokens, self.line = _TOKEN.finditer(text), 1

    def text(self) -> str:
        for token in self._tokens:
            self.line += token[0].count("\n")
            if token.lastindex:
                return token[token.lastindex].replace('""', '"').strip()
        raise PytimbreError("this Praat file is cut off")

    def number(self) -> float:
        text = self.text()
        try:
            return float(text)
        except ValueError:
            raise PytimbreError(f"line {self.line}: {text[:40]!r} is not a number") from None

    def count(self) -> int:
        number = self.number()
        if number < 0 or not number.is_integer():
            raise PytimbreError(f"line {self.line}: {number:g} is not a count")
        require_size(int(number))
        return int(number)

    def texts(self, count: int) -> list[str]:
        return [self.text() for _ in range(count)]

    def row(self, count: int) -> Row:
        cells = self.texts(count)
        return Row(self.line, cells)


def read(lines: Sequence[str]) -> Sheet | None:
    if not _START.match("\n".join(lines[:3])):
        return None
    values = _Values("\n".join(lines))
    kind = values.texts(2)[1].partition(" ")[0]  # a version may follow
    if kind in ("Table", "TableOfReal"):
        return _table(values, labelled=kind == "TableOfReal")
    if kind != "Pitch" and kind not in _HEADINGS:
        raise PytimbreError(f"Praat's {kind[:40]} is not one value against time; save a PitchTier, a Pitch or a Table")
    values.texts(2)  # the time domain
    names = ["time (s)", _HEADINGS.get(kind, "pitch (Hz)")]
    if kind.endswith("Tier"):
        return Sheet([values.row(2) for _ in range(values.count())], names)
    count, step, first = values.count(), values.number(), values.number()
    frames = _pitches(values, count) if kind == "Pitch" else _samples(values, count)
    return Sheet([Row(values.line, [repr(first + i * step), value]) for i, value in enumerate(frames)], names)


def _table(values: _Values, labelled: bool) -> Sheet:
    names = values.texts(values.count())
    if not 0 < len(names) <= MAX_COLUMNS:
        raise PytimbreError(f"a table may have from 1 to {MAX_COLUMNS} columns")
    rows = []
    for _ in range(values.count()):
        if labelled:
            values.text()
        elif values.count() != len(names):
            raise PytimbreError(f"line {values.line}: the row does not have the table's {len(names)} columns")
        rows.append(values.row(len(names)))
    return Sheet(rows, names)


def _pitches(values: _Values, count: int) -> Iterator[str]:
    """A frame's first candidate is the chosen one. At 0 or over the ceiling it is unvoiced."""
    ceiling, _ = values.number(), values.text()
    for _ in range(count):
        values.text()  # the intensity
        candidates = values.count()
        hertz = values.number() if candidates else 0.0
        values.texts(2 * candidates - 1)
        yield repr(hertz) if hertz < ceiling else "0"


def _samples(values: _Values, count: int) -> Iterator[str]:
    if values.texts(5)[2] != "1":
        raise PytimbreError("this Praat matrix has several rows, so it is not one value against time")
    return (values.text() for _ in range(count))
