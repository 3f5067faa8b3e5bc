"""The one exception that users are meant to see."""

import difflib
from collections.abc import Iterable


class PytimbreError(ValueError):
    """Input that cannot be used. The message names the cause, and is shown as it is."""


def suggest(word: str, choices: Iterable[str]) -> str:
    """The end of a message about a misspelt `word`: its nearest valid neighbour."""
    nearest = difflib.get_close_matches(word[:80], list(choices), n=1, cutoff=0)
    return f"the nearest is {nearest[0]}" if nearest else "there are none"
