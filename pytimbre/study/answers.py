"""The answers of a paired-comparison test: our own files, and tables from elsewhere."""

import re
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import NamedTuple

from pytimbre.errors import PytimbreError
from pytimbre.files.library import as_typed
from pytimbre.files.tables import csv_file
from pytimbre.files.tables.csv_file import Numbers, Row
from pytimbre.files.text import require_version
from pytimbre.study import scale_direction

VERSION = 1
MAX_SOUNDS, MAX_RATERS = 100, 500
_HEADINGS = {
    "version": r"version",
    "rater": r"(rater|subject|listener|participant|judge)(id|name)?",
    "first": r"first|((sound|stimulus|stim|file|item)?(a|1))",
    "second": r"second|((sound|stimulus|stim|file|item)?(b|2))",
    "dissimilarity": r"(mean|perceived)?(dissim(ilarity)?|distance|difference)(rating|score|judge?ment)?\d*",
    "similarity": r"(mean|perceived|how)?(sim(ilar(ity)?)?|likeness)(rating|score|judge?ment)?\d*",
    "rating": r"rating",
    "preferred": r"preferred|preference|choice",
}
_TOTALS = r"totals?|sum|mean|average"
_BLANK = ("", "-", "na", "n/a", "nan", "null", "none")


class Answer(NamedTuple):
    rater: str
    first: str
    second: str
    dissimilarity: float | None
    preferred: str = ""  # the name of one of the two, or nothing


def write_answers(path: Path, answers: Sequence[Answer]) -> None:
    rows = [
        (VERSION, *answer[:3], "" if answer.dissimilarity is None else answer.dissimilarity, answer.preferred)
        for answer in answers
    ]
    csv_file.write_rows(path, ("version", *Answer._fields), rows)


def read_all(paths: Iterable[Path]) -> list[Answer]:
    """The answers of several files. `Anna` and `ANNA` are one rater, under the first spelling."""
    spellings: dict[str, str] = {}
    answers = (answer for path in paths for answer in read_answers(path))
    return [answer._replace(rater=spellings.setdefault(as_typed(answer.rater), answer.rater)) for answer in answers]


def read_answers(path: Path) -> list[Answer]:
    """A row for each judgement, under headings; or one rater's square matrix with the sounds' names on both sides."""
    lines = csv_file.read_lines(path)
    with csv_file.errors_naming(path):
        rows, _ = csv_file.split_rows(lines)
    number = Numbers(cell for row in rows[:2000] for cell in row.cells)
    for index, (line, cells) in enumerate(rows[:20]):
        words = [re.sub(r"\(.*\)|[\W_]", "", cell.lower()) for cell in cells]
        columns = {
            key: i for key, pattern in _HEADINGS.items() for i, word in enumerate(words) if re.fullmatch(pattern, word)
        }
        body = [row for row in rows[index + 1 :] if row.cells != cells]
        title = "\n".join(lines[: line - 1][-20:])
        if len(cells) > 3 and [*(row.cells[0] for row in body), ""] == cells:  # R omits the corner cell
            cells = ["", *cells[:-1]]
        if (names_column := _names_column(cells, body)) is not None:
            return _from_matrix(path, title, cells, names_column, body, number)
        if {"first", "second"} <= columns.keys():
            rated = next((columns[key] for key in ("dissimilarity", "similarity", "rating") if key in columns), None)
            if rated is None and "preferred" not in columns:
                raise PytimbreError(f"{path}, line {line}: there is no column headed dissimilarity or preferred")
            while body and not (body[-1].cells[columns["first"]] and body[-1].cells[columns["second"]]):
                body.pop()  # a total or a remark under the table
            units_row = body.pop(0).cells if body and _holds_units(body[0], columns, number) else [""] * len(cells)
            is_similarity = False
            if rated is not None:
                columns["rating"] = rated
                is_similarity = scale_direction.is_similarity(path, [f"{cells[rated]} {units_row[rated]}", title])
            return [_answer(path, row, columns, number, is_similarity) for row in body]
    raise PytimbreError(f"{path} needs columns headed rater, first, second and dissimilarity, or a square matrix")


