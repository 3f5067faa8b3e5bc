"""Preference marks, and how far the raters agree on them (Barthet et al., 2008)."""

import math
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

from scipy.stats import chi2

from pytimbre.study.answers import Answer


@dataclass(frozen=True)
class Agreement:
    u: float  # Kendall's coefficient
    raters: int
    sounds: int

    @property
    def w(self) -> float:
        """u, brought to the range 0..1."""
        return (1 + self.u * (self.raters - 1)) / self.raters

    @property
    def chi_square(self) -> float:
        return math.comb(self.sounds, 2) * (1 + self.u * (self.raters - 1))

    @property
    def p(self) -> float:
        return float(chi2.sf(self.chi_square, math.comb(self.sounds, 2)))


def _choices(answers: Sequence[Answer]) -> dict[tuple[str, frozenset[str]], str]:
    """Each rater's last choice in each pair."""
    chosen = [answer for answer in answers if answer.preferred and answer.first != answer.second]
    return {(answer.rater, frozenset((answer.first, answer.second))): answer.preferred for answer in chosen}


def marks(answers: Sequence[Answer]) -> dict[str, float]:
    """For each sound, the share of its comparisons that it won."""
    choices = _choices(answers)
    wins, rounds = Counter(choices.values()), Counter(name for _, pair in choices for name in pair)
    return {name: wins[name] / rounds[name] for name in sorted(rounds)}


def agreement(answers: Sequence[Answer]) -> Agreement | None:
    """Kendall's agreement among the raters who chose in every pair; None if fewer than two did."""
    choices, sounds = _choices(answers), len(marks(answers))
    pairs = math.comb(sounds, 2)
    complete = {rater for rater, count in Counter(rater for rater, _ in choices).items() if count == pairs}
    if len(complete) < 2:
        return None
    votes = Counter((pair, winner) for (rater, pair), winner in choices.items() if rater in complete)
    agreeing = sum(math.comb(count, 2) for count in votes.values())
    return Agreement(2 * agreeing / (math.comb(len(complete), 2) * pairs) - 1, len(complete), sounds)
