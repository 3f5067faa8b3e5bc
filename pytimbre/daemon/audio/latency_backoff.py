"""A safer latency for a device whose stream keeps failing, as PulseAudio's does at its lowest."""

from collections import deque

_LATENCIES_S = (0.05, 0.1, 0.2)
_SHORT_LIFE_S, _FAILURES = 60.0, 2
# Reopening a stream leaves a gap, so it is done only when dropouts make the stream unplayable.
_BURST_S, _BURST_DROPOUTS = 3.0, 20


class LatencyBackoff:
    """`note_stream_ended` and `note_dropouts` return whether they raised the device's latency."""

    def __init__(self) -> None:
        self.latencies: dict[str, float] = {}  # by device
        self._failing, self._failures = "", 0
        self._counts: deque[tuple[float, int]] = deque()

    def reset_failures(self) -> None:
        """For a device that turns out to be unplugged: its latency did not cause the failures."""
        self._failures = 0

    def note_stream_ended(self, device: str, lived_s: float) -> bool:
        self._failures = (self._failures if device == self._failing else 0) + 1 if lived_s < _SHORT_LIFE_S else 0
        self._failing = device
        self._counts.clear()  # dropouts during the gap must not count against the next stream
        return self._failures >= _FAILURES and self._raise(device)

    def note_dropouts(self, device: str, dropouts: int, now: float) -> bool:
        """`dropouts` is the total so far. One stall may cause many, so both halves of the window must have them."""
        counts = self._counts
        counts.append((now, dropouts))
        while len(counts) > 1 and counts[1][0] <= now - _BURST_S:
            counts.popleft()
        halfway = counts[len(counts) // 2][1]
        fewest = min(halfway - counts[0][1], dropouts - halfway)
        return counts[0][0] <= now - _BURST_S and 2 * fewest >= _BURST_DROPOUTS and self._raise(device)

    def _raise(self, device: str) -> bool:
        self._failures = 0
        self._counts.clear()
        safer = next((each for each in _LATENCIES_S if each > self.latencies.get(device, 0.0)), None)
        if safer:
            self.latencies[device] = safer
        return safer is not None
