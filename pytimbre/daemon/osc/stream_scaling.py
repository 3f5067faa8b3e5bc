"""Makes a stream fit for visuals: scaling to 0..1, and smoothing with separate rise and fall."""

import math
from collections.abc import Callable, Mapping, Sequence
from typing import Any

import numpy as np

from pytimbre.dsp.declicking import ConfirmedLevel
from pytimbre.schema import Member

_NARROWEST = 0.3  # of the usual span: an adaptive range never closes in on background noise
_FLOOR_PATIENCE = 3.0  # the bottom of the range creeps up this much more slowly than the top comes down
# A new top must last, or come again within a bar or two. In `loudness`, the slowest stream, a click lasts 0.4 s.
_APART_S, _AGAIN_S = 0.5, 4.0
_SMALLEST = 1e-20  # a denormal would slow the receiver down

Conditioning = Callable[[Any, bool, float], Any]  # of a value, whether its source is silent, and the seconds passed


def conditioning(member: Member, options: Mapping[str, Any]) -> Conditioning:
    own_range = options["low"] != options["high"]
    view = (options["low"], options["high"]) if own_range else member.view
    if member.length == 1:
        return _Conditioner(view, options, logarithmic=member.logarithmic and not own_range)
    together = _ListConditioner(view, options)
    if not member.first_view:
        return lambda values, *moment: together(np.array(values), *moment).tolist()
    first = _Conditioner(member.first_view, options)
    return lambda values, *moment: [first(values[0], *moment), *together(np.array(values[1:]), *moment).tolist()]


class _Conditioner:
    """Its arithmetic suits a float and an array alike. A float stays one: numpy would take many times as long."""

    def __init__(self, view: Sequence[float], options: Mapping[str, Any], *, logarithmic: bool = False) -> None:
        self._options, self._logarithmic = options, logarithmic
        self._low, self._high = map(self._warp, view)
        self._usual_low, self._narrowest = self._low, _NARROWEST * (self._high - self._low)
        self._value: Any = None
        self._confirmed = ConfirmedLevel(_APART_S, _AGAIN_S)

    def __call__(self, value: Any, silent: bool, seconds: float) -> Any:
        options = self._options
        if options["scale"] != "none":
            # An f0 of 0 says that there is none, and must not stretch the range.
            absent = silent or (self._logarithmic and value <= 0)
            value = 0.0 * abs(value) if absent else self._scaled(self._warp(value), seconds)
        if self._value is not None and (options["rise"] or options["fall"]):
            rising, falling = _lingering(seconds, options["rise"]), _lingering(seconds, options["fall"])
            value = value + (self._value - value) * (rising * (value > self._value) + falling * (value < self._value))
            value = value - value * (abs(value) <= _SMALLEST)
        self._value = value
        return value

    def _warp(self, value: Any) -> Any:
        return math.log(value) if self._logarithmic else value

    def _scaled(self, value: Any, seconds: float) -> Any:
        span = self._high - self._low
        if self._options["scale"] == "adaptive":
            least, most = self._extremes(value)
            if (most := self._confirmed.push(most, seconds)) == -math.inf:
                most = self._high
            least = min(least, most)
            forgetting = min(seconds / self._options["adapt"], 1.0)
            self._high = max(most, self._high + forgetting * (most - self._high))
            # Down within a second or so: at once, every fade into silence would drag the floor with it.
            coefficient = min(seconds, 1.0) if least < self._low else forgetting / _FLOOR_PATIENCE
            self._low += coefficient * (least - self._low)
            span = max(self._high - self._low, self._narrowest)
        return self._clamped((value - self._low) / span)

    def _extremes(self, value: Any) -> tuple[float, float]:
        return value, value

    def _clamped(self, value: Any) -> Any:
        return min(max(value, 0.0), 1.0)


class _ListConditioner(_Conditioner):
    """One range for all the values, so that the list keeps its shape."""

    def _extremes(self, value: Any) -> tuple[float, float]:
        # Some band is nearly always empty, and would hold the floor down.
        return max(float(value.min()), self._usual_low), float(value.max())

    def _clamped(self, value: Any) -> Any:
        return value.clip(0.0, 1.0)


def _lingering(seconds: float, lag: float) -> float:
    """The share of a step that is still to go."""
    return math.exp(-seconds / lag) if lag else 0.0