def _holds_units(row: Row, columns: dict[str, int], number: Numbers) -> bool:
    """Whether a row has no number, and names no sound: its cells are blank, or in brackets."""
    names = (row.cells[columns[key]] for key in ("first", "second"))
    nameless = all(name.lower() in _BLANK or re.fullmatch(r"\(.*\)|\[.*\]", name) for name in names)
    return nameless and all(number(cell) is None for cell in row.cells)


def _rating(path: Path, line: int, cell: str, number: Numbers) -> float | None:
    value = number(cell)
    if (value is None and cell.lower() not in _BLANK) or abs(value or 0) > 1e9:
        raise PytimbreError(f"{path}, line {line}: {cell[:40]!r} is not a rating")
    return value


def _answer(path: Path, row: Row, columns: dict[str, int], number: Numbers, is_similarity: bool) -> Answer:
    cell = {key: row.cells[i] for key, i in columns.items()}
    if "version" in cell:
        if (version := number(cell["version"])) is None:
            raise PytimbreError(f"{path}, line {row.line}: {cell['version'][:40]!r} is not a version number")
        require_version(path, version, VERSION)
    first, second, choice = cell["first"], cell["second"], cell.get("preferred", "")
    if not first or not second:
        raise PytimbreError(f"{path}, line {row.line}: a sound's name is missing")
    if any("\ufffd" in text for text in cell.values()):
        raise PytimbreError(f"{path}, line {row.line} has letters in an old code page; save it as CSV UTF-8")
    by_place = {"1": first, "a": first, "first": first, "2": second, "b": second, "second": second}
    preferred = choice if choice in (first, second) else (by_place | dict.fromkeys(_BLANK, "")).get(choice.lower())
    if preferred is None:
        raise PytimbreError(f"{path}, line {row.line}: the preferred sound {choice[:40]!r} is not one of the pair")
    rating = _rating(path, row.line, cell.get("rating", ""), number)
    # Only the order of ratings counts, so similarity is simply negated.
    dissimilarity = -rating if rating is not None and is_similarity else rating
    return Answer(cell.get("rater") or path.stem, first, second, dissimilarity, preferred)


def _names_column(heading: list[str], body: list[Row]) -> int | None:
    """The column that repeats the heading's sound names, once each. None if the table is not a matrix."""
    for names_column in range(len(heading)):
        names = {name.casefold() for place, name in enumerate(heading) if name and place != names_column}
        again = [
            name for row in body[: 2 * csv_file.MAX_COLUMNS] if (name := row.cells[names_column].casefold()) in names
        ]
        if len(set(again)) >= max(3, len(again) // 2 + 1, len(names) // 2):
            return names_column
    return None


def _from_matrix(
    path: Path, title: str, heading: list[str], names_column: int, body: list[Row], number: Numbers
) -> list[Answer]:
    """Rows and columns are matched by name, in any order. Totals and remarks are left out."""

    def is_sound(name: str, cells: Iterable[str]) -> bool:
        is_rated = name.casefold() in on_both_sides or any(number(cell) is not None for cell in cells)
        return bool(name) and is_rated and not re.fullmatch(_TOTALS, name.lower())

    sides = {row.cells[names_column].casefold(): row.cells[names_column] for row in body}
    on_both_sides, exact = sides.keys() & map(str.casefold, heading), {row.cells[names_column] for row in body}
    body = [row for row in body if is_sound(row.cells[names_column], row.cells)]
    names = {
        place: name if name in exact else sides.get(name.casefold(), name)
        for place, name in enumerate(heading)
        if place != names_column and is_sound(name, (row.cells[place] for row in body))
    }
    ratings, diagonal = [], []
    for line, cells in body:
        for place, name in names.items():
            if name != cells[names_column] and (rating := _rating(path, line, cells[place], number)) is not None:
                ratings.append((cells[names_column], name, rating))
            elif name == cells[names_column] and (rating := number(cells[place])) is not None:
                diagonal.append(rating)
    headings = [heading[names_column], title]
    sign = -1 if scale_direction.is_similarity(path, headings, diagonal, [rating for *_, rating in ratings]) else 1
    return [Answer(path.stem, first, second, sign * rating) for first, second, rating in ratings]
