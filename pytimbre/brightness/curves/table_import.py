"""A curve from a table of times and values. What the file leaves open is asked for, and never guessed."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from pytimbre.brightness.curves.curve import HIGHEST_HZ, LOWEST_HZ, MAX_SECONDS, Curve
from pytimbre.errors import PytimbreError
from pytimbre.files.tables import audacity, column_choice, headings, pd_max, praat, sonic_visualiser, units
from pytimbre.files.tables.csv_file import Numbers, Row, errors_naming, read_lines
from pytimbre.files.tables.sheet import BOTH_COLUMNS, DURATION, SCALE, TIME_UNIT, Sheet, needs_option

_DOUBTFUL_END = 100  # a few points that run this far are as likely milliseconds as seconds
_TOP_OF_MIDI = 128  # values that all lie under this are a controller's sooner than a brightness
_LEVELS = {"intensity", "level", "amplitude", "rms", "loudness", "velocity", "cc"}
_RATE = "--time-unit 44100Hz"


@dataclass(frozen=True)
class TableOptions:
    """The user's word on a table, which goes over the file's."""

    duration: float | None = None
    time_unit: float | None = None  # in seconds
    column: str | None = None
    scale: tuple[float, float] | None = None  # the Hz of the lowest value and of the highest

    def __post_init__(self) -> None:
        if self.duration is not None and not 0 < self.duration <= MAX_SECONDS:
            raise PytimbreError(f"the duration must be over 0 and at most {MAX_SECONDS} seconds")
        if self.duration and self.time_unit:
            raise PytimbreError("give a duration or a time unit, not both")
        if self.scale and not all(LOWEST_HZ <= hertz <= HIGHEST_HZ for hertz in self.scale):
            raise PytimbreError(f"the scale must lie from {LOWEST_HZ:g} to {HIGHEST_HZ:g} Hz")


AS_WRITTEN = TableOptions()
Remark = Callable[[str], None]


def read_table(path: Path, reading: TableOptions = AS_WRITTEN, remark: Remark = lambda _: None) -> Curve:
    lines = read_lines(path)
    with errors_naming(path):
        sheet = _sheet(lines, reading)
        if not sheet.rows:
            raise PytimbreError("it holds no points")
        time, value = column_choice.choose(sheet, reading.column)
        rows = [row for row in sheet.rows if row.cells[value] or not sheet.sparse]
        used = [column for column in (time, value) if column is not None]
        number = Numbers(row.cells[column] for row in rows[:2000] for column in used)
        values = _values(sheet, rows, value, number, reading, remark)
        times = _times(sheet, rows, time, number, reading, remark)
        if len(times) > 2 and (np.diff(times) < 0).any() and (np.diff(values) > 0).all():
            _check_column_order(sheet, time, reading)
        order = np.argsort(times, kind="stable")
        return Curve.from_points(times[order], values[order])


def _sheet(lines: list[str], reading: TableOptions) -> Sheet:
    paired = False if reading.duration else True if reading.time_unit else None
    return (
        praat.read(lines)
        or sonic_visualiser.read(lines)
        or audacity.read_samples(lines)
        or (None if reading.column else audacity.read_labels(lines))
        or pd_max.read(lines, paired=paired)
        or headings.read(lines)
    )


def _values(
    sheet: Sheet, rows: list[Row], column: int, number: Numbers, reading: TableOptions, remark: Remark
) -> np.ndarray:
    """In Hz, with 0 for a rest."""
    name = sheet.names[column]
    try:
        unit = None if reading.scale else units.value_unit(name)
    except PytimbreError as error:
        raise needs_option(str(error), SCALE) from None
    values = np.full(len(rows), math.nan)
    for place, (line, cells) in enumerate(rows):
        text, own = headings.with_unit(cells[column])
        if text.lower() in column_choice.BLANK:
            continue
        value, factor = number(text), units.hertz_in(own) if own else unit or 1
        cause = f"line {line}: {cells[column][:40]!r} is not a brightness"
        if value is None or factor is None or abs(value) > 1e100:
            raise PytimbreError(f"{cause}; write Hz, or 0 for a rest")
        if not (reading.scale or value == 0 or LOWEST_HZ <= value * factor <= HIGHEST_HZ):
            rule = f"write Hz from {LOWEST_HZ:g} to {HIGHEST_HZ:g} with no thousands separator, or 0 for a rest"
            raise needs_option(f"{cause}; {rule}. Other values need a scale", SCALE)
        values[place] = value * factor
    known = values[~np.isnan(values)]
    if reading.scale and len(known):
        low, high = reading.scale
        share = (values - known.min()) / np.ptp(known) if np.ptp(known) else values * 0 + 0.5
        values = np.clip(low * (high / low) ** share, min(low, high), max(low, high))
    elif not unit and 0 < known.max(initial=0) < _TOP_OF_MIDI:
        cause = f"no value is over {_TOP_OF_MIDI - 1}, so they may not be Hz"
        if sheet.from_patch or _LEVELS & set(units.words_of(name)):
            raise needs_option(cause, SCALE)
        remark(f"{cause}; {SCALE} turns them into Hz")
    return np.nan_to_num(values)


def _times(
    sheet: Sheet, rows: list[Row], column: int | None, number: Numbers, reading: TableOptions, remark: Remark
) -> np.ndarray:
    """In seconds."""
    is_settled = bool(reading.duration or reading.time_unit)
    is_index = column is not None and sheet.names[column].lower() == "index" and sheet.from_patch
    if column is None or is_index:
        if not is_settled:
            cause = "it has values but no times, where a curve needs two columns or a duration"
            raise needs_option(cause, DURATION, "--time-unit 10ms for the step between values")
        times, unit = np.arange(len(rows), dtype=float), reading.time_unit
    else:
        try:
            unit = reading.time_unit if is_settled else units.time_unit(sheet.names[column], sheet.preamble)
        except PytimbreError as error:
            raise needs_option(str(error), _RATE, "another rate or unit", DURATION) from None
        clock = units.clock_unit(sheet.names[column])
        times = np.array([_time(row, column, number, unit or 1, clock) for row in rows])
        if any(_has_own_unit(row.cells[column]) for row in rows[:50]):
            unit = unit or 1
        _refuse_several(sheet, rows, times)
        if unit is None and not is_settled:
            _check_time_unit(sheet, times, remark)
        unit = 1
    times = times * (unit or 1)
    if reading.duration and times.max(initial=0):
        return times / times.max() * reading.duration
    if times.max(initial=0) > MAX_SECONDS + 1:
        cause = f"it would last {times.max():g} s, and a curve at most {MAX_SECONDS}; its times may be in another unit"
        raise needs_option(cause, TIME_UNIT, f"{_RATE} for samples", DURATION)
    return times


def _has_own_unit(cell: str) -> bool:
    return ":" in cell or bool(headings.with_unit(cell)[1])


def _time(row: Row, column: int, number: Numbers, unit: float, clock: float) -> float:
    text, own = headings.with_unit(row.cells[column])
    time, factor = number(text), units.seconds_in(own) if own else clock if ":" in text else unit
    if time is None or factor is None or not 0 <= time < 1e100:
        raise PytimbreError(f"line {row.line}: {row.cells[column][:40]!r} is not a time in seconds")
    return time * factor


def _refuse_several(sheet: Sheet, rows: list[Row], times: np.ndarray) -> None:
    """Rows may come in any order, but sorting must not shuffle several curves into one."""
    steps = np.diff(times)
    for place in np.flatnonzero(steps < 0) + 1:
        line, (first, *_) = rows[place]
        if first and not headings.is_number(first) and first != rows[0].cells[0] and not any(sheet.names):
            raise PytimbreError(f"line {line}: the times start again for {first[:60]!r}; export one recording a file")
    falls, stands = (steps < 0).any(), ((steps[1:] == 0) & (steps[:-1] == 0)).any()
    like_waits = stands or (falls and (len(np.unique(times)) < len(times) or times.max() >= _DOUBTFUL_END))
    if sheet.from_patch and like_waits:
        raise PytimbreError(
            "its times do not rise. If they are waits, write it as a qlist, with a name before each value: "
            "`250 brightness 800;`"
        )


def _check_column_order(sheet: Sheet, time: int | None, reading: TableOptions) -> None:
    if time is not None and not units.time_rank(sheet.names[time]) and "," not in (reading.column or ""):
        raise needs_option(
            "its values rise and its times do not, so it may have them the other way round", BOTH_COLUMNS
        )


def _check_time_unit(sheet: Sheet, times: np.ndarray, remark: Remark) -> None:
    """A plain table is in seconds, as the manual says. Pd's and Max's files are mostly in milliseconds."""
    if len(times) < 2 or times.max() < _DOUBTFUL_END or np.median(np.diff(np.sort(times))) < 1:
        return
    cause = f"its times run to {times.max():g}, and it does not say in what unit"
    if sheet.from_patch:
        raise needs_option(cause, TIME_UNIT, "--time-unit s")
    if times.max() <= MAX_SECONDS:
        remark(f"{cause}; they were read as seconds, and {TIME_UNIT} changes that")
