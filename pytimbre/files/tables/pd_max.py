"""What Pd and Max write: coll, qlist, text, table, funbuff, and a function's points."""

import dataclasses
import itertools
import re
from collections.abc import Sequence

from pytimbre.errors import PytimbreError
from pytimbre.files.tables import headings, units
from pytimbre.files.tables.csv_file import MAX_COLUMNS, Row, require_size, without_comments
from pytimbre.files.tables.sheet import DURATION, TIME_UNIT, Sheet, needs_option

_NUMBER = r"[-+]?(?:\d{1,20}\.?\d{0,20}|\.\d{1,20})(?:[eE][-+]?\d{1,2})?"
_MAX_CELLS = 8_000_000
_SHORTEST_MS = 20  # a qlist whose waits add up to less was not written in milliseconds
_is_number = re.compile(_NUMBER).fullmatch


def read(lines: Sequence[str], *, paired: bool | None = None) -> Sheet | None:
    """`paired` says whether one long list is of times and values, or of values alone."""
    plain = [line.strip() for line in without_comments(lines)]
    filled = [line for line in plain if line]
    if not filled:
        return None
    require_size(sum(line.count(";") for line in filled if line.count(";") > MAX_COLUMNS))
    has_ends = _ends_in_semicolons(filled)
    if (sheet := _list(plain, filled, paired)) is not None:
        return sheet
    if not has_ends and all(re.fullmatch(r"\d+, [\d.]+ [\d.]+", line) for line in filled):
        raise PytimbreError(
            "if this is a coll, end each row with a semicolon; if not, take the spaces out of its numbers"
        )
    if not has_ends:
        # Max writes a whole float as `250.`, which nothing else does.
        from_max = any(re.search(r"(?:^| )\d+\.(?: |$)", line) and _all_numbers(line.split()) for line in filled[:50])
        return dataclasses.replace(headings.read(lines), from_patch=True) if from_max else None
    messages = [
        Row(place, words)
        for place, line in enumerate(plain, 1)
        for message in line.split(";")
        if (words := message.replace(",", " , ").split())
    ]
    require_size(len(messages))
    sheet = _coll(messages, spaced=", " in filled[-1]) or _qlist(messages)
    if not sheet and any(line.count(";") > 1 for line in filled):
        sheet = _columns(messages, [])
    without_semicolons = [old.rstrip().removesuffix(";") for old in lines]
    preamble_text = "\n".join(line[:500] for line in lines[:20] if not line.rstrip().endswith(";"))
    if sheet:
        return dataclasses.replace(sheet, preamble=preamble_text, from_patch=True)
    return dataclasses.replace(headings.read(without_semicolons), from_patch=not re.search(r"[\t|]", filled[0]))


def _all_numbers(words: Sequence[str]) -> bool:
    return all(map(_is_number, words))


def _ends_in_semicolons(lines: list[str]) -> bool:
    """Whether semicolons end messages, rather than separate columns. The first and last line may lack theirs."""
    ended = sum(line.endswith(";") for line in lines)
    if 2 * ended < len(lines) or not all(line.endswith(";") for line in lines[1:-1]):
        return False
    inner = (message.split() for line in lines if ";" in line[:-1] for message in line.split(";") if message.strip())
    return all(len(words) > 1 and _is_number(words[0].rstrip(",")) and _is_number(words[-1]) for words in inner)


