"""Relates the computer's clock to the engine's frames, so that a timetag lands on its own tick."""

from collections import deque

_MEMORY_S = 3.0  # short enough that the two clocks' drift stays under half a millisecond
_LOST_S = 0.03


class FrameClock:
    """The count of frames is a staircase in time. Its upper edge, just after each block, is a straight line."""

    def __init__(self) -> None:
        self._edge: deque[tuple[float, float]] = deque()  # (when, lead in seconds), leads falling
        self._rate = 0

    def observe(self, frame: int, now: float, rate: int, block: int) -> None:
        """`now` must be read after `frame`."""
        lead, edge = frame / rate - now, self._edge
        if rate != self._rate or (edge and edge[0][1] - lead > _LOST_S + 2 * block / rate):
            edge.clear()  # frames were lost in a dropout
        self._rate = rate
        while edge and edge[-1][1] <= lead:
            edge.pop()
        edge.append((now, lead))
        while edge[0][0] < now - _MEMORY_S:
            edge.popleft()

    def frame_at(self, moment: float) -> int:
        return max(round((moment + self._edge[0][1]) * self._rate), 1)
