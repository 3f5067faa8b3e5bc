"""Where other threads leave work for the analysis thread."""

import math
import threading
from collections import deque
from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

from pytimbre.daemon.osc.addresses import Address
from pytimbre.daemon.osc.clients import Client
from pytimbre.errors import PytimbreError

MAX_CALLS = 4096


class Event(NamedTuple):
    instance: str
    member: str
    arguments: Sequence[Any]
    but: Client | None = None  # who has it already
    rms: float = math.inf  # of its source at that moment, if a gate is to judge by it


class Question(NamedTuple):
    wanted: Sequence[Address]
    answer: Callable[[], None]


class Desk:
    def __init__(self) -> None:
        self.bell = threading.Event()
        self.calls: deque[Callable[[], None]] = deque()
        self.events: deque[Event] = deque(maxlen=MAX_CALLS)
        self.questions: deque[Question] = deque()
        self.answers: deque[tuple[float, Callable[[], None]]] = deque()  # each with the time that it waits for
        self.stale = True
        self.attended = False  # the thread comes by every few milliseconds, and needs no bell

    def call(self, function: Callable[[], None], *, vital: bool = False) -> None:
        """Run a function on the analysis thread, in order."""
        if len(self.calls) >= MAX_CALLS and not vital:
            raise PytimbreError("too many commands at once")
        self.calls.append(function)
        if not self.attended:
            self.bell.set()

    def reconsider(self) -> None:
        """What is asked for has changed."""
        self.stale = True
        self.bell.set()

    def tell(self, instance: str, member: str, *arguments: Any, but: Client | None = None) -> None:
        """Send an event to its subscribers."""
        self.events.append(Event(instance, member, arguments, but))
        self.bell.set()

    def when_measured(self, wanted: Sequence[Address], answer: Callable[[], None]) -> None:
        """Call `answer` once these descriptors have values. They are then kept up for a while, for the next ask."""
        if len(self.answers) >= MAX_CALLS:
            raise PytimbreError("too many questions at once")
        self.call(lambda: self.questions.append(Question(wanted, answer)))
