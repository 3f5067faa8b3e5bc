"""Which of a sheet's columns is the time, and which the brightness."""

import re

from pytimbre.errors import PytimbreError
from pytimbre.files.tables import units
from pytimbre.files.tables.headings import is_number
from pytimbre.files.tables.sheet import BOTH_COLUMNS, COLUMN, Sheet, needs_option

BLANK = ("", "-", "?", "na", "n/a", "nan", "-nan", "null", "none", "#n/a", "--undefined--", "[-inf]", "-inf")
_VALUE_NAMES = (r"brightness\b(?! ratio)", r"((linear|log|spectral|spec|frequency) )*centroid\b", r"values?\b")
_SAMPLE_ROWS = 500


def choose(sheet: Sheet, wanted: str | None) -> tuple[int | None, int]:
    """The time column, if any, and the value column. `wanted` is `VALUE` or `TIME,VALUE`, by heading or number."""
    chosen = _wanted(sheet, wanted) if wanted else []
    if len(chosen) == 2:
        return chosen[0], chosen[1]
    numeric = _numeric(sheet)
    ranks = {i: units.time_rank(name) for i, name in enumerate(sheet.names) if i not in chosen}
    # A column that counts (frames, an index) is taken as the time only if no other column could be.
    could_be = {4: range(len(sheet.names)), 3: numeric, 2: numeric, 1: numeric[: 2 if len(numeric) == 2 else 1], 0: ()}
    ranks = {i: rank for i, rank in ranks.items() if i in could_be[rank]}
    time = max(ranks, key=ranks.__getitem__, default=None)
    _refuse_spectra(sheet, numeric, time)
    value = chosen[0] if chosen else _named_value(sheet, time)
    # A coll numbers its rows, and so do pandas and R, under an empty heading.
    if len(numeric) > 2 and sheet.from_patch and time == 0 and ranks[0] == 1:
        numeric, time = numeric[1:], None
    elif len(numeric) > 2 and time and numeric[0] == 0 and (not sheet.names[0] or ranks.get(0) == 1):
        numeric = numeric[1:]
    others = [i for i in numeric if i not in (time, value)]
    if time is None and len(others) > (value is None):
        if value is not None and not chosen and len(others) > 1:
            raise needs_option(f"none of its columns is headed time: {_listed(sheet, numeric)}", BOTH_COLUMNS)
        time = others.pop(0)
    if value is None:
        others = [i for i in others if not ranks.get(i)] or others
        if not others and time is not None and not ranks.get(time):
            return None, time
        if not others:
            raise PytimbreError("it holds times but no values; a curve needs two columns, of seconds and Hz")
        if len(others) > 1:
            commas = "" if any(sheet.names) or sheet.from_patch else " (decimal commas need semicolons between columns)"
            cause = f"it has {len(numeric)} columns of numbers{commas}, and none is headed brightness"
            raise needs_option(f"{cause}: {_listed(sheet, numeric)}", COLUMN, BOTH_COLUMNS)
        value = others[0]
    return time, value


def _numeric(sheet: Sheet) -> list[int]:
    """The columns that hold numbers, rather than labels or file names."""
    rows = sheet.rows[:: len(sheet.rows) // _SAMPLE_ROWS + 1]
    found = []
    for column in range(len(sheet.names)):
        cells = [cell for row in rows if (cell := row.cells[column]).lower() not in BLANK]
        # A column that is blank in the sampled rows still counts, if any other row has a value in it.
        cells = cells or [cell for row in sheet.rows if (cell := row.cells[column]).lower() not in BLANK][:_SAMPLE_ROWS]
        only_at_the_end = len(rows) > 4 and column > 1 and not any(row.cells[column] for row in sheet.rows[:-3])
        if cells and 2 * sum(map(is_number, cells)) >= len(cells) and (sheet.sparse or not only_at_the_end):
            found.append(column)
    return found


def _named_value(sheet: Sheet, time: int | None) -> int | None:
    names = {i: " ".join(units.words_of(name)) for i, name in enumerate(sheet.names) if i != time}
    for pattern in _VALUE_NAMES:
        found = [i for i, name in names.items() if re.match(pattern, name)]
        # One message with several numbers may be a value and a ramp, or a voice and a value.
        if len(found) == 1 or (found and pattern == _VALUE_NAMES[0] and not sheet.sparse):
            return found[0]
    return None


def _refuse_spectra(sheet: Sheet, numeric: list[int], time: int | None) -> None:
    if time is not None or len(numeric) < 2:
        return
    first, second = (units.words_of(sheet.names[i]) for i in numeric[:2])
    is_frequency = any(units.hertz_in(word) or word.startswith("freq") for word in first)
    is_level = any(re.match(r"db|level|pow|mag|amp", word) for word in second)
    if (is_frequency and is_level) or first[:1] == ["lag"]:
        raise PytimbreError(
            "this is a spectrum, with a level for each frequency or lag, not a curve against time; "
            "give `pytimbre curve` the recording itself"
        )


def _listed(sheet: Sheet, columns: list[int]) -> str:
    def described(column: int) -> str:
        cells = [row.cells[column][:12] for row in sheet.rows[:3]]
        return sheet.names[column][:30] or " ".join(cells) + " ..."

    return "; ".join(f"{i + 1} is {described(i)}" for i in columns[:8]) + "; and more" * (len(columns) > 8)


def _wanted(sheet: Sheet, wanted: str) -> list[int]:
    def find(word: str) -> int | None:
        if re.fullmatch(r"\d{1,3}", word):
            return int(word) - 1 if 0 < int(word) <= len(sheet.names) else None
        words, names = units.words_of(word), [units.words_of(name) for name in sheet.names]
        found = [i for i, name in enumerate(names) if name == words]
        found = found or [i for i, name in enumerate(names) if name[: len(words)] == words]
        return found[0] if words and len(found) == 1 else None

    names_given = [wanted] if "," not in wanted or wanted in sheet.names else wanted.split(",", 1)
    chosen = [find(each.strip()) for each in names_given]
    if None in chosen or len(set(chosen)) < len(chosen):
        everything = list(range(len(sheet.names)))
        raise PytimbreError(f"{wanted[:60]!r} does not match the file's columns: {_listed(sheet, everything)}")
    return [column for column in chosen if column is not None]
