"""Moves settings gradually to a recalled preset's values."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any

from pytimbre.daemon.osc.addresses import INSTANCES
from pytimbre.daemon.osc.requests import Request
from pytimbre.daemon.osc.values import Values
from pytimbre.daemon.ownership.safe_settings import SafeSettings

_STEP_S = 0.02  # the engine's smoothing is no shorter, so it joins the steps


@dataclass
class _Ramp:
    start: float
    goal: float
    is_logarithmic: bool
    latest: float  # if the setting is anything else, someone has taken it out of the fade

    def at(self, share: float) -> float:
        if share >= 1:
            return self.goal
        if self.is_logarithmic:
            return self.start * (self.goal / self.start) ** share
        return self.start + share * (self.goal - self.start)


class Fade:
    def __init__(self, values: Values, safe: SafeSettings) -> None:
        self._values, self._safe = values, safe
        self._ramps: dict[tuple[str, str], _Ramp] = {}
        self._began = self._seconds = self._due = 0.0

    @property
    def next_turn(self) -> float:
        return self._due if self._ramps else math.inf

    def begin(self, now: float, seconds: float) -> None:
        """A fade that is under way stops where it is."""
        self._ramps, self._began, self._seconds, self._due = {}, now, seconds, now + min(_STEP_S, seconds)

    def takes(self, instance: str, name: str, goal: Any) -> bool:
        """False if the setting is to change at once. A target of 0 means off, so nothing lies on the way to it."""
        member, start = INSTANCES[instance].members[name], self._values.settings[instance][name]
        if not (self._seconds and member.fades) or (member.logarithmic and not (start and goal)):
            return False
        self._ramps[instance, name] = _Ramp(start, goal, member.logarithmic, start)
        return True

    def goals(self, instance: str) -> Mapping[str, float]:
        return {name: ramp.goal for (own, name), ramp in self._ramps.items() if own == instance}

    def step(self, now: float) -> Iterator[Request]:
        if now < self.next_turn:
            return
        share, self._due = (now - self._began) / self._seconds, min(now + _STEP_S, self._began + self._seconds)
        for (instance, name), ramp in list(self._ramps.items()):
            is_taken = self._values.settings[instance][name] != ramp.latest or name in self._safe.of(instance)
            if is_taken or share >= 1:
                del self._ramps[instance, name]
            if not is_taken:
                ramp.latest = ramp.at(share)
                yield Request(f"/{instance}/{name}", (ramp.latest,), recalled=True)
