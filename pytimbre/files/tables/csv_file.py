"""CSV and text tables: written plainly, and read as people and spreadsheets save them."""

import contextlib
import csv
import io
import math
import re
import unicodedata
from collections.abc import Callable, Iterable, Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np

from pytimbre.errors import PytimbreError
from pytimbre.files.atomic import replacing, write_text
from pytimbre.files.text import read_text

MAX_BYTES = 128 << 20
MAX_ROWS, MAX_COLUMNS = 400_000, 256
MAX_LINES = 3 * MAX_ROWS + 100  # Praat takes three for a point
_TIME_COLUMNS = ("time", "onset", "offset", "attack_end", "release_start")  # need fixed decimals, for long files
_SAMPLE_LINES, _SAMPLE_WIDTH = 60, 2000
_COMMENT = re.compile(r"\s*(#(?!N/A|[A-Z/0]+[!?])|//|sep=)")  # a spreadsheet's #REF! is not a comment
_PLAIN_NUMBER = re.compile(r"\d{1,15}(\.\d{1,30})?")
_SPACED_THOUSANDS = re.compile(r"[-+]?[1-9]\d{0,2}([ '\u2019]\d{3})+([.,]\d*)?|\d+[.,]\d{3}( \d{3})+")


class Row(NamedTuple):
    line: int
    cells: list[str]


@contextlib.contextmanager
def writing_records(path: Path, names: Sequence[str]) -> Iterator[Callable[[np.ndarray], None]]:
    """Yields a function that appends the rows of a record array of numbers. NaN is an empty cell."""
    line = ",".join("%.5f" if name in _TIME_COLUMNS else "%.6g" for name in names) + "\n"
    with replacing(path) as scratch, scratch.open("w", encoding="utf-8", newline="") as file:

        def append(records: np.ndarray) -> None:
            file.write("".join([line % row for row in records.tolist()]).replace("nan", ""))

        file.write(",".join(names) + "\n")
        yield append


def write_records(path: Path, records: np.ndarray) -> None:
    with writing_records(path, records.dtype.names or ()) as append:
        append(records)


