"""The result of one check."""

from enum import StrEnum
from typing import NamedTuple


class Verdict(StrEnum):
    OK = "ok"
    SKIP = "skip"  # nothing was proved either way
    WARN = "WARN"  # it plays, but something may disappoint
    FAIL = "FAIL"


class Finding(NamedTuple):
    verdict: Verdict
    topic: str
    text: str
    remedy: str = ""  # fixed wording only: names and paths go in `text`, which the report anonymises
