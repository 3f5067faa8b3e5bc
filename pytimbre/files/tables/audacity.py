"""Audacity's label tracks and sample data."""

import itertools
import math
import re
from collections.abc import Sequence
from typing import NamedTuple

from pytimbre.errors import PytimbreError
from pytimbre.files.tables.csv_file import Row, require_size
from pytimbre.files.tables.headings import is_number
from pytimbre.files.tables.sheet import COLUMN, Sheet, needs_option

_TIME = r"\d{1,9}(?:[.,]\d{1,12})?"
_LABEL = re.compile(rf"({_TIME})\t({_TIME})(?:\t(.*))?")
_BAND = re.compile(rf"\\\t(-?{_TIME})\t(-?{_TIME})\s*")  # the line under a label that was made on a spectrogram
_AUDACITY_FORMAT = re.compile(r"\d+[.,]\d{6}\t\d+[.,]\d{6}\t\s*(?!-?\d+[.,]\d{6}\s*$)")
_SAMPLE = re.compile(r"-?\d+\.\d+|\d+|\[?-inf\]?")


class _Label(NamedTuple):
    start: float
    end: float
    line: int
    text: str
    band_hz: float = 0.0


def _number(text: str) -> float:
    return float(text.replace(",", "."))


def read_labels(lines: Sequence[str]) -> Sheet | None:
    """A label's text is its value, which a region holds from start to end."""
    labels: list[_Label] = []
    for place, line in enumerate(lines, 1):
        if (found := _LABEL.fullmatch(line)) and _number(found[1]) <= _number(found[2]):
            labels.append(_Label(_number(found[1]), _number(found[2]), place, (found[3] or "").strip()))
        elif labels and (found := _BAND.fullmatch(line)):
            low, high = (max(_number(edge), 0) for edge in found.groups())  # -1 is an edge that was not set
            labels[-1] = labels[-1]._replace(band_hz=math.sqrt(low * high))
        elif line.strip():
            return None
    require_size(len(labels))
    labels.sort()
    overlap = next((late for early, late in itertools.pairwise(labels) if late.start < early.end - 1e-3), None)
    # Two columns of seconds and Hz also look like a label's start and end, but such regions would overlap.
    in_audacity_format = all(_AUDACITY_FORMAT.match(lines[label.line - 1]) for label in labels)
    if not any(label.text or label.band_hz for label in labels) and (overlap or not in_audacity_format):
        return None
    if not labels or (overlap and not in_audacity_format):
        return None
    if overlap:
        raise needs_option(
            f"line {overlap.line}: as Audacity's labels, these overlap; if they are not labels, name the column", COLUMN
        )
    rows = [Row(label.line, [repr(time), _value(label)]) for label in labels for time in sorted({*label[:2]})]
    return Sheet(rows, ["time (s)", "label"])


def _value(label: _Label) -> str:
    if is_number(label.text):
        return label.text
    frequencies = re.findall(r"(?i)(?<![\w.,-])\d[\d.,]*+(?: \d{3}\b)? ?k?hz\b", label.text[:500])
    if len(frequencies) == 1:
        return frequencies[0]
    if label.band_hz:
        return f"{label.band_hz:.4f}"
    raise PytimbreError(
        f"line {label.line}: the Audacity label {label.text[:40]!r} gives no brightness; "
        "write Hz in each label, or 0 for a rest"
    )


def read_samples(lines: Sequence[str]) -> Sheet | None:
    """Reads a Sample Data Export, recognised by its header. Its values are amplitudes."""
    head = "\n".join(line[:500] for line in lines[:12])
    found = re.search(r"Sample Rate: (\d+)(?:\.\d+)? Hz\.\s+Sample values on (\w+) scale", head)
    if not found:
        return None
    if re.search(r"(?i)\bstereo\b|\b(left|right) channel\b|\bper line\b", head):
        raise PytimbreError("this is Audacity's sample data of a stereo track; export one channel")
    split = (Row(place, line.replace(",", " ").split()) for place, line in enumerate(lines, 1))
    rows = list(itertools.dropwhile(lambda row: not (row.cells and all(map(_SAMPLE.fullmatch, row.cells))), split))
    if "," in "".join(lines[row.line - 1] for row in rows[:1]):  # CSV may be one long line
        rows = [Row(line, [cell]) for line, cells in rows for cell in cells]
    require_size(len(rows))
    # An index or a time may come before each sample. It is ignored, since the rate gives the times.
    samples = [Row(line, [str(place), cells[-1]]) for place, (line, cells) in enumerate(r for r in rows if r.cells)]
    # No sample reaches 20, so the values never pass for Hz, and the user is always asked how to scale them.
    return Sheet(samples, [f"samples at {found[1]} Hz", f"Audacity's sample values ({found[2]})"])
