"""A clarinet voice over OSC, which remembers whose notes it holds."""

import time
from collections.abc import Callable
from typing import Any

from pytimbre.clarinet.wind import NOTE_OFF, NOTE_ON, PROGRAM
from pytimbre.daemon.clients import Sender
from pytimbre.daemon.feeds import Feed, RingFeed
from pytimbre.daemon.objects.base import Services
from pytimbre.daemon.objects.sources import Source
from pytimbre.daemon.server import Request
from pytimbre.engine.engine import NOW
from pytimbre.engine.player import Player
from pytimbre.errors import PytimbreError

_REMEMBERED_NOTES = 32  # more than a voice holds


def check_status(status: int) -> None:
    if status < NOTE_OFF:
        raise PytimbreError(f"a MIDI status is from 128 to 255, not {status}")


class Clarinet(Source):
    def __init__(self, instance: str, services: Services, on_program: Callable[[int], None]) -> None:
        super().__init__(instance, services)
        self.player = Player(services.engine, self.index, services.library)
        self.settings, self._on_program = self.player.settings, on_program
        self._holders: dict[float, Sender | None] = {}
        self._keys: dict[int, object] = {}  # who holds each MIDI note
        self._controller: object = None  # the sender or the port whose MIDI played last

    def new_feed(self) -> Feed:
        return RingFeed(self.services.engine, self.index)

    def handle(self, member: str, arguments: list[Any], request: Request) -> None:
        self.player.frame = self.services.frame_of(request)
        try:
            super().handle(member, arguments, request)
        finally:
            self.player.frame = NOW

    def change(self, name: str, value: Any, request: Request) -> None:
        self.player.set(name, value)

    def restore(self, name: str, value: Any) -> None:
        self.player.restore(name, value)

    def on_note(self, request: Request, pitch: float, velocity: float) -> None:
        self._holders.pop(pitch, None)
        if velocity:
            self._holders[pitch] = request.sender
            if len(self._holders) > _REMEMBERED_NOTES:
                self.player.note(oldest := next(iter(self._holders)), 0)
                del self._holders[oldest]
        self.player.note(pitch, velocity)

    def on_release(self, request: Request) -> None:
        self._holders.clear()
        self.player.release()

    def on_learn(self, request: Request, control: str) -> None:
        self.player.wind.learn(control)

    def on_midi(self, request: Request, status: int, first: int, second: int) -> None:
        check_status(status)
        if status & 0xF0 == PROGRAM:
            self._on_program(first + 1)
        self.hear_midi(request.sender, status, first, second, request.due or time.monotonic())

    def hear_midi(self, origin: object, status: int, first: int, second: int, moment: float) -> None:
        starts = status & 0xF0 == NOTE_ON and second
        if starts or self._controller is None:
            self._controller = origin
        if starts:
            self._keys[first] = origin
        elif status & 0xF0 in (NOTE_ON, NOTE_OFF):
            self._keys.pop(first, None)
        self.player.wind.receive(status, first, second, moment)

    def players(self) -> set[object]:
        """The senders and ports that `forget` would act on."""
        return {*self._holders.values(), *self._keys.values(), self._controller}

    def forget(self, origin: object) -> None:
        """A sender's lease has lapsed, or a port is gone: end what it was playing."""
        for pitch in [pitch for pitch, holder in self._holders.items() if holder == origin]:
            del self._holders[pitch]
            self.player.note(pitch, 0)
        for key in [key for key, holder in self._keys.items() if holder == origin]:
            self.hear_midi(origin, NOTE_OFF, key, 0, time.monotonic())
        if origin == self._controller:
            self._controller = None
            self.player.wind.forget_controller()

    def silence(self) -> None:
        self._holders.clear()
        self.player.release(cut=True)
