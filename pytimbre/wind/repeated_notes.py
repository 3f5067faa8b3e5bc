"""A pitch that is struck again just before its note-off, as sequencers do."""

import math

OVERLAP_S = 0.05
LONGEST_S = 8.0  # the second note's time limit, in case its sender sent two note-ons and only one note-off


class RepeatedNotes:
    def __init__(self) -> None:
        self._struck: dict[float, tuple[float, bool]] = {}  # when, and whether an earlier note's end is still to come
        self._kept_until: dict[float, float] = {}  # by key: when a note whose note-off was ignored must end

    def passes(self, key: float, velocity: float, time: float) -> bool:
        """False for the note-off of an earlier note of the same pitch."""
        struck, overlapping = self._struck.pop(key, (math.inf, False))
        self._kept_until.pop(key, None)
        if velocity:
            # Two note-ons at once are one note, sent twice.
            self._struck[key] = time, overlapping or time - struck > OVERLAP_S
        elif overlapping and time - struck <= OVERLAP_S:
            self._struck[key], self._kept_until[key] = (struck, False), time + LONGEST_S
            return False
        return True

    def forget(self, key: float) -> None:
        self._struck.pop(key, None)
        self._kept_until.pop(key, None)

    @property
    def deadline(self) -> float:
        return min(self._kept_until.values(), default=math.inf)

    def overdue(self, now: float) -> list[float]:
        return [key for key, until in self._kept_until.items() if until <= now]
