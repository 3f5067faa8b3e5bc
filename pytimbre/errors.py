"""The one exception that users are meant to see."""

import difflib
import os
from collections.abc import Iterable


class PytimbreError(ValueError):
    """Input that cannot be used. The message names the cause, and is shown as it is."""


def suggest(word: str, choices: Iterable[str]) -> str:
    """The end of a message about a misspelt `word`: its nearest valid neighbour."""
    valid, first = list(choices), word.removesuffix("1")  # the first instance has no number: clarinet, not clarinet1
    nearest = [first] if first in valid else difflib.get_close_matches(word[:80], valid, n=1, cutoff=0)
    return f"the nearest is {nearest[0]}" if nearest else "there are none"


def wants_traceback() -> bool:
    return os.environ.get("PYTIMBRE_TRACEBACK", "0") not in ("", "0")


def unexpected(error: Exception) -> str:
    """One line about an exception that is our fault, and not the input's."""
    cause = ": ".join([type(error).__name__, *str(error).strip().splitlines()[:1]])[:200]
    return f"pytimbre failed unexpectedly ({cause}). For a traceback, set PYTIMBRE_TRACEBACK=1 and run it again"
