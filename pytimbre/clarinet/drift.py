"""The slow random drift of a player's breath, lip and posture during a held note."""

import math

import numpy as np

from pytimbre.jit.decorators import inlined
from pytimbre.jit.records import Record, fields

# The drift's band: muscles move little faster than this, and a player corrects slower drift by ear.
_FASTEST_HZ, _SLOWEST_HZ = 5.0, 1.2
_FILTERED_DEVIATION = 0.57  # the standard deviation that the three filters leave, in units of the first one's

# `value` has a standard deviation of 1.
_WANDER = np.dtype(fields(np.float64, "first_stage", "quick", "slow", "value"), align=True)
DRIFT = np.dtype([*fields(_WANDER, "breath", "lip", "body"), *fields(np.int64, "rng", "seed")], align=True)


@inlined
def next_random(drift: Record) -> float:
    """The next of a repeatable sequence, evenly spread from -1 to 1."""
    drift.rng = drift.rng * 6364136223846793005 + 1442695040888963407
    return float(drift.rng >> 40) * 2.0**-23


@inlined
def _rest(wander: Record) -> None:
    wander.first_stage = wander.quick = wander.slow = 0.0


@inlined
def reseed(drift: Record, seed: int, from_rest: bool) -> None:
    """Start the sequence again. The bits are mixed, or nearby seeds would give correlated sequences."""
    drift.seed = drift.rng = seed
    if from_rest:  # in a sounding note, the step would click
        _rest(drift.breath)
        _rest(drift.lip)
        _rest(drift.body)
    for _ in range(3):
        next_random(drift)
        drift.rng ^= drift.rng >> 29 & 0x7FFFFFFFF


@inlined
def _wander(wander: Record, noise: float, tick_s: float) -> None:
    quick, slow = 2 * math.pi * _FASTEST_HZ * tick_s, 2 * math.pi * _SLOWEST_HZ * tick_s
    wander.first_stage += noise * math.sqrt(6.0 * quick) - quick * wander.first_stage
    wander.quick += quick * (wander.first_stage - wander.quick)
    wander.slow += slow * (wander.quick - wander.slow)
    wander.value = (wander.quick - wander.slow) * (1.0 / _FILTERED_DEVIATION)


@inlined
def step(drift: Record, tick_s: float) -> None:
    _wander(drift.breath, next_random(drift), tick_s)
    _wander(drift.lip, next_random(drift), tick_s)
    _wander(drift.body, next_random(drift), tick_s)
