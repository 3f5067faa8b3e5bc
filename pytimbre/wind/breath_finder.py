"""Finds which of a controller's MIDI sources is its breath."""

from collections import deque

CANDIDATES = ("cc2", "cc11", "aftertouch", "cc7")  # best first, for controllers that send several at once
AT_REST = 2.5 / 127
_MOVES, _MOVE_GAP_S = 3, 0.25  # a gesture is this many changes, each within this time of the one before
_BIGGEST_STEP = 0.5  # a reset or a set-up jumps; breath passes through the values between
_LOW_START = 0.3
_ABANDONED_S = 0.5
_KEY_PRESSURE_S = 0.05


class BreathFinder:
    """Locks on to one source. It never adds sources up, and never simply takes the latest."""

    def __init__(self) -> None:
        self.found: str | None = None
        self._moves: dict[str, deque[tuple[float, float]]] = {name: deque(maxlen=_MOVES) for name in CANDIDATES}
        self._blown_at = -float("inf")
        self._resting = True
        self.expects_pressure = False  # as in MPE

    def receive(self, source: str, value: float, time: float, note_age: float | None) -> None:
        """`note_age` is how long notes have been held, or None if none is."""
        if source not in self._moves:
            return
        moves = self._moves[source]
        if moves and (time - moves[-1][0] > _MOVE_GAP_S or abs(value - moves[-1][1]) > _BIGGEST_STEP):
            moves.clear()
        if not moves or value != moves[-1][1]:
            moves.append((time, value))
        if source != self.found and self._may_take_over(source, value, time) and self._is_breath(source, note_age):
            self.found = source
        if source == self.found:
            if not self._resting or value > AT_REST:
                self._blown_at = time
            self._resting = value <= AT_REST

    def note_starts(self, time: float) -> None:
        """Drop a source that was really key pressure or a fader: breath precedes a note, and never stands still."""
        if self.found == "aftertouch":
            mistaken = self._abandoned(time) or (self._resting and self.expects_pressure)
        else:
            mistaken = self.found != "cc2" and not self._resting and time - self._blown_at > _ABANDONED_S
        self.found = None if mistaken else self.found

    def _abandoned(self, time: float) -> bool:
        return self._resting and time - self._blown_at > _ABANDONED_S

    def _may_take_over(self, source: str, value: float, time: float) -> bool:
        if self.found is None:
            return True
        better = CANDIDATES.index(source) < CANDIDATES.index(self.found)
        return value > AT_REST and (better or self._abandoned(time))

    def _is_breath(self, source: str, note_age: float | None) -> bool:
        if source == "cc2":  # the breath controller has no other use
            return True
        moves = self._moves[source]
        if source == "aftertouch" and self.expects_pressure:
            return moves[-1][1] > AT_REST
        if len(moves) < _MOVES or moves[0][1] > _LOW_START or moves[-1][1] < moves[0][1] - AT_REST:
            return False
        return source != "aftertouch" or note_age is None or note_age < _KEY_PRESSURE_S
