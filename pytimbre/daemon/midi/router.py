"""Hands a port's messages to the voices and followers on its channel, on the control thread."""

import functools
import time
from typing import Protocol

from pytimbre import midi
from pytimbre.daemon.osc.error_replies import ErrorReplies
from pytimbre.daemon.osc.requests import Request
from pytimbre.daemon.supervision.control_thread import ControlThread
from pytimbre.errors import PytimbreError


class Players(Protocol):
    def receive_from_port(self, port: str, message: midi.TimedMidi) -> None: ...

    def forget(self, origin: object) -> None: ...


class MidiRouter:
    def __init__(self, players: Players, control: ControlThread, errors: ErrorReplies) -> None:
        self._players, self._control, self._errors = players, control, errors

    def deliver(self, port: str, messages: list[list[int]]) -> bool:
        """From a port's thread; False if the control thread is too far behind."""
        return self._control.call(functools.partial(self._route, port, messages, time.perf_counter()))

    def port_gone(self, port: str) -> None:
        self._control.call(functools.partial(self._players.forget, port), essential=True)

    def _route(self, port: str, messages: list[list[int]], moment: float) -> None:
        for message in messages:
            status, first, second = [*message, 0, 0, 0][:3]
            if status == midi.SYSTEM_RESET:
                self._players.forget(port)
            elif status == midi.SYSTEM_EXCLUSIVE:
                self._players.receive_from_port(port, midi.exclusive(moment, bytes(message)))
            if not midi.NOTE_OFF <= status < midi.SYSTEM or first > 127 or second > 127:
                continue
            try:
                self._players.receive_from_port(port, midi.TimedMidi(moment, status, first, second))
            except PytimbreError as error:  # a note-off may be next in this batch
                self._errors.refuse(Request(port), error)
