"""Makes a stream fit for visuals: scaling to 0..1, and smoothing with separate rise and fall."""

import math
from collections.abc import Mapping
from typing import Any

from pytimbre.files.schema import Member

_NARROWEST = 0.3  # of the usual span: an adaptive range never closes in on the room's own noise
_FLOOR_PATIENCE = 3.0  # the bottom of the range creeps up this much more slowly than the top comes down


class Conditioner:
    def __init__(self, member: Member, options: Mapping[str, Any]) -> None:
        self._options = options
        own_range = options["low"] != options["high"]
        self._logarithmic = member.logarithmic and not own_range
        self._low, self._high = (
            self._warp(edge) for edge in ((options["low"], options["high"]) if own_range else member.view)
        )
        self._narrowest = _NARROWEST * (self._high - self._low)
        self._value: float | None = None

    def __call__(self, value: float, silent: bool, seconds: float) -> float:
        options = self._options
        if options["scale"] != "none":
            # An f0 of 0 says that there is none, and must not stretch the range.
            value = 0.0 if silent or (self._logarithmic and value <= 0) else self._scaled(self._warp(value), seconds)
        if self._value is not None and (lag := options["rise" if value > self._value else "fall"]):
            value += (self._value - value) * math.exp(-seconds / lag)
            value = value if abs(value) > 1e-20 else 0.0  # a denormal would slow the receiver down
        self._value = value
        return value

    def _warp(self, value: float) -> float:
        return math.log(value) if self._logarithmic else value

    def _scaled(self, value: float, seconds: float) -> float:
        span = self._high - self._low
        if self._options["scale"] == "adaptive":
            forgetting = min(seconds / self._options["adapt"], 1.0)
            self._high = max(value, self._high + forgetting * (value - self._high))
            # Down within a second or so: at once, every fade into silence would drag the floor with it.
            pull = min(seconds, 1.0) if value < self._low else forgetting / _FLOOR_PATIENCE
            self._low += pull * (value - self._low)
            span = max(self._high - self._low, self._narrowest)
        return min(max((value - self._low) / span, 0.0), 1.0)
