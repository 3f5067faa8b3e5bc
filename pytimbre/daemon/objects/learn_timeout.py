"""Ends a MIDI learn when nothing has moved, so that a control that moves much later is not taken for the answer."""

import time

from pytimbre.daemon.objects.base import Services
from pytimbre.daemon.osc.requests import Request
from pytimbre.errors import PytimbreError

LEARN_S = 15.0


class LearnTimeout:
    def __init__(self, services: Services) -> None:
        self._errors = services.errors
        self.request: Request | None = None  # that began the learn which is under way
        self._ends_at = 0.0

    def begin(self, request: Request | None) -> None:
        self.request, self._ends_at = request, time.perf_counter() + LEARN_S

    def gives_up(self, now: float) -> bool:
        if not self.request or now < self._ends_at:
            return False
        words = f"no MIDI controller moved in {LEARN_S:g} s, so nothing was learned; check its channel, and learn again"
        self._errors.refuse(self.request, PytimbreError(words))
        self.request = None
        return True
