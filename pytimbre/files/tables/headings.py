"""Any table in rows and columns: where its data starts and ends, and what each column is called."""

import itertools
import re
from collections.abc import Sequence

from pytimbre.errors import PytimbreError
from pytimbre.files.tables import units
from pytimbre.files.tables.csv_file import Numbers, Row, split_rows
from pytimbre.files.tables.sheet import Sheet

_MAX_PREAMBLE = 100  # lines
_TOTALS = r"total|sum|mean|average|gesamt|mittel|moyenne"
_NUMBER = Numbers(())


def with_unit(cell: str) -> tuple[str, str]:
    """`250 ms` as its number and its unit. The unit is empty if there is none that we know."""
    found = re.fullmatch(r"(.{0,60}[\d.]) ?([^\W\d_]+)", cell) if cell[-1:].isalpha() else None
    unit = found[2].lower() if found else ""
    return (found[1], unit) if found and (units.seconds_in(unit) or units.hertz_in(unit)) else (cell, "")


def is_number(cell: str) -> bool:
    return _NUMBER(with_unit(cell)[0]) is not None


def _count(row: Row) -> int:
    return sum(map(is_number, row.cells))


def read(lines: Sequence[str]) -> Sheet:
    rows, delimiter = split_rows(lines)
    start = _start(rows)
    above, body = rows[:start], rows[start:]
    repeated = [row.cells for row in above[-2:]]  # where two exports were joined
    body = [row for row in body if row.cells not in repeated]
    while len(body) > 1 and _is_footer(body[-1]):
        body.pop()
    preamble = [line[:500] for line in lines[: body[0].line - 1][-_MAX_PREAMBLE:] if line.strip()]
    width = max(i + 1 for row in body[:50] for i, cell in enumerate(row.cells) if is_number(cell))
    if delimiter == " ":
        filled = max(i + 1 for row in body[:50] for i, cell in enumerate(row.cells) if cell)
        headings = [spaced_names(lines[row.line - 1], range(width, filled + 1)) for row in above[-2:]]
    else:
        headings = [row.cells for row in above[-2:]]
    names = _names(headings) or _commented(preamble, delimiter, width)
    if delimiter == "," and above and sum(map(bool, names)) > 1:
        _refuse_split_numbers(body, lines, lines[above[-1].line - 1].count(","), names)
    return Sheet(body, (names + [""] * len(body[0].cells))[: len(body[0].cells)], "\n".join(preamble))


def _refuse_split_numbers(body: list[Row], lines: Sequence[str], commas: int, names: list[str]) -> None:
    """An unquoted comma in a number moves the rest of its row along."""
    beyond = max(place for place, name in enumerate(names) if name) + 1
    for line, cells in body:
        if cells[beyond:] and is_number(cells[beyond]) and lines[line - 1].count(",") > commas:
            raise PytimbreError(
                f"line {line} has more numbers than the heading has columns; "
                "commas in numbers need semicolons between the columns"
            )


def _start(rows: list[Row]) -> int:
    """The first row of data: under the heading, if one names the time; otherwise where the numbers begin."""
    first = 0
    for place, (row, below) in enumerate(itertools.pairwise(rows[:_MAX_PREAMBLE])):
        cells, numbers = [cell for cell in row.cells if cell], list(map(is_number, row.cells))
        if is_number(cells[0]) or (sum(numbers) > 1 and numbers == list(map(is_number, below.cells))):
            break
        if 2 * sum(numbers) < len(cells) > 1 and any(map(units.time_rank, cells)):
            first = place + 1
    counts = [_count(row) for row in rows[first : first + 10 * _MAX_PREAMBLE]]
    if not any(counts):
        raise PytimbreError("it needs two columns of numbers: seconds, then brightness in Hz")
    start = counts.index(next((count for count in counts if count > 1), 1))
    # Rows with one number belong to the table too: they are rests, or mistakes to be reported.
    while start and counts[start - 1]:
        start -= 1
    return first + start


def _is_footer(row: Row) -> bool:
    """A total or a remark under the table."""
    words = [cell.lower() for cell in row.cells if cell]
    starts_with_total = bool(re.match(_TOTALS, words[0]))
    return not _count(row) or starts_with_total or (_count(row) == 1 and bool(re.match(_TOTALS, words[-1])))


def _names(headings: list[list[str]]) -> list[str]:
    """The last row above the data, joined to the one before if it holds only units."""
    last = headings[-1] if headings else []
    if len(headings) == 2 and all(all(map(units.is_unit, units.words_of(cell))) for cell in last):
        upper = headings[0] + [""] * len(last)
        if sum(map(bool, upper)) > 1:
            return [f"{name} {unit}".strip() for name, unit in zip(upper, last, strict=False)]
    return last if sum(map(bool, last)) > 1 or len(last) == 1 or any(map(_is_lone_heading, last)) else []


def _is_lone_heading(cell: str) -> bool:
    """Whether a lone cell is a column's heading, rather than a title."""
    words = units.words_of(cell)
    return bool(words) and all(units.is_unit(word) or word in ("time", "t", "brightness", "in") for word in words)


def _commented(preamble: list[str], delimiter: str, width: int) -> list[str]:
    """NumPy and gnuplot write the heading as a comment."""
    text = preamble[-1].lstrip("#/ \t") if preamble and preamble[-1].lstrip()[:1] in "#/" else ""
    mark = next((mark for mark in (delimiter.strip(), "\t", ",") if mark and mark in text), None)
    names = [name.strip() for name in text.split(mark)] if mark else spaced_names(text, range(width, width + 1))
    return names if len(names) == width and any(units.time_rank(name) > 2 for name in names) else []


def spaced_names(line: str, widths: range) -> list[str]:
    """Splits a line of space-separated headings, which may hold spaces, into a number of columns within `widths`."""
    line = line[:4000].strip().removesuffix(";")
    words = re.findall(r'"[^"]*"|(?:\([^)]*\)|\[[^\]]*\]|\S)+', line)
    groups: list[str] = []
    for word in words:
        word_pieces = units.words_of(word)
        is_unit = word[0] in "([" or (bool(word_pieces) and all(map(units.is_unit, word_pieces)))
        if groups and (is_unit or word in ("in", "at", "/", "@") or word[0].isdigit()):
            groups[-1] += f" {word}"
        else:
            groups.append(word)
    groupings = [re.split(r"\s{2,}|\t", line), groups, _phrases(groups, ()), _phrases(groups, ("time", "brightness"))]
    fitting = next((grouping for width in reversed(widths) for grouping in groupings if len(grouping) == width), None)
    return [name.strip('"') for name in fitting or (words if len(words) in widths else [])]


def _phrases(groups: list[str], openers: tuple[str, ...]) -> list[str]:
    phrases = groups[:1]
    for group in groups[1:]:
        if _ends_a_heading(phrases[-1]) or group.lower().startswith(openers):
            phrases.append(group)
        else:
            phrases[-1] += f" {group}"
    return phrases


def _ends_a_heading(phrase: str) -> bool:
    last = units.words_of(phrase)[-1:]
    return phrase[-1] in ")]" or any(units.is_unit(word) or word in ("time", "brightness") for word in last)
