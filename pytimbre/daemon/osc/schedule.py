"""Messages that wait for their timetags."""

import heapq
import itertools
import math
from collections.abc import Iterator, Sequence

from pytimbre.daemon.osc import wire
from pytimbre.daemon.osc.requests import Request, Sender
from pytimbre.daemon.supervision.windows_timers import unix_time
from pytimbre.errors import PytimbreError

HORIZON_S = 10.0  # a timetag further ahead is a wrong clock
PHRASE_HORIZON_S = 1800.0  # after a nearer one; short of an hour, which is a wrong time zone
LEAD_S = 0.015  # a timed message is handed to the engine this early, stamped with its frame
MAX_SCHEDULED, MAX_SCHEDULED_BYTES = 50_000, 4 << 20


class ScheduleFullError(PytimbreError):
    def __init__(self, address: str) -> None:
        super().__init__(f"{MAX_SCHEDULED:,} messages or {MAX_SCHEDULED_BYTES >> 20} MB are scheduled already")
        self.address = address


class Schedule:
    def __init__(self) -> None:
        self._waiting: list[tuple[float, int, wire.Message, Sender]] = []
        self._bytes, self._order = 0, itertools.count()
        self._last_due: dict[Sender, float] = {}  # of those who have messages waiting
        self._clock_offset = self._sequencing_until = 0.0

    def hold_timed(self, messages: Sequence[wire.Message], sender: Sender, now: float) -> Iterator[wire.Message]:
        """Keeps those of a packet's messages that are for later, and yields the rest, each in its turn."""
        unix_now = unix_time()
        waits = [wire.seconds_until(each.timetag, unix_now) if each.timetag > 1 else 0.0 for each in messages]
        # Taking a far note-off for a wrong clock would put it before its note-on.
        timed = sender in self._last_due or any(0 < wait <= HORIZON_S for wait in waits)
        horizon = PHRASE_HORIZON_S if timed else HORIZON_S
        later = [message for message, wait in zip(messages, waits, strict=True) if 0 < wait <= horizon]
        # Whole or not at all: half a bundle could be a note-on without its note-off.
        if later and (
            len(self._waiting) + len(later) > MAX_SCHEDULED
            or self._bytes + sum(each.size for each in later) > MAX_SCHEDULED_BYTES
        ):
            raise ScheduleFullError(later[0].address)
        for message, wait in zip(messages, waits, strict=True):
            if 0 < wait <= horizon:
                due = self._due(message.timetag, now + wait)
                heapq.heappush(self._waiting, (due, next(self._order), message, sender))
                self._last_due[sender] = max(due, self._last_due.get(sender, 0.0))
                self._bytes += message.size
                self._sequencing_until = now + 6 * HORIZON_S
            else:
                yield message

    @property
    def next_turn(self) -> float:
        """When `take_due` next has something."""
        return self._waiting[0][0] - LEAD_S if self._waiting else math.inf

    def take_due(self, now: float) -> Iterator[Request]:
        while self.next_turn <= now:
            due, _, message, sender = heapq.heappop(self._waiting)
            self._bytes -= message.size
            if self._last_due.get(sender) == due:
                del self._last_due[sender]
            yield Request(message.address, message.arguments, sender, due)

    def is_sequencing(self, now: float) -> bool:
        """Whether timetags are in use, and the frame clock is worth keeping exact."""
        return bool(self._waiting) or now < self._sequencing_until

    def drop_all(self) -> None:
        self._waiting, self._bytes, self._last_due = [], 0, {}

    def drop_from(self, sender: Sender) -> None:
        if self._last_due.pop(sender, None):
            self._waiting = sorted(entry for entry in self._waiting if entry[3] != sender)  # which is a heap
            self._bytes = sum(entry[2].size for entry in self._waiting)

    def _due(self, timetag: int, estimate: float) -> float:
        """Equal timetags get equal times, so that they keep their order of arrival."""
        offset = estimate - timetag / 2**32
        if abs(offset - self._clock_offset) > 0.002:
            self._clock_offset = offset
        return timetag / 2**32 + self._clock_offset
