"""The one exception that users are meant to see."""

import difflib
from collections.abc import Iterable


class PytimbreError(ValueError):
    """Input that cannot be used. The message names the cause, and is shown as it is."""


def suggest(word: str, choices: Iterable[str]) -> str:
    """The end of a message about a misspelt `word`: its nearest valid neighbour."""
    valid, first = list(choices), word.removesuffix("1")  # the first of several has no number
    nearest = [first] if first in valid else difflib.get_close_matches(word[:80], valid, n=1, cutoff=0)
    return f"the nearest is {nearest[0]}" if nearest else "there are none"
