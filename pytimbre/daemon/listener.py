"""The analysis thread: hears the sources, steers the followers, and sends the streams.

If it is late, a value or a cutoff is late; the audio never is.
"""

import time
from collections import defaultdict, deque
from collections.abc import Callable, Mapping, Sequence
from typing import Any, Protocol

from pytimbre.brightness.follower import STEP_S
from pytimbre.daemon.addresses import Address
from pytimbre.daemon.clients import LEASE_S, Client
from pytimbre.daemon.ears import Ear
from pytimbre.daemon.workers import Worker
from pytimbre.errors import PytimbreError

MAX_CALLS = 4096
_IDLE_S = 1.0
_LONGEST_STEP_S = 0.05  # a slow subscription must not let the rings overflow
_WARM_UP_S = 0.12  # before a descriptor that was not being computed has a value
_WARM_UP_LOUDNESS_S = 0.5

_Event = tuple[str, str, Sequence[Any], Client | None]  # instance, member, arguments, and who has it already


class Steered(Protocol):
    """A follower, as the listener runs it."""

    values: dict[str, float]

    def needs(self) -> dict[str, set[str]]:
        """By source: descriptors, and the words `notes` and `sound`."""

    def steer(self, ears: Mapping[str, Ear], seconds: float) -> None: ...


class Listener:
    def __init__(self) -> None:
        self.worker = Worker("analysis", self._step, recover=self._recover)
        self.ears: dict[str, Ear] = {}
        self.followers: list[Steered] = []
        self.streams: dict[str, Mapping[str, float]] = {}
        self.settings: dict[str, Mapping[str, Any]] = {}
        self.clients: Callable[[], Sequence[Client]] = tuple
        self._calls: deque[Callable[[], None]] = deque()
        self._told: deque[_Event] = deque(maxlen=MAX_CALLS)
        self._asked: dict[tuple[str, str], tuple[float, float]] = {}  # when a descriptor is ready, and when it lapses
        self._answers: deque[tuple[float, Callable[[], None]]] = deque()
        self._stale, self._urgent, self._active = True, False, list[tuple[str, Ear]]()
        self._last = self._next = time.monotonic()

    def call(self, function: Callable[[], None], *, vital: bool = False) -> None:
        """Run a function on this thread, in order."""
        if len(self._calls) >= MAX_CALLS and not vital:
            raise PytimbreError("too many commands at once")
        self._calls.append(function)
        if not self._urgent:
            self.worker.wake()

    def reconsider(self) -> None:
        """What is asked for has changed."""
        self._stale = True
        self.worker.wake()

    def tell(self, instance: str, member: str, *arguments: Any, but: Client | None = None) -> None:
        """Send an event to its subscribers, from any thread."""
        self._told.append((instance, member, arguments, but))
        self.worker.wake()

    def when_measured(self, wanted: Sequence[Address], answer: Callable[[], None]) -> None:
        """Call `answer` once these descriptors have values. They are then kept up for a while, for the next ask."""

        def ask() -> None:
            now, ready = time.monotonic(), 0.0
            for _, instance, member in wanted:
                key = (instance, member.name)
                if instance in self.ears:
                    warm_up = _WARM_UP_LOUDNESS_S if member.name == "loudness" else _WARM_UP_S
                    fresh = key not in self._asked and not self.ears[instance].computes(member.name)
                    self._asked[key] = (now + warm_up if fresh else self._asked.get(key, (0.0,))[0], now + LEASE_S)
                    ready, self._stale = max(ready, self._asked[key][0]), self._stale or fresh
            self._answers.append((ready, answer))

        if len(self._answers) >= MAX_CALLS:
            raise PytimbreError("too many questions at once")
        self.call(ask)

    def _step(self) -> float:
        for _ in range(len(self._calls)):
            self._calls.popleft()()
        now = time.monotonic()
        seconds, self._last = now - self._last if self._urgent else 0.0, now
        if self._stale or any(now > lapses for _, lapses in self._asked.values()):
            self._assign(now)
        events: list[_Event] = []
        for instance, ear in self._active:
            ear.listen(now)
            events += [(instance, member, arguments, None) for member, arguments in ear.messages()]
        for follower in self.followers:
            follower.steer(self.ears, seconds)
        events += [self._told.popleft() for _ in range(len(self._told))]
        for _ in range(len(self._answers)):
            ready, answer = self._answers.popleft()
            answer() if ready <= now else self._answers.append((ready, answer))
        due = self._publish(now, events)
        if self._urgent:
            self._next = max(self._next + STEP_S, now + 0.5 * STEP_S)
            due = self._next = min(self._next, now + STEP_S)
        longest = _LONGEST_STEP_S if self._active else _IDLE_S
        # Always a short sleep, so that however much is asked for, the socket's thread gets its turn.
        return max(min(due, now + longest) - time.monotonic(), 0.001)

    def _publish(self, now: float, events: list[_Event]) -> float:
        due = float("inf")
        for client in self.clients():
            for subscription in client.subscriptions:
                told = [
                    message
                    for instance, member, arguments, but in events
                    if but is not client
                    for message in subscription.event(instance, member, arguments)
                ]
                for datagram in subscription.datagrams(told + subscription.frame(now + 0.001, self)):
                    client.send(datagram)
                due = min(due, subscription.due)
        return due

    def _assign(self, now: float) -> None:
        self._stale = False
        self._asked = {key: times for key, times in self._asked.items() if now <= times[1]}
        wanted: dict[str, set[str]] = defaultdict(set)
        for instance, name in self._asked:
            wanted[instance].add(name)
        for client in self.clients():
            for subscription in client.subscriptions:
                for _, instance, member in subscription.addresses:
                    if instance in self.ears and member.kind in ("stream", "event"):
                        wanted[instance].add(member.name if member.kind == "stream" else "notes")
        for follower in self.followers:
            for instance, needs in follower.needs().items():
                wanted[instance] |= needs
        for instance, ear in self.ears.items():
            names = wanted[instance]
            ear.want(names - {"notes", "sound"}, notes="notes" in names, sound="sound" in names)
        self._active = [(instance, ear) for instance, ear in self.ears.items() if ear.active]
        self._urgent = any(names & {"notes", "sound"} for names in wanted.values())

    def _recover(self) -> None:
        for ear in self.ears.values():
            ear.reset()
        self._stale = True
