"""Relates the computer's clock to the engine's frames, so that a timetag lands on its own tick."""

from collections import deque

_WINDOW_S = 3.0  # short enough that the two clocks' drift stays under half a millisecond
_DROPOUT_S = 0.03


class FrameClock:
    """The frame count rises in steps, one a block. The tops of the steps lie on a straight line, which this tracks."""

    def __init__(self) -> None:
        self._edge: deque[tuple[float, float]] = deque()  # (time, lead in seconds), in order of falling lead
        self._rate = 0

    def observe(self, frame: int, now: float, rate: int, block: int) -> None:
        """`now` must be read after `frame`."""
        lead, edge = frame / rate - now, self._edge
        if rate != self._rate or (edge and edge[0][1] - lead > _DROPOUT_S + 2 * block / rate):
            edge.clear()  # frames were lost in a dropout
        self._rate = rate
        while edge and edge[-1][1] <= lead:
            edge.pop()
        edge.append((now, lead))
        while edge[0][0] < now - _WINDOW_S:
            edge.popleft()

    def frame_at(self, moment: float) -> int:
        return max(round((moment + self._edge[0][1]) * self._rate), 1)