def _list(plain: list[str], filled: list[str], paired: bool | None) -> Sheet | None:
    """One message, which may be wrapped over many lines."""
    kind = re.match(r"(table|funbuff|list|listdump|-?\d+,)\s+(?=-?[\d.])", filled[0][:100] + " " + filled[-1][:1])
    is_stored = bool(kind and kind[1] in ("table", "funbuff"))
    is_wrapped = filled[-1].endswith(";") and len(filled[0].split(maxsplit=5)) > 5
    if not (is_stored or len(filled) == 1 or is_wrapped) or ";" in "".join(filled).removesuffix(";"):
        return None
    first = next(place for place, line in enumerate(plain, 1) if line)
    text = " ".join(filled).removesuffix(";")
    is_headed = kind and (not kind[1].endswith(",") or (text.count(",") == 1 and filled[-1].endswith(";")))
    require_size(max(text.count(" "), text.count(",")) // 2)
    words = text.replace(",", " ").split()[bool(is_headed) :]
    require_size(len(words) // 2)
    if not _all_numbers(words) or (len(words) < 3 and not is_stored):
        return None
    if kind and is_stored:
        paired = kind[1] == "funbuff"
    pairs = None if paired is False else _pairs(words)
    if pairs and paired is None:
        cause = "it is one list, which may hold values alone, or pairs of time and value as from Max's function"
        raise needs_option(cause, DURATION, f"{TIME_UNIT} for pairs")
    if pairs:
        return Sheet([Row(first, list(pair)) for pair in pairs], ["", ""], from_patch=True)
    if paired and is_stored:
        raise PytimbreError("a funbuff must hold pairs of a time and a value, in order of time")
    return Sheet([Row(first, [word]) for word in words], [""], from_patch=True)


def _pairs(words: list[str]) -> list[tuple[str, str]] | None:
    """Times and values, if the list can be read so."""
    if len(words) % 2 or len(words) < 4:
        return None
    left, right = words[::2], words[1::2]
    if float(left[0]) and not float(right[0]):  # for line~: each value, then how long it takes to get there
        return list(zip(map(repr, itertools.accumulate(map(float, right))), left, strict=True))
    rises = all(float(early) <= float(late) for early, late in itertools.pairwise(left))
    return list(zip(left, right, strict=True)) if rises else None


def _require_cell_limit(rows: int, columns: int) -> None:
    """Short rows are padded, so a small file could make a vast sheet."""
    if columns > MAX_COLUMNS or rows * columns > _MAX_CELLS:
        raise PytimbreError(f"it has more than the limit of {MAX_COLUMNS} columns or {_MAX_CELLS:,} cells")


def _columns(rows: list[Row], names: list[str]) -> Sheet:
    width = max(len(row.cells) for row in rows)
    _require_cell_limit(len(rows), width)
    return Sheet(
        [Row(line, cells + [""] * (width - len(cells))) for line, cells in rows], (names + [""] * width)[:width]
    )


def _coll(messages: list[Row], spaced: bool) -> Sheet | None:
    """`address, values`. Addresses that only number the rows are not times."""
    titles = list(itertools.takewhile(lambda row: not any(map(_is_number, row.cells)), messages))
    body = messages[len(titles) :]
    strays = [line for line, cells in body if cells[1:2] != [","] or cells.count(",") != 1]
    keys = [cells[0] for _, cells in body]
    if 2 * len(strays) >= len(body) or (not spaced and (strays or len(set(keys)) < len(keys))):  # decimal commas
        return None
    if strays:
        raise PytimbreError(f"line {strays[0]}: a row of a coll is an address, a comma, values and a semicolon")
    rows = [Row(line, [cells[0], *cells[2:]]) for line, cells in body]
    heading = " ".join(titles[-1].cells).replace(" , ", "  ") if titles else ""
    width = len(rows[0].cells)
    names = headings.spaced_names(heading, range(max(width - 1, 2), width + 1))
    names = [""] * (width - len(names)) + names  # the addresses may have no heading
    if all(re.fullmatch(r"\d{1,9}", key) for key in keys):
        rows.sort(key=lambda row: int(row.cells[0]))  # a coll is saved in the order in which it was filled
        first, last = int(rows[0].cells[0]), int(rows[-1].cells[0])
        if first <= 1 and last - first == len(rows) - 1 and units.time_rank(names[0]) < 2:
            names[0] = "index"
    return _columns(rows, names)


def _qlist(messages: list[Row]) -> Sheet | None:
    """`wait receiver value`, where a wait is in ms since the line before. Each receiver gets a column."""
    sent: list[tuple[int, float, str, dict[str, str]]] = []
    now, wait, waits = 0.0, "0", False
    for line, words in messages:
        leading = list(itertools.takewhile(_is_number, words))
        rest = words[len(leading) :]
        if len(leading) > 1 or "," in rest:
            return None
        if leading:
            now, wait, waits = now + float(leading[0]), leading[0], True
        address = " ".join(itertools.takewhile(lambda word: not _is_number(word), rest))
        if headings.with_unit(f"0 {address}")[1]:  # `0.5 s 800 Hz` names no receiver
            return None
        if numbers := list(filter(_is_number, rest)):
            names = [address] if len(numbers) == 1 else [f"{address} {i + 1}" for i in range(len(numbers))]
            sent.append((line, now, wait, dict(zip(names, numbers, strict=True))))
            wait = "0"
    if not sent or not waits:
        return None
    receivers = list(dict.fromkeys(name for *_, values in sent for name in values))
    _require_cell_limit(len(sent), len(receivers))
    if now < _SHORTEST_MS:  # then the numbers are times, as in a text object, rather than waits
        return _qlist_sheet([(line, wait, values) for line, _, wait, values in sent], "time", receivers)
    return _qlist_sheet([(line, repr(time), values) for line, time, _, values in sent], "time (ms)", receivers)


def _qlist_sheet(sent: list[tuple[int, str, dict[str, str]]], time: str, receivers: list[str]) -> Sheet:
    rows = [Row(line, [at, *(values.get(name, "") for name in receivers)]) for line, at, values in sent]
    return Sheet(rows, [time, *receivers], sparse=True)
