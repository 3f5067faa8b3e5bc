"""What every export is turned into, and how a reader asks for what the file does not say."""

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
    sparse: bool = False  # an empty cell is no rest: its row is about another column


def needs_option(cause: str, *options: str) -> PytimbreError:
    """Only `pytimbre curve` has the options, and the error reaches other commands and the daemon too."""
    others = "".join(f", or with {option}" for option in options[1:])
    return PytimbreError(f"{cause}. Convert it with `pytimbre curve FILE {options[0]} -o CURVE.json`{others}")
