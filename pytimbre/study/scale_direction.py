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


def _directions_in(text: str, alike: str = _ALIKE) -> set[bool]:
    """Holds True if `text` has a word for similarity, and False if it has one for difference."""
    rest, unlike = re.subn(_UNLIKE, " ", text.lower().replace("_", " "))
    return ({False} if unlike else set()) | ({True} if re.search(alike, rest) else set())


def _by_legend(text: str) -> bool | None:
    """As in `similarity (1 = the same, 9 = very different)`, where the labels of the scale's ends overrule its name."""
    ends = {
        directions.pop(): float(number)
        for number, words in _END_OF_SCALE.findall(text)
        if len(directions := _directions_in(words, f"{_ALIKE}|{_SAME}")) == 1
    }
    return ends[True] > ends[False] if len(ends) == 2 else None


def _by_diagonal(diagonal: Sequence[float], others: Sequence[float]) -> bool | None:
    """Nothing is more like a sound than itself."""
    if not diagonal or not others or min(others) == max(others) == statistics.median(diagonal):
        return None
    self_rating = statistics.median(diagonal)
    return False if self_rating == 0 or self_rating <= min(others) else True if self_rating >= max(others) else None


def is_similarity(
    path: Path, headings: Sequence[str], diagonal: Sequence[float] = (), others: Sequence[float] = ()
) -> bool:
    """Judged by the nearest heading that names a direction, else by a matrix's diagonal, else by the file's name."""
    from_diagonal = _by_diagonal(diagonal, others)
    headings = [heading[-2000:] for heading in headings]
    legend = _by_legend("; ".join(headings))
    directions = {legend} if legend is not None else next(filter(None, map(_directions_in, headings)), set())
    if len(directions) == 1:
        # A diagonal of zeros is often mere padding, so only a high diagonal can contradict the heading.
        if from_diagonal and directions == {False}:
            raise PytimbreError(
                f"{path} is headed dissimilarity, but each sound has the highest rating with itself; "
                "head it similarity, or empty its diagonal"
            )
        return directions.pop()
    if from_diagonal is not None:
        return from_diagonal
    if directions:
        raise PytimbreError(f"{path} mentions both similarity and difference; head its ratings with one of the two")
    return _directions_in(path.stem) == {True}
