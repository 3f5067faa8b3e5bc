"""Whether a table's high ratings mean alike or unlike."""

import re
import statistics
from collections.abc import Sequence
from pathlib import Path

from pytimbre.errors import PytimbreError

# An old code page may have lost the first letter of the German words.
_UNLIKE = r"(?:dis|un|not[ _]|least[ _])-?(?:sim(?!u)|alike|[aä\ufffd]e?hnlich)[a-zé]*|distan[cz]|differen"
_ALIKE = r"simil|\bsim\b|likeness|\balike|proximit|[aä\ufffd]e?hnlich|semejanza"
_SAME = r"\bsame\b|identical"
_END_OF_SCALE = re.compile(r"(-?\d{1,9}(?:\.\d+)?) ?[=:] ?([^\d,;]+)")


def _says(text: str, alike: str = _ALIKE) -> set[bool]:
    rest, unlike = re.subn(_UNLIKE, " ", text.lower().replace("_", " "))
    return ({False} if unlike else set()) | ({True} if re.search(alike, rest) else set())


def _by_legend(text: str) -> bool | None:
    """As in `similarity (1 = the same, 9 = very different)`, where the ends overrule the name."""
    ends = {
        said.pop(): float(number)
        for number, words in _END_OF_SCALE.findall(text)
        if len(said := _says(words, f"{_ALIKE}|{_SAME}")) == 1
    }
    return ends[True] > ends[False] if len(ends) == 2 else None


def _by_diagonal(diagonal: Sequence[float], others: Sequence[float]) -> bool | None:
    """Nothing is more like a sound than itself."""
    if not diagonal or not others or min(others) == max(others) == statistics.median(diagonal):
        return None
    own = statistics.median(diagonal)
    return False if own == 0 or own <= min(others) else True if own >= max(others) else None


def is_similarity(
    path: Path, headings: Sequence[str], diagonal: Sequence[float] = (), others: Sequence[float] = ()
) -> bool:
    """By the nearest heading that says; failing that by a matrix's diagonal, and last by the file's name."""
    shown = _by_diagonal(diagonal, others)
    headings = [heading[-2000:] for heading in headings]
    legend = _by_legend("; ".join(headings))
    said = {legend} if legend is not None else next(filter(None, map(_says, headings)), set())
    if len(said) == 1:
        # A diagonal of zeros is often mere filling, so only a high one can gainsay the heading.
        if shown and said == {False}:
            raise PytimbreError(
                f"{path} is headed dissimilarity, but each sound has the highest rating with itself; "
                "head it similarity, or empty its diagonal"
            )
        return said.pop()
    if shown is not None:
        return shown
    if said:
        raise PytimbreError(f"{path} speaks of both similarity and difference; head its ratings with one of the two")
    return _says(path.stem) == {True}
