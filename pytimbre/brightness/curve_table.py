"""A curve from a table of times and brightness values."""

import re
from pathlib import Path

import numpy as np

from pytimbre.brightness.curve import HIGHEST_HZ, LOWEST_HZ, Curve
from pytimbre.errors import PytimbreError
from pytimbre.files.tables import Numbers, Row, read_rows

_BLANK = ("", "-", "na", "n/a", "nan", "null", "none", "#n/a", "--undefined--")
_TOTALS = r"total|sum|mean|average|gesamt|mittel|moyenne"
_HEADINGS = (r"(time|seconds?|t)\b", r"brightness\b(?!.ratio)")


def read_table(path: Path) -> Curve:
    rows = read_rows(path)
    number = Numbers(cell for row in rows[:2000] for cell in row.cells[:8])
    start = next((i for i, row in enumerate(rows) if sum(number(cell) is not None for cell in row.cells) >= 2), None)
    if start is None:
        raise PytimbreError(f"{path} needs two columns of numbers: seconds, then brightness in Hz")
    # Rows with one number belong to the table too: they are rests, or slips to be told of.
    while start and any(number(cell) is not None for cell in rows[start - 1].cells):
        start -= 1
    time_column, value_column, seconds = _columns(path, rows[:start], rows[start:])
    body, points = rows[start:], []
    while len(body) > 1 and _is_footer(body[-1].cells[time_column], body[-1].cells[value_column], number):
        body.pop()
    for line, cells in body:
        time, value = number(cells[time_column]), number(cells[value_column])
        if start and cells == rows[start - 1].cells:  # the heading again, where two exports were joined
            continue
        if cells[value_column].lower() in _BLANK:
            value = 0.0
        if time is None or time < 0:
            raise PytimbreError(f"{path}, line {line}: {cells[time_column][:40]!r} is not a time in seconds")
        if value is None or not (value == 0 or LOWEST_HZ <= value <= HIGHEST_HZ):
            raise PytimbreError(
                f"{path}, line {line}: {cells[value_column][:40]!r} is not a brightness; "
                f"write Hz from {LOWEST_HZ:g} to {HIGHEST_HZ:g} with no thousands separator, or 0 for a rest"
            )
        points.append((time * seconds, value))
    try:
        times, values = np.array(sorted(points, key=lambda point: point[0])).T
        return Curve.from_points(times, values)
    except PytimbreError as error:
        raise PytimbreError(f"{path}: {error}") from None


def _is_footer(time: str, value: str, number: Numbers) -> bool:
    """A total or a remark under the table."""
    return number(time) is None and (number(value) is None or bool(re.match(_TOTALS, time.lower())))


def _columns(path: Path, heading: list[Row], body: list[Row]) -> tuple[int, int, float]:
    """Where time and brightness are, and how many seconds a unit of time is."""
    names = [re.sub(r"_|(?<=[a-z])(?=[A-Z])", " ", cell).lower() for cell in heading[-1].cells] if heading else []
    time, value = (next((i for i, name in enumerate(names) if re.match(word, name)), None) for word in _HEADINGS)
    if time is None or value is None:
        used = [i for i in range(len(body[0].cells)) if any(row.cells[i] for row in body[: max(len(body) - 3, 1)])]
        used = used if len(used) >= 2 else [0, 1]
        if len(used) > 2:
            raise PytimbreError(
                f"{path} has {len(used)} columns: keep two, or head them time and brightness "
                "(decimal commas need semicolons between the columns)"
            )
        time, value = used[::-1] if time == used[1] or value == used[0] else used
    return time, value, 1e-3 if names and re.search(r"\b(ms|millisec\w*)\b", names[time]) else 1.0
