"""The table that every reader returns, and the error that asks for what a file does not state."""

from dataclasses import dataclass

from pytimbre.errors import PytimbreError
from pytimbre.files.tables.csv_file import Row

DURATION, TIME_UNIT, COLUMN, SCALE = "--duration SECONDS", "--time-unit ms", "--column N", "--scale LOW:HIGH"
BOTH_COLUMNS = "--column TIME,VALUE"


@dataclass(frozen=True)
class Sheet:
    rows: list[Row]
    names: list[str]  # one for each column, with its unit; empty where the file gives none
    preamble: str = ""  # the title and comments, which may give a unit or a rate
    from_patch: bool = False  # Pd and Max count in ms and from 0 to 127 as readily as in seconds and Hz
    sparse: bool = False  # an empty cell is not a rest: its row is about another column


def needs_option(cause: str, *options: str) -> PytimbreError:
    """Spells out the whole command: only `pytimbre curve` has the options, but others and the daemon raise this too."""
    others = "".join(f", or with {option}" for option in options[1:])
    return PytimbreError(f"{cause}. Convert it with `pytimbre curve FILE {options[0]} -o CURVE.json`{others}")
