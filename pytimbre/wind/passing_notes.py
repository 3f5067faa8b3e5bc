"""The optional filter for the wrong notes that fingers pass through on their way to the right one."""

from collections.abc import Callable


class PassingNotes:
    def __init__(self, play: Callable[[float, float], None]) -> None:
        self._play = play
        self.fingered: dict[float, float] = {}  # pitch: velocity, oldest first
        self._sounding: set[float] = set()
        self.deadline: float | None = None

    def note(self, pitch: float, velocity: float, time: float, passing_s: float) -> None:
        self.fingered.pop(pitch, None)
        if velocity:
            self.fingered[pitch] = velocity
        if passing_s and self._sounding:
            # Each new fingering starts the wait again; the first note of a phrase never waits.
            if velocity or self.deadline is None:
                self.deadline = time + passing_s
        else:
            if velocity:
                self._sounding.discard(pitch)  # the same note again is tongued
            self.settle()

    def settle(self) -> None:
        """Sound what is fingered now: new notes first, so that the change is a slur."""
        self.deadline = None
        for pitch, velocity in self.fingered.items():
            if pitch not in self._sounding:
                self._play(pitch, velocity)
        for pitch in self._sounding - self.fingered.keys():
            self._play(pitch, 0)
        self._sounding = set(self.fingered)

    def clear(self) -> None:
        self.fingered, self._sounding, self.deadline = {}, set(), None