def write_rows(path: Path, header: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerows([_cell(value) for value in row] for row in [header, *rows])
    write_text(path, text.getvalue())


def _cell(value: object) -> object:
    if isinstance(value, float):
        return "" if math.isnan(value) else f"{value:.6g}"
    # A spreadsheet would run a name such as =cmd() as a formula.
    return f"'{value}" if isinstance(value, str) and value.startswith(("=", "+", "-", "@", "\t", "\r")) else value


def read_lines(path: Path) -> list[str]:
    text = read_text(path, MAX_BYTES)
    if text.startswith("ooBinaryFile"):
        raise PytimbreError(f"{path} is a binary file of Praat's; there, choose Save as text file")
    if "\0" in text:
        raise PytimbreError(f"{path} is not a text table; from a spreadsheet, save it as CSV")
    if text.count("\n") > MAX_LINES:
        raise PytimbreError(f"{path} has more than the limit of {MAX_ROWS:,} rows")
    return text.split("\n")


def without_comments(lines: Sequence[str]) -> list[str]:
    """Blanks the comment lines rather than removing them, so that an error can give the right line number."""
    return ["" if _COMMENT.match(line) else line.rstrip(" ") for line in lines]


def require_size(rows: int) -> None:
    if rows > MAX_ROWS + 100:  # allows for a title and totals
        raise PytimbreError(f"it has more than the limit of {MAX_ROWS:,} rows")


@contextlib.contextmanager
def errors_naming(path: Path) -> Iterator[None]:
    """Puts the file's name before an error about its contents."""
    try:
        yield
    except PytimbreError as error:
        raise PytimbreError(f"{path}{',' if str(error).startswith('line ') else ':'} {error}") from None


def split_rows(lines: Sequence[str]) -> tuple[list[Row], str]:
    """The non-empty rows, trimmed, without comments or wholly empty columns; and the delimiter."""
    lines = without_comments(lines)
    if all(line.endswith(";") and line.count(";") == 1 for line in lines if line):  # as Pd ends its lines
        lines = [line.removesuffix(";") for line in lines]
    filled = [line for line in lines if line]
    require_size(len(filled) // 2)
    try:
        delimiter = _delimiter([line[:_SAMPLE_WIDTH] for line in filled[-_SAMPLE_LINES:]])
        if delimiter == " ":
            lines = [line.replace("\t", " ") for line in lines]
        reader = csv.reader((line + "\n" for line in lines), delimiter=delimiter, skipinitialspace=True)
        rows = [Row(reader.line_num, [_plain(cell) for cell in cells[:MAX_COLUMNS]]) for cells in reader if cells]
    except csv.Error as error:
        raise PytimbreError(f"it is not a table: {error}") from None
    rows = [row for row in rows if any(row.cells)]
    require_size(len(rows))
    used = sorted({column for row in rows for column, cell in enumerate(row.cells) if cell})
    return [Row(line, [cells[i] if i < len(cells) else "" for i in used]) for line, cells in rows], delimiter


def _plain(cell: str) -> str:
    if not cell.isascii():
        cell = unicodedata.normalize("NFKC", cell).replace("\u2212", "-").replace("\u200b", "")
    return re.sub(r"^'(?=[-=+@\d])|^=\"(.*)\"$", r"\1", cell.strip()) if cell[:1] in "'=" else cell.strip()


def _delimiter(lines: list[str]) -> str:
    """The first delimiter that splits most lines. A comma may be a decimal mark, so it is tried late."""
    lines = [re.sub(r'"[^"]*[;|][^"]*"', '""', line) for line in lines]
    if sum(bool(re.match(r"\d+\.\d+,[\d.]+,", line)) for line in lines) > len(lines) / 2:
        return ","  # whatever the labels after them hold
    for delimiter in "\t;|":
        if sum(delimiter in line for line in lines) > len(lines) / 2:
            return delimiter
    spaced = sum(bool(re.fullmatch(r"\s*[\d.,]*\d( +([\d.,]*\d|--undefined--))+", line)) for line in lines)
    return " " if spaced > len(lines) / 2 or not any("," in line for line in lines) else ","


class Numbers:
    """Reads numbers by the decimal mark that the table as a whole uses."""

    def __init__(self, cells: Iterable[str]) -> None:
        marks = set()
        for cell in (cell[:100] for cell in cells):
            # A mark with exactly three digits after it could be grouping, unless it follows a lone 0.
            found = re.search(r"(?:^[-+]?0?([.,])\d|([.,])(?:\d{1,2}|\d{4,})(?!\d)|\d{4}([.,])\d)", cell)
            if found and re.fullmatch(r"[-+\d.,: eE]+", cell):
                marks.add(found[found.lastindex or 0])
        self._grouping = {".": ",", ",": "."}[marks.pop()] if len(marks) == 1 else ""

    def __call__(self, cell: str) -> float | None:
        """None for anything that is not a finite number. A trailing Hz or s, and minutes:seconds, are understood."""
        if (plain := _PLAIN_NUMBER.fullmatch(cell)) and not (plain[1] and self._grouping == "."):
            return float(cell)
        if len(cell) > 100:
            return None
        text = re.sub(r"(?i)\s*(hz|s|sec)$", "", cell) if cell[-1:].isalpha() else cell
        if _SPACED_THOUSANDS.fullmatch(text):
            text = re.sub(r"[ '\u2019]", "", text)
        if "," in text and "." in text:
            text = text.replace("," if text.rindex(",") < text.rindex(".") else ".", "")
        elif self._grouping and re.fullmatch(rf"[-+]?[1-9]\d{{0,2}}([{self._grouping}]\d{{3}})+", text):
            text = text.replace(self._grouping, "")
        try:
            fields = [float(field) for field in text.replace(",", ".").replace("_", "x").split(":")]
        except ValueError:
            return None
        value = sum(field * 60**place for place, field in enumerate(reversed(fields[-3:])))
        return value if math.isfinite(value) and len(fields) <= 3 else None
